"""Cool again and again from other starts: a chain keeps the pattern of docks that it starts in."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from slotting.solvers.bound.relaxation import Relaxation
from slotting.solvers.budget import TICKS_PER_WORK, Budget
from slotting.solvers.packing import evict, mend
from slotting.solvers.problem import chosen
from slotting.solvers.search import clusters
from slotting.solvers.search.incumbent import Incumbent
from slotting.solvers.search.mean_field import settled
from slotting.solvers.search.population import Population, member_ticks

_FIRST_SHARE = 0.55
_CHAINS_A_RESTART = 0.6  # what each of its chains gets, of a full cooling
_FEWEST_RESTARTS = 4
_MEAN_FIELD_SHARE, _CLUSTERS_SHARE, _TRIAL_SHARE = 0.3, 0.2, 0.08
_FEWEST_CHAINS = 0.3  # with less work than this, trials would say little
_CONTINUED, _REHEATED = 0.4, 0.5  # how far into the schedule a cooling from a good start begins
_MENDING_CELLS = 2e8


@dataclass
class Coolings:
    best: Incumbent
    generator: np.random.Generator
    pool: Executor

    def once(
        self, budget: Budget, relaxation: Relaxation, opening: float = 0.0
    ) -> tuple[int, float, np.ndarray]:
        """Cool a population from these guesses. Returns its last violation, distance and zones."""
        best, problem, costs = self.best, self.best.problem, relaxation.reduced_costs
        if not best.goes_on(budget):
            return 0, np.inf, relaxation.guesses[0]
        population = Population(best, relaxation, budget, self.generator, opening)
        while best.goes_on(budget):
            population.cool(self.pool)
        last = population.leader()
        if problem.violation(last) > min(2 * population.sizes.sum(), _MENDING_CELLS / costs.size):
            last = evict(problem, last, costs)
        best.offer(last := mend(problem, best.budget.run, last, costs))
        best.last_violation = problem.violation(last)
        return best.last_violation, problem.distance(last), last

    def repeatedly(self, budget: Budget, relaxation: Relaxation) -> None:
        """One long cooling; then short ones, in turn at random and from a changed best plan."""
        best, problem = self.best, self.best.problem
        chains, count, opening = budget.ticks / member_ticks(problem), 0, 0.0
        correlated = problem.loads.nnz and not problem.move_cost.any()
        if correlated and problem.has_large_orders and best.goes_on(budget):
            start = settled(problem, relaxation, budget.part(_MEAN_FIELD_SHARE), self.generator)
            relaxation, opening = start, _REHEATED
        if correlated and chains > (_FEWEST_CHAINS if not opening else 8) and best.goes_on(budget):
            start = self._best_start(budget, relaxation)
            count = int((1 - _FIRST_SHARE) * chains / (_CHAINS_A_RESTART * budget.width))
            if count < _FEWEST_RESTARTS:  # too little work to recover from melting that start
                relaxation, count, opening = start, 0, _CONTINUED
            else:
                relaxation = replace(start, guesses=start.guesses + relaxation.guesses)
        self.once(budget.part(_FIRST_SHARE if count else 1.0), relaxation, opening)
        for left in range(count, 0, -1):
            if not best.goes_on(budget):
                break
            if left % 2 and best.zones is not None:
                starts = [self._with_zones_swapped(best.zones) for _ in range(budget.width)]
                self.once(budget.part(1 / left), replace(relaxation, guesses=starts), _REHEATED)
            else:
                noise = self.generator.random((budget.width, *problem.cost.shape))
                starts = list((noise + problem.usable).argmax(axis=2))
                self.once(budget.part(1 / left), replace(relaxation, guesses=starts))

    def _best_start(self, budget: Budget, relaxation: Relaxation) -> Relaxation:
        """Short coolings decide between the early guesses, the last, and rearranged clusters."""
        problem, part = self.best.problem, budget.part(_CLUSTERS_SHARE)
        rivals = [relaxation, replace(relaxation, guesses=relaxation.guesses[-1:])]
        if part.ticks > 3 * clusters.round_ticks(problem):
            rivals += clusters.rearranged(problem, relaxation, part, self.generator)
        most = member_ticks(problem) / TICKS_PER_WORK
        ends = [self.once(budget.part(_TRIAL_SHARE, most), rival, _REHEATED) for rival in rivals]
        winner = min(range(len(ends)), key=lambda k: ends[k][:2])
        violation, distance, zones = ends[winner]
        if not violation and self.best.zones is not None and self.best.distance < 0.999 * distance:
            return replace(relaxation, guesses=[self.best.zones])
        return replace(rivals[winner], guesses=[zones])

    def _with_zones_swapped(self, zones: np.ndarray) -> np.ndarray:
        one, other = self.generator.choice(zones), self.generator.integers(self.best.problem.zones)
        swapped = np.select([zones == one, zones == other], [other, one], zones)
        return np.where(chosen(self.best.problem.usable, swapped), swapped, zones)
