"""Average inventory from stock snapshots, or from opening stock, receipts and orders."""

import pandas as pd

from slotting.reading.findings import SHOWN, Findings, counted, listed


def from_snapshots(snapshots: list[pd.DataFrame], findings: Findings) -> pd.Series:
    """The mean over all snapshot days. A product that a snapshot omits had no stock that day.

    Rows of one product and day add up, as in a list by location. A file without dates is one day.
    """
    dated = [frame["date"].dt.normalize() for frame in snapshots if "date" in frame]
    days = (pd.concat(dated).nunique() if dated else 0) + len(snapshots) - len(dated)
    totals = pd.concat(snapshots).groupby("product", sort=False)["pallets"].sum()
    findings.notes.append(
        f"Inventory that is not given is the mean of {counted(days, 'stock snapshot')}; "
        "a product that one omits had no stock then."
    )
    return totals / max(days, 1)


def from_flows(
    opening: pd.Series, receipts: pd.DataFrame, orders: pd.DataFrame, findings: Findings
) -> pd.Series:
    """The mean stock at the end of each day, from the first movement's day to the last's."""
    moves = pd.concat(
        [
            pd.DataFrame(
                {
                    "product": f["product"],
                    "day": f["date"].dt.normalize(),
                    "change": sign * f["pallets"],
                }
            )
            for f, sign in ((receipts, 1), (orders, -1))
        ]
    )
    first, end = moves["day"].min(), moves["day"].max() + pd.Timedelta(days=1)
    start = pd.DataFrame({"product": opening.index, "day": first, "change": opening.to_numpy()})
    daily = pd.concat([start, moves]).groupby(["product", "day"], as_index=False)["change"].sum()
    daily = daily[daily["product"].isin(opening.index)]
    by_product = daily.groupby("product")
    level = by_product["change"].cumsum()
    lasts = by_product["day"].shift(-1).fillna(end) - daily["day"]
    days = (end - first).days
    findings.notes.append(
        f"Inventory of {counted(len(opening), 'product')} is the mean end-of-day stock over "
        f"{counted(days, 'day')}, from opening stock, receipts and orders."
    )
    if len(short := daily["product"][level < -1e-6].unique()):
        findings.notes.append(
            f"The stock of {listed(short[:SHOWN], len(short))} falls below zero, which counts as "
            "zero. Check the opening stock and the receipts."
        )
    return (level.clip(lower=0) * lasts.dt.days).groupby(daily["product"]).sum() / days
