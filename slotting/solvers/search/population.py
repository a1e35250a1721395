"""Population annealing: members cool together, and the better ones take the places of the worse.

One chain freezes into whichever pattern of docks it happens upon. Resampling spends the work on
the patterns that are turning out well.
"""

import threading
from concurrent.futures import Executor
from itertools import cycle, islice

import numpy as np

from slotting.solvers.bound.relaxation import Relaxation
from slotting.solvers.budget import TICKS_PER_WORK, Budget
from slotting.solvers.compiled import random_state
from slotting.solvers.incremental import Arrays, State
from slotting.solvers.problem import Problem, chosen
from slotting.solvers.search.chain import RECORD, Member, Stage, Table, prepare, sweep
from slotting.solvers.search.incumbent import Incumbent

_STAGES = 100
_LONGEST_STAGE = 4  # work
_SHORTEST_STAGE = 20_000  # ticks a member, or the interpreter would take most of the time
_MAX_MEMBERS = 256
_CACHED_CELLS = 500_000  # larger tables outgrow the processor's caches
_BUDGET_GIVE = 8.0  # a soft move budget lets one product go home while another leaves
_TICKS_A_CELL = 1500  # what a member needs in all, for each placement and line
_TICKS_A_CHUNK = 1_000_000  # a stop is heard between chunks

# The schedule, in units of the site's typical regret. Most of it cools while penalties
# rise slowly; at the end they rise fast, until room earns nothing and no zone stays overfull.
_PROGRESS = (0.0, 0.86, 1.0)
_TEMPERATURE = (0.6, 0.04, 0.008)
_PENALTY = (0.5, 2.5, 25.0)
_OVERFULL_SHARE = (0.45, 0.25, 0.05)
_LATEST_OPENING = 0.45


def member_ticks(problem: Problem) -> int:
    """What one chain needs to cool properly."""
    return _TICKS_A_CELL * (problem.cost.size + problem.loads.nnz)


class Population:
    def __init__(
        self,
        best: Incumbent,
        relaxation: Relaxation,
        budget: Budget,
        generator: np.random.Generator,
        opening: float = 0.0,
    ) -> None:
        self.problem = problem = best.problem
        self.best, self.budget, self.generator = best, budget, generator
        self.arrays = Arrays.of(problem)._replace(allowed=problem.usable)
        self.regret = _typical_regret(problem, relaxation.independent_costs)
        self.workspace = threading.local()
        zones = relaxation.guesses[-1]
        moves = problem.move_cost[problem.move_cost > 0]
        self.sizes = np.append(
            np.full(problem.zones, max(1.0, chosen(problem.need, zones).mean())),
            _BUDGET_GIVE * moves.mean() if len(moves) else 1.0,
        )
        self.temperature_unit = self.regret / _budget_factor(problem)
        self.prepare_ticks = (
            problem.loads.nnz * (3 + problem.dock_distance.size // 200) + problem.cost.size // 3
        ) + 3000
        # A budget of few stages cannot recover from a hot start, so it joins the schedule late.
        stages = self.budget.ticks / (5 * self.prepare_ticks * self._count())
        self.opening = max(opening, _LATEST_OPENING * (1 - stages / _STAGES))
        self.members = [
            self._first_member(z, relaxation.multipliers)
            for z in islice(cycle(relaxation.guesses), self._count())
        ]
        self.temperature = 0.0

    def cool(self, pool: Executor) -> None:
        """Run one stage, at the point of the schedule that the budget will then have reached."""
        count, whole, spent = len(self.members), self.budget.ticks, self.budget.spent
        length = min(whole / _STAGES, _LONGEST_STAGE * TICKS_PER_WORK)
        share = max(length / count, 4 * self.prepare_ticks, _SHORTEST_STAGE)
        ticks = int(min(share, whole * (1 - spent) / count)) + 1
        stage = self._stage(min(1.0, spent + ticks * count / whole))
        self._resample(stage)
        self.budget.charge(sum(pool.map(lambda m: self._advance(m, stage, ticks), self.members)))
        records = np.concatenate([member.record for member in self.members])
        self.best.proposals += int(records["proposals"].sum())
        if records["best"].min() < self.best.cutoff:
            self.best.offer(self.members[records["best"].argmin()].best_zone)
        for member in self.members:
            member.record["best"], member.record["proposals"] = self.best.distance, 0
        self.best.record(stage.temperature, float(records["distance"].mean()))

    def leader(self) -> np.ndarray:
        """The zones of the member that stands best now. They may be overfull."""
        return self.members[self._energies(self._stage(self.budget.spent)).argmin()].zone

    def _count(self) -> int:
        # A member's stage must be long enough to be worth handing to a thread.
        count = min(
            self.budget.ticks / member_ticks(self.problem), 10 * self.budget.ticks / TICKS_PER_WORK
        )
        step = self.budget.width
        return step * max(1, int(min(count, _MAX_MEMBERS)) // step)

    def _first_member(self, zones: np.ndarray, multipliers: np.ndarray) -> Member:
        problem = self.problem
        moved = chosen(problem.move_cost, zones).sum() - problem.move_budget
        excess = np.append(problem.used(zones) - problem.capacity, moved)
        record = np.array([(problem.distance(zones), np.inf, 0)], RECORD)
        return self._copy(Member(zones, zones, multipliers, excess, record, zones))

    def _copy(self, member: Member) -> Member:
        return Member(*map(np.copy, member))._replace(random=random_state(self.generator))

    def _stage(self, spent: float) -> Stage:
        progress = self.opening + (1 - self.opening) * spent
        temperature, penalty, share = (
            float(np.exp(np.interp(progress, _PROGRESS, np.log(values))))
            for values in (_TEMPERATURE, _PENALTY, _OVERFULL_SHARE)
        )
        return Stage(temperature * self.temperature_unit, penalty * self.regret / self.sizes, share)

    def _advance(self, member: Member, stage: Stage, ticks: int) -> int:
        if self.budget.run.halted:
            return 0
        if not hasattr(self.workspace, "table"):
            self.workspace.state = State.of(self.arrays, member.zone)
            self.workspace.table = Table.of(self.problem)
        search = self.arrays, self.workspace.state, self.workspace.table, member, stage
        listed, used = prepare(*search), self.prepare_ticks
        slowdown = max(1.0, (self.problem.cost.size / _CACHED_CELLS) ** 0.3)
        if not listed:
            return ticks
        while not self.budget.run.halted:
            chunk = min(_TICKS_A_CHUNK, int((ticks - used) / slowdown) + 1)
            used += int(slowdown * sweep(*search, listed, max(chunk, 1)))
            if used >= ticks:
                break
        return used

    def _energies(self, stage: Stage) -> np.ndarray:
        multipliers = np.mean([member.multipliers for member in self.members], axis=0)
        excess = np.array([member.excess for member in self.members])
        rates = np.where(
            excess > 0, multipliers + stage.penalty, (multipliers - stage.penalty).clip(0)
        )
        distances = np.array([member.record["distance"][0] for member in self.members])
        return distances + (rates * excess).sum(axis=1)

    def _resample(self, stage: Stage) -> None:
        """Systematic resampling, by each member's Boltzmann weight for the step in temperature."""
        energies, count = self._energies(stage), len(self.members)
        step = 1 / stage.temperature - 1 / (self.temperature or stage.temperature)
        self.temperature = stage.temperature
        weights = np.exp((energies.min() - energies) * max(step, 0.0)).cumsum()
        marks = (np.arange(count) + self.generator.random()) / count * weights[-1]
        parents = np.searchsorted(weights, marks).clip(max=count - 1)
        repeated = np.diff(parents, prepend=-1) == 0
        self.members = [
            self._copy(self.members[parent]) if again else self.members[parent]
            for parent, again in zip(parents, repeated, strict=True)
        ]


def _typical_regret(problem: Problem, reduced_costs: np.ndarray) -> float:
    """What an average product loses in one of its next-best zones, or away from its partners."""
    nearest = np.sort(reduced_costs[:: reduced_costs.size // 1_000_000 + 1], axis=1)[:, :4]
    regrets = nearest - nearest[:, :1]
    regrets = regrets[np.isfinite(regrets)]
    if regrets.any():  # a few prohibitive placements must not set the scale
        regrets = regrets.clip(max=10 * np.quantile(regrets[regrets > 0], 0.75))
    docks = np.sort(problem.dock_distance, axis=1)[:, :3]
    detour = (docks - docks[:, :1]).mean() * problem.loads.sum() / problem.products
    return float(regrets.mean() + 0.3 * detour) or 1.0


def _budget_factor(problem: Problem) -> float:
    """How much colder to run when a move budget pays for few of the many placements."""
    moves = problem.move_cost[problem.move_cost > 0]
    if not (len(moves) and problem.move_budget):
        return 1.0
    return max(1.0, float(np.log(moves.sum() / problem.move_budget)) - 2.5)
