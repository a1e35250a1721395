"""The default method."""

from dataclasses import replace

from slotting.solvers import bip
from slotting.solvers.problem import Problem
from slotting.solvers.run import Outcome, Run


def search(problem: Problem, run: Run, work: float | None, seed: int) -> Outcome:
    outcome = bip.solve(problem.independent(), run, nodes=20, gap=1e-3)
    if outcome.zones is None:
        return outcome
    better = bip.solve(
        problem.with_docks_of(outcome.zones), run, nodes=20, gap=1e-3, start=outcome.zones
    )
    return replace(outcome, zones=better.zones, proposals=0)
