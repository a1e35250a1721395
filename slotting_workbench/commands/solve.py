"""Find a zone for each product, and write assignment.csv, summary.json and any moves.csv."""

import argparse
from pathlib import Path

from slotting.errors import InputError, NoPlanError
from slotting.run_settings import (
    CLASSIC_KEYS,
    SETTINGS,
    solve_arguments,
)
from slotting_workbench.commands import add_settings, given_flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("site", metavar="SITE", help="a folder or workbook, or demo or wepa")
    add("--out", metavar="DIR", type=Path, required=True, help="where to write")
    add("--settings", metavar="FILE", type=Path, help="JSON, TOML or YAML; flags override it")
    add_settings(parser, (SETTINGS[name] for name in SETTINGS if name not in CLASSIC_KEYS))
    add_settings(
        parser.add_argument_group("for --method classic"), (SETTINGS[name] for name in CLASSIC_KEYS)
    )


def run(arguments: argparse.Namespace) -> int:
    from slotting.solving import solve
    from slotting_workbench.output import write_csv
    from slotting_workbench.planning.moves import is_move_list, move_list
    from slotting_workbench.reading import read_site
    from slotting_workbench.settings import read_settings

    settings = read_settings(arguments.settings) if arguments.settings else {}
    settings |= given_flags(arguments, SETTINGS)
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
