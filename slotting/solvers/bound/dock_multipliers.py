"""The multipliers that stand in for "one load, one dock", and the loops that improve them.

Each line (one product's part of one load) picks its own dock, and is paid a toll for it that its
load pays. A load too large for one zone also pays a surcharge, by dock, on the locations its own
products take in each zone, less that on the zone's capacity. Any tolls, and any surcharges of
zero or more, give a valid bound.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from slotting.solvers.compiled import compiled, inlined
from slotting.solvers.problem import Problem
from slotting.solvers.simd import LANES, least, lesser, padded, read, write

_MAX_SURCHARGES = 20_000_000


class Tolls(NamedTuple):
    distance: np.ndarray  # docks by zones
    need: np.ndarray
    capacity: np.ndarray
    first_line: np.ndarray  # by load
    line_product: np.ndarray
    line_pallets: np.ndarray
    line_table: np.ndarray  # which surcharge table its load has, or -1
    first_of_product: np.ndarray
    lines_by_product: np.ndarray
    toll: np.ndarray  # lines by docks, a pallet
    last_balanced: np.ndarray  # the tolls before momentum
    surcharge: np.ndarray  # (table, dock) by zones, a location
    load_bound: np.ndarray

    @classmethod
    def of(cls, problem: Problem) -> "Tolls":
        loads, docks = problem.loads, problem.dock_distance.shape[1]
        distance = padded(problem.dock_distance.T, np.float32)
        pattern = sparse.csr_array((np.ones(loads.nnz), loads.indices, loads.indptr), loads.shape)
        space = pattern @ problem.need.min(axis=1)
        large = np.argsort(-space, kind="stable")[: _MAX_SURCHARGES // distance.size]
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

    surcharged: np.ndarray
    by_zone: np.ndarray
    by_dock: np.ndarray
    taken: np.ndarray
    balanced: np.ndarray

    @classmethod
    def of(cls, tolls: Tolls) -> "Scratch":
        docks, width = tolls.distance.shape
        return cls(
            np.empty_like(tolls.distance),
            np.empty((1, width), np.float32),
            np.empty(docks),
            np.empty((docks, width)),
            np.empty((np.diff(tolls.first_line).max(initial=0), docks), np.float32),
        )


@inlined
def _line_distances(tolls: Tolls, line: int, plain: np.ndarray, room: np.ndarray) -> np.ndarray:
    """Docks by zones: what a pallet of this line costs, surcharge included (built in `room`)."""
    if tolls.line_table[line] < 0:
        return plain
    docks, width = plain.shape
    for zone in range(0, width, LANES):
        space = read(tolls.need, tolls.line_product[line], zone) * (1 / tolls.line_pallets[line])
        for dock in range(docks):
            extra = read(tolls.surcharge, tolls.line_table[line] * docks + dock, zone) * space
            write(room, dock, zone, read(plain, dock, zone) + extra)
    return room


@inlined
def _best_dock(distances: np.ndarray, toll: np.ndarray, line: int, zone: int) -> np.ndarray:
    """For LANES zones: a pallet's cost at the dock that is cheapest after tolls."""
    cheapest = read(distances, 0, zone) - toll[line, 0]
    for dock in range(1, len(distances)):
        cheapest = lesser(cheapest, read(distances, dock, zone) - toll[line, dock])
    return cheapest


@compiled
def add_outbound(tolls: Tolls, scratch: Scratch, cost: np.ndarray, first: int, last: int) -> None:
    """Add to `cost` the outbound distance after tolls, for products `first` up to `last`."""
    for product in range(first, last):
        for k in range(tolls.first_of_product[product], tolls.first_of_product[product + 1]):
            line = tolls.lines_by_product[k]
            distances = _line_distances(tolls, line, tolls.distance, scratch.surcharged)
            pallets = tolls.line_pallets[line]
            for zone in range(0, distances.shape[1], LANES):
                write(scratch.by_zone, 0, zone, _best_dock(distances, tolls.toll, line, zone))
            for zone in range(cost.shape[1]):
                cost[product, zone] += pallets * scratch.by_zone[0, zone]


@compiled
def rebalance(
    tolls: Tolls,
    scratch: Scratch,
    regret: np.ndarray,
    momentum: float,
    step: float,
    first: int,
    last: int,
) -> None:
    """Set the tolls of loads `first` up to `last` so that each load's lines rank the docks alike.

    `regret` is, by product and zone, the cost a pallet beyond that of the product's best zone.
    """
    docks = len(tolls.distance)
    for load in range(first, last):
        start, end = tolls.first_line[load], tolls.first_line[load + 1]
        table, pallets, space = tolls.line_table[start], 0.0, 0.0
        for dock in range(docks):
            scratch.by_dock[dock] = -_refund(tolls, table, dock)
            for zone in range(len(tolls.capacity) if table >= 0 else 0):
                scratch.taken[dock, zone] = 0.0
        for line in range(start, end):
            _price_docks(tolls, scratch, regret, line, line - start)
            pallets += tolls.line_pallets[line]
            space += tolls.need[tolls.line_product[line], 0]
        if table >= 0:
            _raise_surcharges(tolls, scratch, table, step * pallets / max(space, 1.0))
        cheapest = np.inf
        for dock in range(docks):
            paid, mean = -_refund(tolls, table, dock), scratch.by_dock[dock] / pallets
            for line in range(start, end):
                balanced = scratch.balanced[line - start, dock] - mean
                drift = balanced - tolls.last_balanced[line, dock]
                tolls.last_balanced[line, dock] = balanced
                tolls.toll[line, dock] = balanced + momentum * drift
                paid += tolls.line_pallets[line] * tolls.toll[line, dock]
            cheapest = min(cheapest, paid)
        tolls.load_bound[load] = cheapest


@inlined
def _price_docks(tolls: Tolls, scratch: Scratch, regret: np.ndarray, line: int, row: int) -> None:
    """What each dock would cost this line, if its product moved to suit that dock."""
    distances = _line_distances(tolls, line, tolls.distance, scratch.surcharged)
    product = tolls.line_product[line]
    docks, width = distances.shape
    for zone in range(0, width, LANES):
        others = read(regret, product, zone) - _best_dock(distances, tolls.toll, line, zone)
        write(scratch.by_zone, 0, zone, others)
    for dock in range(docks):
        lanes = read(distances, dock, 0) + read(scratch.by_zone, 0, 0)
        for zone in range(LANES, width, LANES):
            lanes = lesser(lanes, read(distances, dock, zone) + read(scratch.by_zone, 0, zone))
        cheapest = least(lanes)
        scratch.balanced[row, dock] = cheapest
        scratch.by_dock[dock] += tolls.line_pallets[line] * cheapest
        if tolls.line_table[line] >= 0:
            for zone in range(len(tolls.capacity)):
                if distances[dock, zone] + scratch.by_zone[0, zone] == cheapest:
                    scratch.taken[dock, zone] += tolls.need[product, zone]
                    break


@inlined
def _refund(tolls: Tolls, table: int, dock: int) -> float:
    refund = 0.0
    for zone in range(len(tolls.capacity) if table >= 0 else 0):
        refund += tolls.surcharge[table * len(tolls.distance) + dock, zone] * tolls.capacity[zone]
    return refund


@inlined
def _raise_surcharges(tolls: Tolls, scratch: Scratch, table: int, step: float) -> None:
    """One subgradient step: up where the load's own products would overfill a zone."""
    docks = len(tolls.distance)
    for dock in range(docks):
        for zone in range(len(tolls.capacity)):
            over = min(scratch.taken[dock, zone] / max(tolls.capacity[zone], 1.0) - 1.0, 2.0)
            row = table * docks + dock
            tolls.surcharge[row, zone] = max(0.0, tolls.surcharge[row, zone] + step * over)
