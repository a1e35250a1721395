"""The two ways to a checked `Site`: from files, and from frames."""

import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from slotting.site import Site
from slotting_workbench.reading.cells import Sheet
from slotting_workbench.reading.config import Config, read_config
from slotting_workbench.reading.findings import Findings, refusal
from slotting_workbench.reading.flows import join_lines
from slotting_workbench.reading.inventory import read_products
from slotting_workbench.reading.layout import read_layout
from slotting_workbench.reading.limits import check_limit
from slotting_workbench.reading.parsing import read_table
from slotting_workbench.reading.references import codes_in, match_layout, match_products
from slotting_workbench.reading.sources import find_sources
from slotting_workbench.reading.stored import Frame
from slotting_workbench.reading.table import Table
from slotting_workbench.reading.units import Rates

# A table comes after those that use its codes, which prove that a row called Total is data.
_ORDER = ("orders", "receipts", "stock", "placements", "products", "zones", "doors")
_KEYS = {"products": ("product",), "zones": ("zone", "current_zone"), "doors": ("door",)}


def read_site(path: str | os.PathLike[str] = "demo", *, partial: bool = False) -> Site:
    """Read a folder, a workbook, a site.toml or an order file; or demo, wepa, wepa-floor or
    three-orders.

    Raises one `InputError` that lists every problem. With `partial`, a site that has orders but
    lacks something else is returned for exploring, and `Site.missing` says what it needs.
    """
    site, findings = inspect_site(path)
    return _accepted(site, findings, str(path), partial)


def inspect_site(path: str | os.PathLike[str]) -> tuple[Site | None, Findings]:
    """The partial site, or None if it has problems, and all that there is to say about it."""
    findings = Findings()
    with findings.collecting():
        sources = find_sources(path, findings)
        if not findings.problems:  # with a faulty site.toml, the rest would be false alarms
            return _assemble(sources.name, sources.sheets, sources.config, findings), findings
    return None, findings


def make_site(
    *,
    orders: pd.DataFrame,
    products: pd.DataFrame | None = None,
    zones: pd.DataFrame | None = None,
    doors: pd.DataFrame | None = None,
    distances: pd.DataFrame | None = None,
    receipts: pd.DataFrame | None = None,
    placements: pd.DataFrame | None = None,
    stock: pd.DataFrame | None = None,
    floor: pd.DataFrame | None = None,
    name: str = "site",
    options: Mapping[str, Any] | None = None,
    partial: bool = False,
) -> Site:
    """Build a site from frames, with the checks of `read_site`. The frames are left as they are.

    `options` holds what a site.toml would, such as `{"orders": {"unit": "pallets"}}`.
    """
    frames = {
        "orders": orders,
        "products": products,
        "zones": zones,
        "doors": doors,
        "distances": distances,
        "receipts": receipts,
        "placements": placements,
        "stock": stock,
        "floor": floor,
    }

    def sheets(table: str) -> list[Sheet]:
        frame = frames[table]
        return [] if frame is None else [Frame(frame, table)]

    site, findings = None, Findings()
    with findings.collecting():
        config = read_config(options or {}, findings)
        if not findings.problems:
            site = _assemble(name, sheets, config, findings)
    return _accepted(site, findings, name, partial)


def _accepted(site: Site | None, findings: Findings, name: str, partial: bool) -> Site:
    problems = findings.problems + ([] if partial else findings.missing)
    if site is None or problems:
        raise refusal(name, problems)
    return site


def _assemble(
    name: str, sheets: Callable[[str], list[Sheet]], config: Config, findings: Findings
) -> Site | None:
    """The site as far as it is there, or None if `findings` has problems."""
    tables, unread = _read_tables(sheets, config, findings)
    single = {table: found[0] for table, found in tables.items() if found}
    layout = read_layout(single, sheets, config, unread, findings)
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
        receipts = receipts if receipts_unit == unit and len(receipts) else None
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
        receipts=receipts if receipts is not None and "door" in receipts else None,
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
            tables[name] = [table for table in found if table and len(table.frame)]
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
