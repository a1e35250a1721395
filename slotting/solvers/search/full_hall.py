"""Annealing for a hall that large products fill almost to the last location.

A chain with soft capacities finds a good pattern of docks there, but ends a few locations over.
Its costs are then held fixed while zones are dealt out afresh, until the plan fits.
"""

from concurrent.futures import Executor
from itertools import repeat

import numpy as np

from slotting.solvers.bound.relaxation import Relaxation
from slotting.solvers.budget import Budget
from slotting.solvers.dealing import Deal, redeal
from slotting.solvers.problem import Problem
from slotting.solvers.search.annealer import Annealer
from slotting.solvers.search.chain import prepare
from slotting.solvers.search.incumbent import Incumbent
from slotting.solvers.search.population import Population

_MOST_ROOM, _MOST_PRODUCTS = 0.05, 20  # a zone: of a product's size, and how many it holds
_TICKS_A_CELL, _SOFT_SHARE = 15_000, 0.2
_STAGES = 40
_TEMPERATURES = np.geomspace(1.5, 0.25, _STAGES)  # in units of the site's typical regret
_PENALTIES = np.geomspace(0.15, 10, _STAGES)  # a location, in temperatures
_COOLER = 0.3  # each chain's temperatures are lower by a random factor, down to this


def is_full(problem: Problem) -> bool:
    need = problem.need.min(axis=1)
    room, few = problem.capacity.sum() - need.sum(), len(need) <= _MOST_PRODUCTS * problem.zones
    return bool(few and room < _MOST_ROOM * need.mean() * problem.zones and need.mean() > 5)


def fill_exactly(
    best: Incumbent, annealer: Annealer, start: Relaxation, budget: Budget, pool: Executor
) -> None:
    problem, generator = best.problem, annealer.generator

    def cool(deal: Deal, unit: float, multipliers: np.ndarray, ticks: int) -> None:
        for temperature, penalty in zip(unit * _TEMPERATURES, _PENALTIES, strict=True):
            if not budget.run.halted:
                redeal(deal, temperature, multipliers + penalty * temperature, ticks, False)

    while best.goes_on(budget):
        left = budget.ticks * (1 - budget.spent)
        part = budget.part(1 / max(1, left // (_TICKS_A_CELL * problem.cost.size * budget.width)))
        soft = part.part(_SOFT_SHARE)
        population = Population(best, annealer, start, soft)
        while best.goes_on(soft):
            population.cool(pool)
        member = annealer.member(population.leader(), start.multipliers)
        arrays, state, table = annealer.workspace()
        prepare(arrays, state, table, member, annealer.stage(1.0))
        cost = np.where(problem.usable, table.estimate, np.inf)
        deals = [Deal.of(problem, cost, member.zone, generator) for _ in range(part.width)]
        units = annealer.regret * _COOLER ** generator.random(len(deals))
        ticks = int(part.ticks * (1 - part.spent) / len(deals) / _STAGES) + 1
        list(pool.map(cool, deals, units, repeat(start.multipliers[:-1]), repeat(ticks)))
        budget.charge(ticks * _STAGES * len(deals))
        for deal in deals:
            best.offer(deal.best_zone)
        best.record()
