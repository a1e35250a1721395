"""Find any assignment that fits, or prove that there is none."""

from dataclasses import replace

import numpy as np

from slotting.solvers.bip import assignment_program
from slotting.solvers.compiled import compiled, inlined
from slotting.solvers.highs import minimise
from slotting.solvers.problem import Problem
from slotting.solvers.run import Outcome, Run, Status

_SEARCH_NODES = 20_000


def pack(problem: Problem, run: Run, order: np.ndarray, preference: np.ndarray) -> Outcome:
    """Give each product, in `order`, the zone with room that has its lowest `preference`.

    What is left overfull is mended by moves and swaps, and failing that by an exact search.
    """
    if not problem.usable.any(axis=1).all():
        return Outcome(Status.INFEASIBLE)
    preference = np.ascontiguousarray(np.where(problem.usable, preference, np.inf))
    zones, room = np.zeros(problem.products, np.int64), problem.capacity.copy()
    _fill(order, preference, problem.need, room, zones)
    zones = mend(problem, zones, preference)
    if problem.is_feasible(zones):
        return Outcome(Status.FINISHED, zones)
    return _pack_exactly(problem, run, order, preference)


def mend(problem: Problem, zones: np.ndarray, preference: np.ndarray) -> np.ndarray:
    """Empty overfull zones as far as single moves and swaps can. `preference` is as in `pack`."""
    zones, room = zones.copy(), problem.capacity - problem.used(zones)
    preference = np.ascontiguousarray(np.where(problem.usable, preference, np.inf))
    while room.min() < 0 and _relieve(preference, problem.need, room, zones):
        pass
    return zones


@compiled
def _fill(
    order: np.ndarray, preference: np.ndarray, need: np.ndarray, room: np.ndarray, zones: np.ndarray
) -> None:
    for product in order:
        best = (np.inf, np.inf)
        for zone in range(len(room)):
            rank = (max(need[product, zone] - room[zone], 0) * 1.0, preference[product, zone])
            if rank[1] < np.inf and rank < best:
                best, zones[product] = rank, zone
        room[zones[product]] -= need[product, zones[product]]


@inlined
def _relief(room: int, added: int) -> int:
    return max(-room, 0) - max(added - room, 0)


@compiled
def _relieve(preference: np.ndarray, need: np.ndarray, room: np.ndarray, zones: np.ndarray) -> bool:
    """Make the move, or else the swap, that lowers the violation at the least regret a location."""
    least_regret, chosen = np.inf, (-1, -1, -1)
    for swapping in (False, True):
        for product in range(len(zones)):
            source = zones[product]
            if room[source] >= 0:
                continue
            for option in range(len(zones) if swapping else len(room)):
                target = zones[option] if swapping else option
                if room[target] <= 0:
                    continue
                at_source, at_target = -need[product, source], need[product, target]
                regret = preference[product, target] - preference[product, source]
                if swapping:
                    at_source += need[option, source]
                    at_target -= need[option, target]
                    regret += preference[option, source] - preference[option, target]
                relief = _relief(room[source], at_source) + _relief(room[target], at_target)
                if relief > 0 and regret / relief < least_regret:
                    least_regret = regret / relief
                    chosen = (product, target, option if swapping else -1)
        if least_regret < np.inf:
            product, target, other = chosen
            for mover, zone in ((other, zones[product]), (product, target)):
                if mover >= 0:
                    room[zones[mover]] += need[mover, zones[mover]]
                    room[zone] -= need[mover, zone]
                    zones[mover] = zone
            return True
    return False


def _pack_exactly(problem: Problem, run: Run, order: np.ndarray, preference: np.ndarray) -> Outcome:
    """Count how many of each kind of product go to each zone, which spares HiGHS the symmetry."""
    traits = np.hstack([np.where(problem.usable, problem.need, -1), problem.move_cost])
    _, first, kind, copies = np.unique(
        traits, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    kinds = replace(
        problem,
        cost=np.zeros((len(first), problem.zones)),
        need=problem.need[first],
        allowed=problem.allowed[first],
        move_cost=problem.move_cost[first],
    )
    answer = minimise(assignment_program(kinds, copies.astype(float)), run, nodes=_SEARCH_NODES)
    if answer.values is None:
        return Outcome(answer.status)
    places = np.zeros(kinds.cost.shape, np.int64)
    places[kinds.usable] = answer.values.round()
    zones = np.zeros(problem.products, np.int64)
    for product in order:
        zones[product] = np.where(places[kind[product]] > 0, preference[product], np.inf).argmin()
        places[kind[product], zones[product]] -= 1
    return Outcome(Status.FINISHED, zones if problem.is_feasible(zones) else None)
