"""One entry to every method: a site in, a result out."""

import math
import os
import threading
from dataclasses import replace

import numpy as np
import pandas as pd

from slotting.checks import check_choice, check_number, check_whole
from slotting.diagnose import obstacles
from slotting.errors import InputError
from slotting.model import build_problem, with_move_budget
from slotting.progress import Listener, watched
from slotting.result import Result
from slotting.site import Site
from slotting.solvers import anneal, baselines, bip, classic
from slotting.solvers.classic_chain import Rules
from slotting.solvers.cooling import Cooling
from slotting.solvers.problem import Problem
from slotting.solvers.run import Outcome, Run, Status
from slotting.solvers.warm_up import warm_up

METHODS = ("anneal", "classic", "bip", "simplified-bip", "coi", "random")
_BIPS = ("bip", "simplified-bip")
_SEEDED = ("anneal", "classic", "random")
_BIP_SECONDS = 60.0
_PROVEN_GAP = 1e-9


def solve(
    site: Site,
    method: str = "anneal",
    *,
    demand: str = "orders",
    seconds: float | None = None,
    work: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    max_moves: int | None = None,
    max_pallets: int | None = None,
    docks: str = "cheapest",
    cooling: Cooling | None = None,
    start: str | None = None,
    runs: int | None = None,
    penalty_rate: float | None = None,
    swap_share: float | None = None,
    progress: Listener = True,
    stop: threading.Event | None = None,
) -> Result:
    """Find a zone for each product. Ctrl-C, or setting `stop`, returns the best plan so far.

    `anneal` takes a budget in `seconds`, or in `work` (a count of operations), which
    repeats exactly for a seed. The integer programs stop after `seconds`, 60 by default.
    `max_moves` or `max_pallets` limits what leaves its current zone. `cooling`, `start`, `runs`,
    `penalty_rate` and `swap_share` set `classic`, by default to one run of the reference schedule
    from a feasible random start, with rate 0.01 and half swaps.
    """
    tuning: dict[str, object] = {"cooling": cooling, "start": start, "runs": runs}
    tuning |= {"penalty_rate": penalty_rate, "swap_share": swap_share}
    check_choice("method", method, METHODS)
    _only_for(method, ("classic",), **tuning)
    _only_for(method, ("anneal",), work=work)
    _only_for(method, ("anneal", *_BIPS), max_moves=max_moves, max_pallets=max_pallets)
    _check_budgets(seconds, work, max_moves, max_pallets)
    check_whole("seed", seed, 0)
    rules = classic_rules(penalty_rate, swap_share)
    start, runs = "feasible" if start is None else start, 1 if runs is None else runs
    check_choice("start", start, classic.STARTS)
    check_whole("runs", runs, 1)
    if seconds is None and method in _BIPS:
        seconds = _BIP_SECONDS
    if seconds is None and work is None and method == "anneal":
        work = default_work(site)
    run = Run(seconds, stop, thread_count(threads))

    def search(problem: Problem) -> Outcome:
        if method == "anneal":
            return anneal.search(problem, run, work, int(seed))
        if method == "classic":
            schedule = cooling or Cooling()
            return classic.anneal(problem, run, schedule, rules, start, int(runs), int(seed))
        if method == "bip":
            return bip.solve(problem.folded(), run)
        if method == "simplified-bip":
            return baselines.simplified_bip(problem, run)
        if method == "coi":
            return baselines.coi(problem, run, _pallets_moved(site))
        return baselines.feasible_random(problem, run, np.random.default_rng(int(seed)))

    def compute() -> Result:
        warm_up(method, run)
        problem = with_move_budget(build_problem(site, demand, docks), site, max_moves, max_pallets)
        reasons = obstacles(site, problem)
        outcome = Outcome(Status.INFEASIBLE) if reasons else search(problem)
        zones = outcome.zones
        distance = None if zones is None else problem.distance(zones)
        outcome = _judged(outcome, distance)
        return Result(
            site=site,
            method=method,
            demand=demand,
            docks=docks,
            seed=int(seed) if method in _SEEDED else None,
            status=outcome.status.value,
            message=" ".join(reasons) or _message(outcome, distance, method, problem),
            distance=distance,
            violation=outcome.least_violation if zones is None else 0,
            bound=outcome.bound,
            proposals=outcome.proposals,
            seconds=run.elapsed,
            history=pd.DataFrame(outcome.history),
            _assignment=None if zones is None else _labelled(site, zones),
        )

    return watched(compute, run, progress)


def default_work(site: Site) -> float:
    """The budget `anneal` takes when it is given none."""
    return anneal.suitable_work(len(site.products), len(site.zones), len(site.orders))


def classic_rules(penalty_rate: float | None, swap_share: float | None) -> Rules:
    penalty_rate = 0.01 if penalty_rate is None else penalty_rate
    swap_share = 0.5 if swap_share is None else swap_share
    check_number("penalty_rate", penalty_rate, 0)
    check_number("swap_share", swap_share, 0, 1)
    return Rules(float(penalty_rate), float(swap_share))


def thread_count(threads: int | None) -> int:
    """`threads`, or the cores this process may use."""
    if threads is not None:
        check_whole("threads", threads, 1)
        return int(threads)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _only_for(method: str, methods: tuple[str, ...], **arguments: object) -> None:
    given = [name for name, value in arguments.items() if value is not None]
    if given and method not in methods:
        raise InputError(
            f"The method {method!r} cannot use {', '.join(given)}. "
            f"Leave that out, or choose the method {' or '.join(map(repr, methods))}."
        )


def _check_budgets(
    seconds: float | None, work: float | None, max_moves: int | None, max_pallets: int | None
) -> None:
    if seconds is not None and work is not None:
        raise InputError("Give a budget in seconds or in work, not both.")
    for name, amount in [("seconds", seconds), ("work", work)]:
        if amount is not None:
            check_number(name, amount, 0, strict=True)
    for name, limit in [("max_moves", max_moves), ("max_pallets", max_pallets)]:
        if limit is not None:
            check_whole(name, limit, 0)


def _pallets_moved(site: Site) -> np.ndarray:
    received = site.shipped
    if site.receipts is not None:
        received = site.receipts.groupby("product")["pallets"].sum()
    return (site.shipped + received.reindex(site.products.index, fill_value=0.0)).to_numpy()


def _labelled(site: Site, zones: np.ndarray) -> pd.Series:
    return pd.Series(site.zones.index[zones], site.products.index, name="zone")


def _judged(outcome: Outcome, distance: float | None) -> Outcome:
    """Call a plan optimal exactly when its bound proves it under the demand model asked for."""
    status, bound = outcome.status, outcome.bound
    if distance is None:
        kept = status in (Status.INFEASIBLE, Status.INTERRUPTED)
        return replace(outcome, status=status if kept else Status.NONE_FOUND)
    if bound is not None and math.isclose(bound, distance, rel_tol=_PROVEN_GAP, abs_tol=1e-6):
        return replace(outcome, status=Status.OPTIMAL, bound=distance)
    return replace(outcome, status=Status.FINISHED if status == Status.OPTIMAL else status)


def _message(outcome: Outcome, distance: float | None, method: str, problem: Problem) -> str:
    if outcome.status == Status.INFEASIBLE:
        if problem.move_cost.any():
            return (
                "It is proven that no plan within this move budget keeps every zone within its "
                "capacity and every product in its allowed zones. Raise the budget."
            )
        return (
            "It is proven that the products cannot be packed into the zones, although the total "
            "space suffices. Add capacity, split a large product or widen allowed_zones."
        )
    if distance is None:
        remedy = "Raise penalty_rate, cool longer" if method == "classic" else "Allow more time"
        return (
            "No assignment without violation was found, though one may exist. "
            f"{remedy}{'' if method == 'anneal' else ' or use the method anneal'}."
        )
    if outcome.status == Status.OPTIMAL:
        return "This plan is proven optimal."
    if outcome.bound is None or outcome.bound <= 0:
        return "This plan fits. It comes with no proof of how close to the optimum it is."
    # Rounded up, so that the claim stays true.
    above = math.ceil((distance / outcome.bound - 1) * 1e5) / 1e3
    return f"This plan is at most {above:g}% above the optimum."
