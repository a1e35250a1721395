"""Plans that ignore correlation, for the others to be compared with."""

from dataclasses import replace

import numpy as np

from slotting.solvers import bip
from slotting.solvers.packing import by_stake, fill, mend, pack
from slotting.solvers.problem import Problem
from slotting.solvers.run import Outcome, Run


def feasible_random(problem: Problem, run: Run, generator: np.random.Generator) -> Outcome:
    """Each product goes to a random zone with room; large ones first, or they would not fit."""
    shuffled = generator.permutation(problem.products)
    order = shuffled[np.argsort(-problem.need.min(axis=1)[shuffled], kind="stable")]
    # Drawing zones in proportion to their size keeps the small ones from filling with the large.
    preference = generator.exponential(size=problem.need.shape) / np.maximum(problem.capacity, 1)
    return pack(problem, run, order, preference)


def simplified_bip(problem: Problem, run: Run, nodes: int | None = None, gap: float = 0) -> Outcome:
    """HiGHS is given a greedy plan to beat: cut short, its own first plans are nearly random."""
    simplified = problem.independent()
    start = None
    if simplified.usable.any(axis=1).all():
        greedy = fill(simplified, by_stake(simplified), simplified.cost)
        greedy = mend(simplified, run, greedy, simplified.cost)
        start = greedy if simplified.is_feasible(greedy) else None
    outcome = bip.solve(simplified, run, nodes=nodes, gap=gap, start=start)
    return replace(outcome, zones=start) if outcome.zones is None else outcome


def coi(problem: Problem, run: Run, pallets_moved: np.ndarray) -> Outcome:
    """Cube-per-order index: the most pallets moved per location get the nearest zones first."""
    per_location = pallets_moved / np.maximum(problem.need.min(axis=1), 1)
    order = np.argsort(-per_location, kind="stable")
    return pack(problem, run, order, problem.independent().cost)
