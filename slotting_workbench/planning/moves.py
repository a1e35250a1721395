"""The list that takes the floor from today's plan to a new one."""

from pathlib import Path

import numpy as np
import pandas as pd

from slotting.errors import InputError
from slotting.model import build_problem, pallets_to_move
from slotting.scoring import Assignment, zone_numbers
from slotting.site import Site
from slotting.solvers.problem import Problem, chosen
from slotting_workbench.planning.geometry import drive_between
from slotting_workbench.planning.move_savings import MoveSavings
from slotting_workbench.planning.sequencing import OUTSIDE, Move, sequence
from slotting_workbench.planning.today import current_zones, todays_plan

COLUMNS = ["step", "group", "product", "from", "to", "pallets", "saving", "total_saving", "note"]


def is_move_list(path: Path) -> bool:
    """Whether we wrote this file. moves.csv is also a likely name for somebody's own export."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.readline(200).strip() == ",".join(COLUMNS).encode()


def move_list(
    site: Site, assignment: Assignment, demand: str = "orders", *, docks: str = "cheapest"
) -> pd.DataFrame:
    """One row a move, in an order in which every move finds room in its zone.

    `saving` is the distance a step saves once the steps above it are done, and `total_saving`
    ends at the saving over `todays_plan`. Steps of one `group` are an exchange: stopping inside
    it leaves pallets in staging or lengthens the driving. A product that is staged has two rows,
    and one that had no zone has a blank `from`.
    """
    problem, goal = build_problem(site, demand, docks), zone_numbers(site, assignment)
    _check_goal(site, problem, goal)
    start, today = current_zones(site), zone_numbers(site, todays_plan(site))
    savings, pallets = MoveSavings(problem, today), pallets_to_move(site).to_numpy()
    worth = np.zeros(problem.products)
    for product in np.flatnonzero(today != goal).tolist():
        worth[product] = savings.saving(product, goal[product]) / max(pallets[product], 1)
    moves = sequence(problem, start, goal, worth, drive_between(site))

    places = [*site.zones.index, _staging_name(site)]  # OUTSIDE picks the last
    last_step = {move.product: step for step, move in enumerate(moves, 1)}
    rows = []
    for step, (product, source, target) in enumerate(moves, 1):
        origin, note = places[source], ""
        if step < last_step[product]:
            note = f"Staging: waits here until step {last_step[product]}."
        elif start[product] == OUTSIDE:
            origin, note = None, f"Had no zone. The saving is against {places[today[product]]}."
        elif source != start[product]:
            note = "Out of staging."
        saving = 0.0 if target == OUTSIDE else savings.move(product, target)
        code = site.products.index[product]
        rows.append((step, code, origin, places[target], pallets[product], saving, note))
    table = pd.DataFrame(rows, columns=[c for c in COLUMNS if c not in ("group", "total_saving")])
    table = table.astype({"step": int, "pallets": int, "saving": float})
    groups = _groups(problem, start, goal, moves, table["saving"].to_numpy())
    return table.assign(group=groups, total_saving=table["saving"].cumsum())[COLUMNS]


def _groups(
    problem: Problem, start: np.ndarray, goal: np.ndarray, moves: list[Move], savings: np.ndarray
) -> np.ndarray:
    """A group ends where work can stop: nothing is staged, and the group did some good."""
    placed = start != OUTSIDE
    used = np.bincount(start[placed], chosen(problem.need, start)[placed], problem.zones)
    groups, group = np.zeros(len(moves), int), 1
    staged, gained, required = set[int](), 0.0, False
    for step, (product, source, target) in enumerate(moves):
        groups[step] = group
        gained += savings[step]
        if source == OUTSIDE:
            required |= not placed[product]
        else:
            required |= used[source] > problem.capacity[source]
            required |= not problem.allowed[product, source]
            used[source] -= problem.need[product, source]
        if target != OUTSIDE:
            used[target] += problem.need[product, target]
        staged = staged - {product} if target == goal[product] else staged | {product}
        if not staged and (gained >= 0 or required):
            group, gained, required = group + 1, 0.0, False
    return groups


def _staging_name(site: Site) -> str:
    name = "(staging)"
    while name in site.zones.index:
        name = f"({name})"
    return name


def _check_goal(site: Site, problem: Problem, goal: np.ndarray) -> None:
    overfull = site.zones.index[problem.used(goal) > problem.capacity]
    if len(overfull):
        raise InputError(
            f"The new plan overfills zone {overfull[0]!r}, so no order of moves reaches it. "
            "Use a plan without violation, such as one from solve."
        )
    barred = site.products.index[~chosen(problem.allowed, goal)]
    if len(barred):
        raise InputError(
            f"The new plan puts {barred[0]!r} outside its allowed_zones. "
            "Change the plan or the rule."
        )
