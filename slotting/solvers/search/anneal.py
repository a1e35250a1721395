"""The default method: a lower bound, whose multipliers guide a population of annealing chains."""

import math
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from slotting.solvers.bound.relaxation import relax
from slotting.solvers.budget import TICKS_PER_WORK, Budget
from slotting.solvers.exact import bip
from slotting.solvers.packing import by_cost_range, evict, fill, mend, pack_exactly
from slotting.solvers.problem import Problem
from slotting.solvers.run import History, Outcome, Run, Status
from slotting.solvers.search.finishing import finish
from slotting.solvers.search.population import Population

_QUICK_SHARE, _QUICK_WORK = 0.03, 4.0
_COOLING_SHARE = 0.98
# Up to this size the full BIP gives the proven optimum sooner than a population cools.
_TINY_PRODUCTS, _TINY_VARIABLES, _TINY_NODES = 10, 600, 500
_COLUMNS = ("work", "seconds", "temperature", "proposals", "distance", "best", "bound")


def suitable_work(products: int, zones: int, lines: int) -> float:
    """The budget when none is given: it grows more slowly than the site."""
    return float(np.clip(round(((products * zones + lines) / 1300) ** 0.68), 1, 240))


def search(problem: Problem, run: Run, work: float | None, seed: int) -> Outcome:
    """Without `work`, the budget is the time that `run` has left."""
    problem = problem.folded()
    if not problem.usable.any(axis=1).all():
        return Outcome(Status.INFEASIBLE)
    variables = problem.cost.size + bip.link_count(problem)
    if problem.products <= _TINY_PRODUCTS and variables <= _TINY_VARIABLES:
        exact = bip.solve(problem, run.part(run.remaining / 2), nodes=_TINY_NODES)
        if exact.status in (Status.OPTIMAL, Status.INFEASIBLE):
            zones = None if exact.zones is None else finish(problem, exact.zones, run)
            return replace(exact, zones=zones, proposals=0, history=_history([]))
    return bound_and_cool(problem, run, work, seed)


def bound_and_cool(problem: Problem, run: Run, work: float | None, seed: int) -> Outcome:
    """`problem` is folded, and every product has a usable zone."""
    budget, generator = Budget(run, work), np.random.default_rng(seed)
    with ThreadPoolExecutor(run.threads) as pool:
        run.stage = "proving a bound"
        relaxation = relax(problem, budget, pool)
        bound = _rounded_up(problem, relaxation.bound)
        order, preference = _packing_order(problem)
        zones: np.ndarray | None = mend(problem, run, fill(problem, order, preference), preference)
        run.stage, proposals = "annealing", 0
        # A quick cooling goes first, so that a long one can be interrupted with a good plan.
        for share, most_work in [(_QUICK_SHARE, _QUICK_WORK), (_COOLING_SHARE, math.inf)]:
            if zones is None:
                exact = pack_exactly(problem, run.part(run.remaining / 2), order, preference)
                if exact.status == Status.INFEASIBLE:
                    return exact
                zones = exact.zones
            population = Population(problem, relaxation, budget.part(share, most_work), generator)
            population.offer(zones)
            history = _cool(population, budget, bound, pool)
            last = population.leader()
            if problem.violation(last) > population.mendable:
                last = evict(problem, last, relaxation.reduced_costs)
            population.offer(last := mend(problem, run, last, relaxation.reduced_costs))
            zones, proposals = population.best_zones, proposals + population.proposals
    status = Status.INTERRUPTED if run.stop.is_set() else Status.FINISHED
    zones = None if zones is None else finish(problem, zones, run)
    return Outcome(status, zones, bound, proposals, history, problem.violation(last))


def _packing_order(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """Order and preference for a plan to fall back on. Under a move budget it is today's."""
    order, preference = by_cost_range(problem), problem.independent().cost
    if problem.move_budget:
        span = np.ptp(preference[problem.usable]) + 1
        preference = preference + span * (problem.move_cost > 0)
    return order[np.argsort(problem.move_cost.max(axis=1)[order] == 0, kind="stable")], preference


def _cool(population: Population, whole: Budget, bound: float, pool: Executor) -> History:
    run, budget = whole.run, population.budget
    rows: list[tuple[float, ...]] = []
    run.history = lambda: _history(list(rows))
    while budget.spent < 1 and not budget.run.halted and population.best > bound * (1 + 1e-10):
        population.cool(pool)
        best = np.nan if population.best_zones is None else population.best
        run.best, run.fraction = None if np.isnan(best) else best, whole.spent
        reached = population.temperature, population.proposals, population.mean_distance, best
        rows.append((whole.charged / TICKS_PER_WORK, run.elapsed, *reached, bound))
    return _history(rows)


def _history(rows: list[tuple[float, ...]]) -> History:
    table = dict(zip(_COLUMNS, np.reshape(rows, (-1, len(_COLUMNS))).T, strict=True))
    return table | {"proposals": table["proposals"].astype(np.int64)}


def _rounded_up(problem: Problem, bound: float) -> float:
    """With whole numbers in, every plan's distance is whole too."""
    tables = problem.cost, problem.dock_distance, problem.loads.data
    bound = max(0.0, bound * (1 - 1e-11))
    return float(math.ceil(bound)) if all((t % 1 == 0).all() for t in tables) else bound
