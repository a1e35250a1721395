"""The Lagrange multipliers of "one load, one dock", and the loops that improve them.

Each line (one product's part of one load) picks its own dock. A multiplier by line and dock is
taken off the line's cost and added to its load's. A load too large for one zone also has a cut for
each dock and zone: if it leaves by that dock, its own products must fit in that zone. Any
multipliers give a valid bound, as long as those of the cuts are zero or more.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from slotting.solvers.compiled import compiled, inlined
from slotting.solvers.problem import Problem
from slotting.solvers.simd import SIMD_WIDTH, least, lesser, padded, read, write

_MAX_CUTS = 20_000_000


class DockMultipliers(NamedTuple):
    distance: np.ndarray  # docks by zones
    need: np.ndarray
    capacity: np.ndarray
    first_line: np.ndarray  # by load
    line_product: np.ndarray
    line_pallets: np.ndarray
    line_table: np.ndarray  # which table of cuts its load has, or -1
    first_of_product: np.ndarray
    lines_by_product: np.ndarray
    multiplier: np.ndarray  # lines by docks, a pallet
    last_balanced: np.ndarray  # the multipliers before momentum
    cut_multiplier: np.ndarray  # (table, dock) by zones, a location
    load_bound: np.ndarray

    @classmethod
    def of(cls, problem: Problem) -> "DockMultipliers":
        loads, docks = problem.loads, problem.dock_distance.shape[1]
        distance = padded(problem.dock_distance.T, np.float32)
        pattern = sparse.csr_array((np.ones(loads.nnz), loads.indices, loads.indptr), loads.shape)
        space = pattern @ problem.need.min(axis=1)
        large = np.argsort(-space, kind="stable")[: _MAX_CUTS // distance.size]
        large = large[space[large] > np.median(problem.capacity)]
        table = np.full(loads.shape[0], -1, np.int32)
        table[large] = np.arange(len(large))
        return cls(
            distance,
            padded(problem.need, np.float32),
            problem.capacity.astype(np.float64),
            loads.indptr.astype(np.int64),
            loads.indices.astype(np.uint32),
            loads.data.astype(np.float64),
            np.repeat(table, np.diff(loads.indptr)),
            np.append(0, np.bincount(loads.indices, minlength=problem.products).cumsum()),
            np.argsort(loads.indices, kind="stable").astype(np.uint32),
            np.zeros((loads.nnz, docks), np.float32),
            np.zeros((loads.nnz, docks), np.float32),
            np.zeros((len(large) * docks, distance.shape[1]), np.float32),
            np.zeros(loads.shape[0]),
        )


class Scratch(NamedTuple):
    """One thread's working space."""

    with_cuts: np.ndarray
    by_zone: np.ndarray
    by_dock: np.ndarray
    taken: np.ndarray
    balanced: np.ndarray

    @classmethod
    def of(cls, dual: DockMultipliers) -> "Scratch":
        docks, width = dual.distance.shape
        return cls(
            np.empty_like(dual.distance),
            np.empty((1, width), np.float32),
            np.empty(docks),
            np.empty((docks, width)),
            np.empty((np.diff(dual.first_line).max(initial=0), docks), np.float32),
        )


@inlined
def _line_distances(
    dual: DockMultipliers, line: int, plain: np.ndarray, room: np.ndarray
) -> np.ndarray:
    """Docks by zones: what a pallet of this line costs, with the cuts (built in `room`)."""
    if dual.line_table[line] < 0:
        return plain
    docks, width = plain.shape
    for zone in range(0, width, SIMD_WIDTH):
        space = read(dual.need, dual.line_product[line], zone) * (1 / dual.line_pallets[line])
        for dock in range(docks):
            extra = read(dual.cut_multiplier, dual.line_table[line] * docks + dock, zone) * space
            write(room, dock, zone, read(plain, dock, zone) + extra)
    return room


@inlined
def _best_dock(distances: np.ndarray, multiplier: np.ndarray, line: int, zone: int) -> np.ndarray:
    """For SIMD_WIDTH zones: a pallet's cost at the dock of least reduced cost."""
    cheapest = read(distances, 0, zone) - multiplier[line, 0]
    for dock in range(1, len(distances)):
        cheapest = lesser(cheapest, read(distances, dock, zone) - multiplier[line, dock])
    return cheapest


@compiled
def add_outbound(
    dual: DockMultipliers, scratch: Scratch, cost: np.ndarray, first: int, last: int
) -> None:
    """Add to `cost` the reduced outbound distance, for products `first` up to `last`."""
    for product in range(first, last):
        for k in range(dual.first_of_product[product], dual.first_of_product[product + 1]):
            line = dual.lines_by_product[k]
            distances = _line_distances(dual, line, dual.distance, scratch.with_cuts)
            pallets = dual.line_pallets[line]
            for zone in range(0, distances.shape[1], SIMD_WIDTH):
                write(scratch.by_zone, 0, zone, _best_dock(distances, dual.multiplier, line, zone))
            for zone in range(cost.shape[1]):
                cost[product, zone] += pallets * scratch.by_zone[0, zone]


@compiled
def rebalance(
    dual: DockMultipliers,
    scratch: Scratch,
    regret: np.ndarray,
    momentum: float,
    step: float,
    first: int,
    last: int,
) -> None:
    """Set the multipliers of loads `first` up to `last` so that their lines rank the docks alike.

    `regret` is, by product and zone, the cost a pallet beyond that of the product's best zone.
    """
    docks = len(dual.distance)
    for load in range(first, last):
        start, end = dual.first_line[load], dual.first_line[load + 1]
        table, pallets, space = dual.line_table[start], 0.0, 0.0
        for dock in range(docks):
            scratch.by_dock[dock] = -_cut_constant(dual, table, dock)
            for zone in range(len(dual.capacity) if table >= 0 else 0):
                scratch.taken[dock, zone] = 0.0
        for line in range(start, end):
            _min_marginals(dual, scratch, regret, line, line - start)
            pallets += dual.line_pallets[line]
            space += dual.need[dual.line_product[line], 0]
        if table >= 0:
            _step_cuts(dual, scratch, table, step * pallets / max(space, 1.0))
        cheapest = np.inf
        for dock in range(docks):
            total, mean = -_cut_constant(dual, table, dock), scratch.by_dock[dock] / pallets
            for line in range(start, end):
                balanced = scratch.balanced[line - start, dock] - mean
                drift = balanced - dual.last_balanced[line, dock]
                dual.last_balanced[line, dock] = balanced
                dual.multiplier[line, dock] = balanced + momentum * drift
                total += dual.line_pallets[line] * dual.multiplier[line, dock]
            cheapest = min(cheapest, total)
        dual.load_bound[load] = cheapest


@inlined
def _min_marginals(
    dual: DockMultipliers, scratch: Scratch, regret: np.ndarray, line: int, row: int
) -> None:
    """What each dock would cost this line, if its product moved to suit that dock."""
    distances = _line_distances(dual, line, dual.distance, scratch.with_cuts)
    product = dual.line_product[line]
    docks, width = distances.shape
    for zone in range(0, width, SIMD_WIDTH):
        others = read(regret, product, zone) - _best_dock(distances, dual.multiplier, line, zone)
        write(scratch.by_zone, 0, zone, others)
    for dock in range(docks):
        vector = read(distances, dock, 0) + read(scratch.by_zone, 0, 0)
        for zone in range(SIMD_WIDTH, width, SIMD_WIDTH):
            vector = lesser(vector, read(distances, dock, zone) + read(scratch.by_zone, 0, zone))
        cheapest = least(vector)
        scratch.balanced[row, dock] = cheapest
        scratch.by_dock[dock] += dual.line_pallets[line] * cheapest
        if dual.line_table[line] >= 0:
            for zone in range(len(dual.capacity)):
                if distances[dock, zone] + scratch.by_zone[0, zone] == cheapest:
                    scratch.taken[dock, zone] += dual.need[product, zone]
                    break


@inlined
def _cut_constant(dual: DockMultipliers, table: int, dock: int) -> float:
    constant = 0.0
    for zone in range(len(dual.capacity) if table >= 0 else 0):
        constant += (
            dual.cut_multiplier[table * len(dual.distance) + dock, zone] * dual.capacity[zone]
        )
    return constant


@inlined
def _step_cuts(dual: DockMultipliers, scratch: Scratch, table: int, step: float) -> None:
    """One subgradient step: up where the load's own products would overfill a zone."""
    docks = len(dual.distance)
    for dock in range(docks):
        for zone in range(len(dual.capacity)):
            over = min(scratch.taken[dock, zone] / max(dual.capacity[zone], 1.0) - 1.0, 2.0)
            row = table * docks + dock
            dual.cut_multiplier[row, zone] = max(0.0, dual.cut_multiplier[row, zone] + step * over)
