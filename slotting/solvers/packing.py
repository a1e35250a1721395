"""Find any assignment that fits, or prove that there is none."""

from dataclasses import replace
from itertools import count

import numpy as np

from slotting.solvers.compiled import compiled, inlined
from slotting.solvers.exact.bip import assignment_program
from slotting.solvers.exact.highs import minimise
from slotting.solvers.problem import Problem, chosen
from slotting.solvers.run import Outcome, Run, Status

_SEARCH_NODES = 2_000
_REDEALS = 20  # a zone
_MAX_CELLS = 20_000_000
_CELLS_IN_OVERTIME = 20_000_000  # a plan a moment late is better than none


def pack(problem: Problem, run: Run, order: np.ndarray, preference: np.ndarray) -> Outcome:
    """Give each product, in `order`, the zone with room that has its lowest `preference`.

    What is left overfull is mended by moves and swaps, and failing that by an exact search.
    """
    if not problem.usable.any(axis=1).all():
        return Outcome(Status.INFEASIBLE)
    zones = mend(problem, run, fill(problem, order, preference), preference)
    if problem.is_feasible(zones):
        return Outcome(Status.FINISHED, zones)
    return pack_exactly(problem, run, order, preference)


def fill(problem: Problem, order: np.ndarray, preference: np.ndarray) -> np.ndarray:
    """The first step of `pack`. A product with no room left goes where it sticks out least."""
    zones = np.zeros(problem.products, np.int64)
    _fill(order, _usable_only(problem, preference), problem.need, problem.capacity.copy(), zones)
    return zones


def evict(problem: Problem, zones: np.ndarray, preference: np.ndarray) -> np.ndarray:
    """A rough and fast `mend`: the least cost range leaves each overfull zone for any room."""
    order = by_cost_range(problem)
    order = order[np.argsort(zones[order], kind="stable")]
    room_ends = problem.used(zones).cumsum() - problem.used(zones) + problem.capacity
    stays = chosen(problem.need, zones)[order].cumsum() <= room_ends[zones[order]]
    zones, kept = zones.copy(), order[stays]
    used = np.bincount(zones[kept], chosen(problem.need, zones)[kept], problem.zones)
    room = problem.capacity - used.astype(np.int64)
    _fill(order[~stays], _usable_only(problem, preference), problem.need, room, zones)
    return zones


def by_cost_range(problem: Problem) -> np.ndarray:
    """The products, first those to whom a good location matters most."""
    span = np.ptp(problem.cost, axis=1) + problem.loads.sum(axis=0) * np.ptp(problem.dock_distance)
    return np.argsort(-span / np.maximum(problem.need.min(axis=1), 1), kind="stable")


def _usable_only(problem: Problem, preference: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(np.where(problem.usable, preference, np.inf))


def mend(problem: Problem, run: Run, zones: np.ndarray, preference: np.ndarray) -> np.ndarray:
    """Empty overfull zones as far as moves, swaps and dealing out two zones afresh can."""
    zones, room = zones.copy(), problem.capacity - problem.used(zones)
    preference, generator = _usable_only(problem, preference), np.random.default_rng(0)
    for step in count():
        overdue = run.halted and step * problem.cost.size > _CELLS_IN_OVERTIME
        if room.min() >= 0 or overdue or not _relieve(preference, problem.need, room, zones):
            break
    for _ in range(_REDEALS * problem.zones):
        room = problem.capacity - problem.used(zones)
        if room.min() >= 0 or room.max() <= 0 or run.halted:
            break
        over, under = (generator.choice(np.flatnonzero(side)) for side in (room < 0, room > 0))
        _redeal(problem, zones, preference, over, under)
    return zones


def _redeal(
    problem: Problem, zones: np.ndarray, preference: np.ndarray, over: int, under: int
) -> None:
    """Share two zones' products between them: least violation first, then least preference.

    This is the knapsack recursion, by the locations used in `over`.
    """
    products = np.flatnonzero((zones == over) | (zones == under))
    size = int(problem.used(zones)[over]) + 1
    if len(products) * size > _MAX_CELLS:
        return
    # Complex numbers sort by real part, then imaginary: locations in `under`, then preference.
    best = np.where(np.arange(size), np.inf, 0).astype(complex)
    taken = np.zeros((len(products), size), bool)
    for row, product in enumerate(products):
        need, wish = problem.need[product], preference[product]
        left = best + (complex(need[under], wish[under]) if wish[under] < np.inf else np.inf)
        kept = np.full(size, np.inf, complex)
        if wish[over] < np.inf:
            kept[need[over] :] = best[: size - need[over]] + complex(0, wish[over])
        taken[row], best = kept < left, np.minimum(kept, left)
    violation = (np.arange(size) - problem.capacity[over]).clip(0)
    used = np.lexsort((best.imag, violation + (best.real - problem.capacity[under]).clip(0)))[0]
    for row, product in reversed(list(enumerate(products))):
        zones[product] = over if taken[row, used] else under
        used -= problem.need[product, over] * taken[row, used]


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


def pack_exactly(problem: Problem, run: Run, order: np.ndarray, preference: np.ndarray) -> Outcome:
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
    nodes = _SEARCH_NODES if run.seconds is None else None  # without a clock, it must repeat
    answer = minimise(assignment_program(kinds, copies.astype(float)), run, nodes=nodes)
    if answer.values is None:
        return Outcome(answer.status)
    places = np.zeros(kinds.cost.shape, np.int64)
    places[kinds.usable] = answer.values.round()
    zones = np.zeros(problem.products, np.int64)
    for product in order:
        zones[product] = np.where(places[kind[product]] > 0, preference[product], np.inf).argmin()
        places[kind[product], zones[product]] -= 1
    return Outcome(Status.FINISHED, zones if problem.is_feasible(zones) else None)
