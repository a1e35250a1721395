"""Read each table, check the tables against each other, and build the `Site`."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from slotting.reading.cells import Sheet
from slotting.reading.config import Config
from slotting.reading.findings import Findings
from slotting.reading.flows import drop_unmoved, join_lines
from slotting.reading.layout import read_layout
from slotting.reading.limits import check_limit
from slotting.reading.parsing import read_table
from slotting.reading.products import read_products
from slotting.reading.references import codes_in, match_layout, match_products
from slotting.reading.table import Table
from slotting.reading.units import Rates
from slotting.site import Site

# A table comes after those that use its codes, which prove that a row called Total is data.
_ORDER = ("orders", "receipts", "stock", "placements", "products", "distances", "zones", "doors")
_KEYS = {"products": ("product",), "zones": ("zone", "current_zone"), "doors": ("door",)}


def assemble(
    name: str, sheets: Callable[[str], list[Sheet]], config: Config, findings: Findings
) -> Site | None:
    """The site as far as it is there, or None if `findings` has problems."""
    tables, unread = _read_tables(sheets, config, findings)
    single = {table: found[0] for table, found in tables.items() if found}
    floor = None
    unread.add("floor")
    with findings.collecting():
        floor = next(iter(sheets("floor")), None)
        unread.remove("floor")
    layout = read_layout(single, floor, config.tables["floor"], unread, findings)
    if not tables["orders"] and "orders" not in unread:
        findings.problems.append(
            f"{name}: no orders. Put order lines with a quantity above zero in orders.csv (order, "
            f"""product, pallets), or {config.tables["orders"].advice('file = "..."')}."""
        )
    codes = match_products(tables)
    match_layout(tables, layout)
    if not tables["orders"]:
        return None
    lines = [*tables["orders"], *tables["receipts"], *tables["stock"]]
    rates = Rates([*tables["products"], *lines])
    orders, unit = join_lines(tables["orders"], rates, findings)
    receipts = None
    if tables["receipts"]:
        receipts, receipts_unit = join_lines(tables["receipts"], rates, findings)
        receipts = receipts if receipts_unit == unit and "door" in receipts else None
    flows = (orders, receipts if unit == "pallets" else None)
    products = read_products(codes, tables, rates, flows, unread, findings)
    placements = _placements(single.get("placements"))
    if findings.problems:
        return None
    zones = _or_empty(layout.zones, "zone", capacity="int64")
    doors = _or_empty(layout.doors, "door", kind="str")
    check_limit(name, "product-zone pairs", len(products) * len(zones))
    distances = np.nan if layout.distances is None else layout.distances.to_numpy()
    return Site(
        name=name,
        orders=orders,
        products=products,
        zones=zones,
        doors=doors,
        distances=pd.DataFrame(distances, zones.index, doors.index, dtype="float64"),
        receipts=None
        if receipts is None
        else receipts.filter(["product", "door", "pallets", "date"]),
        placements=placements,
        floor=layout.floor,
        notes=tuple(findings.notes),
        checksums=findings.checksums,
        missing=tuple(findings.missing),
        unit=unit,
    )


def _read_tables(
    sheets: Callable[[str], list[Sheet]], config: Config, findings: Findings
) -> tuple[dict[str, list[Table]], set[str]]:
    """The tables that have rows, and the names of those that could not be read."""
    tables: dict[str, list[Table]] = {name: [] for name in _ORDER}
    unread = set(_ORDER)
    for name in _ORDER:
        with findings.collecting():
            in_use = codes_in(tables, _KEYS.get(name, ()))
            found = [read_table(s, config.tables[name], findings, in_use) for s in sheets(name)]
            for table in filter(None, found):
                if name in ("orders", "receipts") and len(table.frame):
                    drop_unmoved(table)
                if len(table.frame):
                    tables[name].append(table)
            if None not in found:
                unread.remove(name)
    return tables, unread


def _placements(table: Table | None) -> pd.DataFrame | None:
    if table is None:
        return None
    table.reject_repeats("product", "zone")
    frame = table.frame.reindex(columns=["product", "zone", "locations", "extra_distance"])
    return frame.fillna({"extra_distance": 0.0}).reset_index(drop=True)


def _or_empty(frame: pd.DataFrame | None, key: str, **dtypes: str) -> pd.DataFrame:
    if frame is not None:
        return frame
    return pd.DataFrame(index=pd.Index([], dtype="str", name=key), columns=list(dtypes)).astype(
        dtypes
    )
