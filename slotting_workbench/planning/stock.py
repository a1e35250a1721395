"""Stock day by day, from opening stock, receipts and orders."""

from dataclasses import replace

import numpy as np
import pandas as pd

from slotting.checks import check_number
from slotting.demand import positions
from slotting.errors import InputError
from slotting.model import build_problem
from slotting.site import Site


def missing_history(site: Site) -> str:
    """What the site lacks for its stock to be followed day by day, or an empty text."""
    receipts = site.receipts
    needs = {
        "a 'date' column in the orders": "date" in site.orders,
        "receipts with a 'date' column": receipts is not None and "date" in receipts,
        "an 'opening_stock' column in the products": "opening_stock" in site.products,
    }
    lacking = [need for need, met in needs.items() if not met]
    return " and ".join(filter(None, [", ".join(lacking[:-1]), *lacking[-1:]]))


def daily_flows(site: Site) -> tuple[pd.Series, pd.DataFrame, pd.DataFrame]:
    """Opening stock, and the pallets received and shipped as days by products."""
    if site.receipts is None or missing_history(site):
        raise InputError(f"Following the stock needs {missing_history(site)}.")
    dates = pd.concat([site.receipts["date"], site.orders["date"]]).dt.normalize()
    days = pd.date_range(dates.min(), dates.max(), name="date")

    def by_day(lines: pd.DataFrame) -> pd.DataFrame:
        pallets = np.zeros((len(days), len(site.products)))
        day = days.get_indexer(lines["date"].dt.normalize())
        product = positions(site.products.index, lines["product"])
        np.add.at(pallets, (day, product), lines["pallets"].to_numpy(float))
        return pd.DataFrame(pallets, days, site.products.index)

    received, shipped = by_day(site.receipts), by_day(site.orders)
    opening = site.products["opening_stock"].astype(float)
    if opening.isna().any():  # take the one that gives the product its inventory on average
        implied = site.products["inventory"] - (received - shipped).cumsum().mean()
        opening = opening.fillna(implied.clip(lower=0))
    return opening, received, shipped


def daily_stock(site: Site) -> pd.DataFrame:
    """Days by products: the pallets in stock at the end of each calendar day.

    Where the records ship more than there is, stock stays at zero. `replay` counts those pallets.
    """
    opening, received, shipped = daily_flows(site)
    booked = opening + (received - shipped).cumsum()
    return booked - booked.cummin().clip(upper=0)


def at_percentile(site: Site, percentile: float, *, max_fill: float | None = None) -> Site:
    """The site with each product's inventory at a percentile (0 to 100) of its daily stock.

    Products seldom peak together, so high percentiles soon add up to more than the hall holds.
    `max_fill` then shrinks them all by one factor until they need at most that share of the
    locations, and none needs more than its largest zone.
    """
    check_number("percentile", percentile, 0, 100)
    inventory = daily_stock(site).quantile(percentile / 100)
    if max_fill is None:
        return with_inventory(site, inventory)
    check_number("max_fill", max_fill, 0, 1)
    problem = build_problem(site, "independent")
    holds = np.floor(problem.capacity * site.locations.to_numpy()[:, None] / problem.need.clip(1))
    per_location = site.products["pallets_per_location"]
    largest = (holds * problem.allowed).max(axis=1) * per_location
    for factor in np.linspace(1, 0, 501):
        shrunk = np.minimum(inventory * factor, largest)
        if np.ceil(shrunk / per_location).clip(lower=1).sum() <= max_fill * problem.capacity.sum():
            break
    return with_inventory(site, shrunk)


def with_inventory(site: Site, inventory: pd.Series) -> Site:
    """The site with other stock. The locations that `placements` gives change in proportion."""
    # Rounded, or 50 * 1.1 would come to a little over 55 and take one more location.
    changed = replace(site, products=site.products.assign(inventory=inventory.round(9)))
    if site.placements is None:
        return changed
    factor = site.placements["product"].map(changed.locations / site.locations)
    locations = np.ceil((site.placements["locations"] * factor).round(9))
    return replace(changed, placements=site.placements.assign(locations=locations))
