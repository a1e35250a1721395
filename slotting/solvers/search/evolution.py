"""A memetic search: good plans that differ are kept, crossed, mutated and cooled briefly.

A chain keeps the pattern of docks that it starts in, so many short chains from new patterns find
what one long chain cannot.
"""

from concurrent.futures import Executor
from itertools import repeat

import numpy as np
from scipy.spatial.distance import cdist

from slotting.solvers.bound.relaxation import Relaxation
from slotting.solvers.budget import Budget
from slotting.solvers.coarsening import zone_traits
from slotting.solvers.problem import Problem, chosen
from slotting.solvers.search.annealer import Annealer, chain_ticks
from slotting.solvers.search.chain import Member, cool
from slotting.solvers.search.incumbent import Incumbent

_ELITE, _ALIKE = 8, 0.05  # plans are alike within this share of the usual way between zones
_RANDOM, _CROSSED = 0.1, 0.5  # shares of the children; the others swap two zones' contents
_FILLING = 0.3  # for this share of the budget, all children are random until the elite is full
_CHILD_SHARE, _SHORTEST_CHILD = 0.04, 40_000  # of a full cooling; ticks
_CHILD_TICKS = 8000  # for the interpreter
_STAGES, _OPENING = 10, 0.4
_FIRMER, _HOTTER = 2.0, 2.0  # than a long cooling: every child's penalties, a random child's start
_BROOD = 4  # children for each thread at a time

Schedule = tuple[np.ndarray, np.ndarray, np.ndarray]  # the fields of `Stage`, for each stage


def child_ticks(problem: Problem) -> int:
    return max(int(_CHILD_SHARE * chain_ticks(problem)), _SHORTEST_CHILD)


class Evolution:
    def __init__(self, best: Incumbent, annealer: Annealer, relaxation: Relaxation) -> None:
        self.best, self.annealer, self.generator = best, annealer, annealer.generator
        self.multipliers, problem = relaxation.multipliers, best.problem
        self.apart = cdist(*[zone_traits(problem)] * 2)
        self.apart /= self.apart.mean() or 1.0
        self.weight = relaxation.spread + problem.loads.sum(axis=0) * problem.detour
        self.weight /= self.weight.sum()
        self.distances, self.plans = np.zeros(0), np.zeros((0, problem.products), np.int64)
        self.warm, self.hot = self._schedule(_OPENING, 1.0), self._schedule(0.0, _HOTTER)

    def evolve(self, budget: Budget, pool: Executor) -> None:
        best = self.best
        if best.zones is not None:
            self._keep(best.distance, best.zones)
        while best.goes_on(budget):
            filling = len(self.plans) < _ELITE and budget.spent < _FILLING
            brood = [self._child(filling) for _ in range(_BROOD * budget.width)]
            members, schedules = zip(*brood, strict=True)
            budget.charge(sum(pool.map(self._cool, members, schedules, repeat(budget))))
            for member in members:
                best.proposals += int(member.record["proposals"][0])
                self._keep(member.record["best"][0], member.best_zone)
            if len(self.plans) and self.distances[0] < best.cutoff:
                best.offer(self.plans[0])
                best.record()
        best.record()

    def _schedule(self, opening: float, hotter: float) -> Schedule:
        stages = map(self.annealer.stage, np.linspace(opening, 1, _STAGES))
        temperatures, penalties, shares = map(np.array, zip(*stages, strict=True))
        return temperatures * np.geomspace(hotter, 1, _STAGES), _FIRMER * penalties, shares

    def _cool(self, member: Member, schedule: Schedule, budget: Budget) -> int:
        if budget.run.halted:
            return 0
        annealer, ticks = self.annealer, child_ticks(self.best.problem) // _STAGES
        used = cool(*annealer.workspace(), member, *schedule, ticks)
        return int(used * annealer.slowdown) + _STAGES * annealer.prepare_ticks + _CHILD_TICKS

    def _child(self, at_random: bool) -> tuple[Member, Schedule]:
        draw, usable = self.generator, self.best.problem.usable
        if at_random or not len(self.plans) or draw.random() < _RANDOM:
            zones = (draw.random(usable.shape) + usable).argmax(axis=1)
            return self.annealer.member(zones, self.multipliers), self.hot
        parent = self.plans[int(len(self.plans) * draw.random() ** 2)]
        mate = self.plans[draw.integers(len(self.plans))]
        one, other = parent[draw.integers(len(parent))], draw.integers(len(self.apart))
        if draw.random() < _CROSSED and (mate != parent).any():  # take a region from the mate
            near = self.apart[other].argsort().argsort() < draw.uniform(0.15, 0.6) * len(self.apart)
            zones = np.where(near[mate] | near[parent], mate, parent)
        else:
            zones = np.where(parent == one, other, np.where(parent == other, one, parent))
        zones = np.where(chosen(usable, zones), zones, parent)
        return self.annealer.member(zones, self.multipliers), self.warm

    def _keep(self, distance: float, zones: np.ndarray) -> None:
        """A plan takes the place of those that are like it, if it is better than all of them."""
        if distance == np.inf or (len(self.plans) == _ELITE and distance >= self.distances[-1]):
            return
        alike = self.apart[self.plans, zones] @ self.weight < _ALIKE
        if (distance < self.distances[alike]).all():
            distances = np.append(self.distances[~alike], distance)
            order = distances.argsort(kind="stable")[:_ELITE]
            self.distances = distances[order]
            self.plans = np.vstack([self.plans[~alike], zones])[order]
