"""The plan that savings are measured from."""

import numpy as np
import pandas as pd

from slotting.demand import positions
from slotting.errors import InputError
from slotting.model import build_problem
from slotting.site import Site


def todays_plan(site: Site) -> pd.Series:
    """Each product's current zone, overfull or not.

    A product without one gets its cheapest allowed zone that has room today, the busiest product
    first, or the roomiest if none has. That is where it would go if nothing were moved.
    """
    zones = current_zones(site)
    placed = zones >= 0
    if not placed.all():
        problem = build_problem(site, "independent").independent()
        room = problem.capacity.copy()
        np.subtract.at(room, zones[placed], problem.need[placed, zones[placed]])
        busiest_first = np.argsort(-(site.shipped / site.locations).to_numpy(), kind="stable")
        for product in busiest_first[~placed[busiest_first]]:
            lacking = np.maximum(problem.need[product] - room, 0)
            zone = np.lexsort((problem.cost[product], lacking, ~problem.allowed[product]))[0]
            zones[product] = zone
            room[zone] -= problem.need[product, zone]
    return pd.Series(site.zones.index[zones], site.products.index, name="zone")


def is_moved(site: Site, plan: pd.Series) -> pd.Series:
    """Which products leave their current zone. One that has none is placed, not moved."""
    current = site.products["current_zone"]
    return current.notna() & (current != plan)


def current_zones(site: Site) -> np.ndarray:
    """The current plan as the solvers' array, with -1 for a product that has no zone yet."""
    if site.current is None:
        raise InputError("This needs today's plan: add a 'current_zone' column to the products.")
    return positions(site.zones.index, site.current)
