"""Turn a move list into hours, money and payback time."""

import math

import numpy as np
import pandas as pd

from slotting.checks import check_number
from slotting.errors import InputError
from slotting.site import Site
from slotting_workbench.planning.geometry import drive_between

_THERE_AND_BACK = 2  # the model counts the loaded leg only


def payback(
    site: Site,
    moves: pd.DataFrame,
    *,
    speed_kmh: float,
    hourly_cost: float,
    handling_minutes: float = 1.0,
    days: float | None = None,
) -> pd.Series:
    """Hours and money saved a year, hours and cost of the moves, and the days until they pay.

    Distances are taken as metres, and every trip returns empty. `handling_minutes` is the time to
    lift and set down one moved pallet. `days` is the time the orders cover, by default from
    their first date to their last. `payback_days` is infinite if the moves save nothing.
    """
    check_number("speed_kmh", speed_kmh, 0, strict=True)
    check_number("hourly_cost", hourly_cost, 0)
    check_number("handling_minutes", handling_minutes, 0)
    days = _days_covered(site) if days is None else days
    check_number("days", days, 0, strict=True)
    hours_a_metre = _THERE_AND_BACK / (1000 * speed_kmh)
    hours_a_year = moves["saving"].sum() * hours_a_metre * 365 / days

    # A product without a zone has to be put away under any plan, so it costs nothing here.
    trips = moves.dropna(subset="from")
    # The staging area, which is no zone and gets position -1, is taken to be by the nearest dock.
    drive = np.pad(drive_between(site), (0, 1))
    drive[-1, :-1] = drive[:-1, -1] = site.distances[site.docks].min(axis=1)
    metres = drive[tuple(site.zones.index.get_indexer(trips[end]) for end in ("from", "to"))]
    hours = (trips["pallets"] * (metres * hours_a_metre + handling_minutes / 60)).sum()
    figures = {
        "hours_saved_a_year": hours_a_year,
        "money_saved_a_year": hours_a_year * hourly_cost,
        "hours_to_move": hours,
        "cost_to_move": hours * hourly_cost,
        "payback_days": 365 * hours / hours_a_year if hours_a_year > 0 else math.inf,
    }
    return pd.Series(figures, dtype=float, name="payback")


def _days_covered(site: Site) -> int:
    if "date" not in site.orders:
        raise InputError(
            "A yearly saving needs the time that the orders cover. "
            "Add a 'date' column to the orders, or give days."
        )
    dates = site.orders["date"].dt.normalize()
    return int((dates.max() - dates.min()).days) + 1
