"""Each product's average stock in pallets: as given, from snapshots, or from the movements."""

import numpy as np
import pandas as pd

from slotting.wording import counted, listed, quoted
from slotting_workbench.reading.findings import Findings, rows_listed
from slotting_workbench.reading.table import Table
from slotting_workbench.reading.units import UNNAMED, Rates, line_units, stated_unit
from slotting_workbench.reading.vocabulary import HEADERS, plain

_COLUMNS = ("inventory", "pallets_per_location", "opening_stock", "current_zone", "allowed_zones")
_OWN_NAMES = ("inventory", "openingstock")  # these are pallets by definition
_DIGITS = 9  # a mean of 3.0000000000000004 would need a fourth location


def read_products(
    codes: pd.Index,
    tables: dict[str, list[Table]],
    rates: Rates,
    flows: tuple[pd.DataFrame, pd.DataFrame | None],
    unread: set[str],
    findings: Findings,
) -> pd.DataFrame:
    """`flows` holds the orders and receipts. Inventory that cannot be had stays NaN."""
    listing = next(iter(tables["products"]), None)
    in_pallets = all(stated_unit(table, "quantity") == "pallets" for table in tables["orders"])
    missing_before = len(findings.missing)
    products = pd.DataFrame({"inventory": np.nan, "pallets_per_location": np.nan}, codes)
    if listing:
        for name in listing.frame.filter(_COLUMNS):
            values = listing.frame[name]
            if name in ("inventory", "opening_stock"):
                values = _stock_in_pallets(listing, name, rates, in_pallets)
            products[name] = np.nan if values is None else values.set_axis(listing.frame["product"])
    if "allowed_zones" in products:
        products["allowed_zones"] = [
            z if isinstance(z, tuple) else () for z in products["allowed_zones"]
        ]
    snapshots = [
        table.frame.assign(pallets=_stock_in_pallets(table, "quantity", rates, in_pallets))
        for table in tables["stock"]
    ]
    if len(findings.missing) == missing_before and not unread & {"products", "stock", "receipts"}:
        products["inventory"] = _fill_inventory(products, snapshots, *flows, findings)
        if products["inventory"].isna().any():
            findings.missing.insert(0, _lacking_inventory(listing, products["inventory"]))
    return products.fillna({"pallets_per_location": 1.0})


def _stock_in_pallets(
    table: Table, column: str, rates: Rates, orders_in_pallets: bool
) -> pd.Series | None:
    """A column of stock in pallets. 'Stock' says no unit, so beside pieces it must be given."""
    unit = stated_unit(table, column)
    header, has_uom = table.headers[column], "uom" in table.frame
    own_name = plain(header) in _OWN_NAMES
    # Beside our own column names, a product's unit of measure is that of its orders.
    if unit is None and has_uom and not (own_name and table.options.table == "products"):
        return rates.to_pallets(table, column, line_units(table, column))
    if unit is None:
        if not own_name and not orders_in_pallets:
            settings = 'unit = "pallets", "cases" or "pieces"'
            table.findings.missing.append(
                f"{table.where(column)} does not say what it counts, and the orders are not in "
                f"pallets. To say, {table.options.advice(settings)}."
            )
            return None
        # A bare 'Quantity' is a count of anything.
        unit = UNNAMED if plain(header) in HEADERS["quantity"] else "pallets"
        if unit == "pallets" and (has_uom or not (own_name and orders_in_pallets)):
            other = table.options.advice('unit = "pieces"')
            table.note(f"took {quoted(header)} for pallets; if it is not, {other}.")
    return rates.to_pallets(table, column, {unit: np.ones(len(table.frame), bool)})


def _fill_inventory(
    products: pd.DataFrame,
    snapshots: list[pd.DataFrame],
    orders: pd.DataFrame,
    receipts: pd.DataFrame | None,
    findings: Findings,
) -> pd.Series:
    """Inventory as given, else from snapshots, else from opening stock and movements."""
    inventory = products["inventory"]
    if snapshots and not inventory.isna().any():
        findings.notes.append("The stock snapshots were not needed: every inventory is given.")
    elif snapshots:
        inventory = inventory.fillna(_from_snapshots(snapshots, findings))
        if len(absent := inventory.index[inventory.isna()]):
            findings.notes.append(
                f"No snapshot has {counted(len(absent), 'product')} ({listed(absent)}); each gets "
                "one location."
            )
        inventory = inventory.fillna(0.0)
    if (
        "opening_stock" in products
        and receipts is not None
        and "date" in receipts
        and "date" in orders
    ):
        opening = products["opening_stock"][inventory.isna()].dropna()
        if len(opening) and not findings.problems:
            inventory = inventory.fillna(_from_flows(opening, receipts, orders, findings))
    return inventory


def _lacking_inventory(table: Table | None, inventory: pd.Series) -> str:
    remedy = (
        "the average stock in pallets. Or add a stock table of snapshots, or an opening_stock "
        "column with dated receipts and orders."
    )
    if table is None:
        return f"No stock. Fill in products.csv with product and inventory, {remedy}"
    empty = inventory.isna().to_numpy()
    rows, codes = table.frame.index[empty], inventory.index[empty]
    return (
        f"{table.label}, {rows_listed(rows)}, column "
        f"{quoted(table.headers.get('inventory', 'inventory'))}: no inventory for "
        f"{counted(len(rows), 'product')} ({listed(codes)}). Fill in {remedy}"
    )


def _from_snapshots(snapshots: list[pd.DataFrame], findings: Findings) -> pd.Series:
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
    return (totals / max(days, 1)).round(_DIGITS)


def _from_flows(
    opening: pd.Series, receipts: pd.DataFrame, orders: pd.DataFrame, findings: Findings
) -> pd.Series:
    """The mean stock at the end of each day, from the first movement's day to the last's."""
    moves = pd.concat(
        lines[["product"]].assign(day=lines["date"].dt.normalize(), change=sign * lines["pallets"])
        for lines, sign in ((receipts, 1), (orders, -1))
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
            f"The stock of {listed(short)} falls below zero, which counts as "
            "zero. Check the opening stock and the receipts."
        )
    level -= level.groupby(daily["product"]).cummin().clip(upper=0)  # as `daily_stock` does
    pallet_days = (level * lasts.dt.days).groupby(daily["product"]).sum()
    return (pallet_days / days).round(_DIGITS)
