"""Decide where products go in a pallet warehouse.

site = read_site("demo")
result = solve(site, seconds=5)
"""

from slotting.demand import demand_matrix
from slotting.errors import InputError, NoPlanError, SlottingError, TooLargeError
from slotting.reading import make_site, read_assignment, read_site
from slotting.result import Result
from slotting.scoring import assignment_table, dock_flows, evaluate, pair_docks, zone_fill
from slotting.settings import read_settings, solve_arguments
from slotting.site import Site
from slotting.solvers.cooling import Cooling
from slotting.solving import default_work, solve
from slotting.sweeps import sweep_temperatures

__all__ = [
    "Cooling",
    "InputError",
    "NoPlanError",
    "Result",
    "Site",
    "SlottingError",
    "TooLargeError",
    "assignment_table",
    "default_work",
    "demand_matrix",
    "dock_flows",
    "evaluate",
    "make_site",
    "pair_docks",
    "read_assignment",
    "read_settings",
    "read_site",
    "solve",
    "solve_arguments",
    "sweep_temperatures",
    "zone_fill",
]
