"""Weigh receipts and orders over the same days, so that a saving can be scaled to a year."""

from dataclasses import replace

import pandas as pd

from slotting.site import Site

_DAY = pd.Timedelta(days=1)


def with_matching_receipts(site: Site) -> Site:
    """The site with receipts for just as long a time as its orders cover. The orders stay whole.

    Parameters
    ----------
    site
        Receipts from before or after its orders are left out. Those that cover only part of the
        orders' days are scaled up to all of them, never beyond the pallets shipped, and lose their
        dates. A site whose tables cover the same days is returned as it is.
    """
    if (period := site.common_period) is None:
        return site
    first, last = _order_days(site)
    site = site.between(first, last)
    receipts = site.receipts
    if receipts is None or not receipts["pallets"].sum():
        return replace(site, receipts=None)
    if site.common_period is None:
        return site
    by_days = (last - first + _DAY) / max(period[1] - period[0] + _DAY, _DAY)
    by_pallets = site.orders["pallets"].sum() / receipts["pallets"].sum()
    pallets = receipts["pallets"] * max(1, min(by_days, by_pallets))
    return replace(site, receipts=receipts.drop(columns="date").assign(pallets=pallets))


def span_note(site: Site) -> str | None:
    """What it means that receipts and orders cover different days, or None if they do not.

    Parameters
    ----------
    site
        As it was read.
    """
    if site.common_period is None:
        return None
    first, last = _order_days(site)
    return (
        "Receipts and orders cover different days. A plan and its distance count every receipt. "
        f"Savings are for the days of the orders, {first:%Y-%m-%d} to {last:%Y-%m-%d}, with the "
        "receipts cut or scaled to them. For the best plan, export both for the same days."
    )


def _order_days(site: Site) -> tuple[pd.Timestamp, pd.Timestamp]:
    return site.orders["date"].min().normalize(), site.orders["date"].max().normalize()
