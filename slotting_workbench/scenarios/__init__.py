"""A grid of what-ifs, from one file to one table."""

from slotting_workbench.scenarios.batch import run_scenarios

__all__ = ["run_scenarios"]
