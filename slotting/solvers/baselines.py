"""Plans that ignore correlation, for the others to be compared with."""

from dataclasses import replace

import numpy as np

from slotting.solvers.exact import bip
from slotting.solvers.packing import by_cost_range, fill, mend, pack
from slotting.solvers.problem import Problem
from slotting.solvers.run import Outcome, Run

# Nodes and a gap, not time, so that the plan is the same however busy the machine is.
_QUICK_NODES, _QUICK_GAP = 20, 1e-3


def feasible_random(problem: Problem, run: Run, generator: np.random.Generator) -> Outcome:
    """Each product goes to a random zone with room; large ones first, or they would not fit."""
    shuffled = generator.permutation(problem.products)
    order = shuffled[np.argsort(-problem.need.min(axis=1)[shuffled], kind="stable")]
    # Drawing zones in proportion to their size keeps the small ones from filling with the large.
    preference = generator.exponential(size=problem.need.shape) / np.maximum(problem.capacity, 1)
    return pack(problem, run, order, preference)


def simplified_bip(problem: Problem, run: Run, *, quick: bool = False) -> Outcome:
    """Until it is proven or the time is up; if `quick`, only until it is good enough to compare.

    HiGHS is given a greedy plan to beat: cut short, its own first plans are nearly random.
    """
    nodes, gap = (_QUICK_NODES, _QUICK_GAP) if quick else (None, 0.0)
    simplified = problem.independent()
    start = None
    if simplified.usable.any(axis=1).all():
        greedy = fill(simplified, by_cost_range(simplified), simplified.cost)
        greedy = mend(simplified, run, greedy, simplified.cost)
        start = greedy if simplified.is_feasible(greedy) else None
    outcome = bip.solve(simplified, run, nodes=nodes, gap=gap, start=start)
    return replace(outcome, zones=start) if outcome.zones is None else outcome


def coi(problem: Problem, run: Run, pallets_moved: np.ndarray) -> Outcome:
    """Cube-per-order index: the most pallets moved per location get the nearest zones first."""
    per_location = pallets_moved / np.maximum(problem.need.min(axis=1), 1)
    order = np.argsort(-per_location, kind="stable")
    return pack(problem, run, order, problem.independent().cost)
