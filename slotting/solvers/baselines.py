"""Plans made without searching, for the others to be compared with."""

import numpy as np

from slotting.solvers.packing import pack
from slotting.solvers.problem import Problem
from slotting.solvers.run import Outcome, Run


def feasible_random(problem: Problem, run: Run, generator: np.random.Generator) -> Outcome:
    """Each product goes to a random zone with room; large ones first, or they would not fit."""
    shuffled = generator.permutation(problem.products)
    order = shuffled[np.argsort(-problem.need.min(axis=1)[shuffled], kind="stable")]
    # Drawing zones in proportion to their size keeps the small ones from filling with the large.
    preference = generator.exponential(size=problem.need.shape) / np.maximum(problem.capacity, 1)
    return pack(problem, run, order, preference)


def coi(problem: Problem, run: Run, pallets_moved: np.ndarray) -> Outcome:
    """Cube-per-order index: the most pallets moved per location get the nearest zones first."""
    per_location = pallets_moved / np.maximum(problem.need.min(axis=1), 1)
    order = np.argsort(-per_location, kind="stable")
    return pack(problem, run, order, problem.independent().cost)
