"""Find a zone for each product, and write assignment.csv, summary.json and any moves.csv."""

import argparse
from pathlib import Path

from slotting.demand import DEMANDS
from slotting.errors import InputError, NoPlanError
from slotting.model import DOCK_RULES
from slotting.output import write_csv
from slotting.planning.moves import is_move_list, move_list
from slotting.reading import read_site
from slotting.settings import SOLVE_KEYS, read_settings, solve_arguments
from slotting.solvers.classic import STARTS
from slotting.solving import METHODS, solve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("site", metavar="SITE", help="a folder or workbook, or demo or wepa")
    add("--out", metavar="DIR", type=Path, required=True, help="where to write")
    add("--method", choices=METHODS, help="default: anneal")
    add("--demand", choices=DEMANDS, help="what counts as one load (default: orders)")
    add("--docks", choices=DOCK_RULES, help="which dock a load takes (default: cheapest)")
    add("--seconds", metavar="S", type=float, help="time budget")
    add("--work", metavar="W", type=float, help="a budget that repeats exactly, in core-seconds")
    add("--seed", metavar="N", type=int, help="default: 0")
    add("--threads", metavar="N", type=int, help="default: all cores")
    add("--max-moves", metavar="K", type=int, help="move at most K products")
    add("--max-pallets", metavar="N", type=int, help="move at most N pallets")
    add("--settings", metavar="FILE", type=Path, help="JSON, TOML or YAML; flags override it")
    add = parser.add_argument_group("for --method classic").add_argument
    add("--start-temperature", metavar="T", type=float, help="default: 1500000")
    add("--stop-temperature", metavar="T", type=float, help="default: 5000")
    add("--decrease-factor", metavar="F", type=float, help="default: 0.99")
    add("--iterations", metavar="N", type=int, help="per temperature (default: 250)")
    add("--penalty-rate", metavar="R", type=float, help="default: 0.01")
    add("--swap-share", metavar="F", type=float, help="default: 0.5")
    add("--start", choices=STARTS, help="default: feasible")
    add("--runs", metavar="N", type=int, help="keep the best of N (default: 1)")


def run(arguments: argparse.Namespace) -> int:
    settings = read_settings(arguments.settings) if arguments.settings else {}
    flags = {name: getattr(arguments, name) for name in SOLVE_KEYS}
    settings |= {name: value for name, value in flags.items() if value is not None}
    options, site = solve_arguments(settings), read_site(arguments.site)
    if arguments.out.resolve() == Path(arguments.site).resolve():
        raise InputError(
            "--out is the site itself. Choose another folder, to keep your files safe."
        )
    arguments.out.mkdir(parents=True, exist_ok=True)  # fail now rather than after the search
    moves_file = arguments.out / "moves.csv"
    if site.current is not None and moves_file.exists() and not is_move_list(moves_file):
        raise InputError(f"{moves_file} is not a move list of ours. Choose another --out.")
    result = solve(site, **options)
    if is_move_list(moves_file):
        moves_file.unlink()  # it would lead to an earlier plan
    result.save(arguments.out)
    if not result.feasible:
        raise NoPlanError(f"No plan ({result.status}). {result.message}")
    print(result)
    print(f"Wrote {arguments.out / 'assignment.csv'} and summary.json.")
    if site.current is not None:
        moves = move_list(site, result.assignment, result.demand, docks=result.docks)
        write_csv(moves_file, moves.round(6))
        print(f"Wrote {moves_file}: the steps from today's plan, {len(moves):,} in all.")
    return 0
