"""The two ways to a checked `Site`: from files, and from frames."""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from slotting.reading.assembly import assemble
from slotting.reading.cells import Sheet
from slotting.reading.config import read_config
from slotting.reading.findings import Findings, refusal
from slotting.reading.sources import find_sources
from slotting.reading.stored import Frame
from slotting.site import Site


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
            return assemble(sources.name, sources.sheets, sources.config, findings), findings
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
            site = assemble(name, sheets, config, findings)
    return _accepted(site, findings, name, partial)


def _accepted(site: Site | None, findings: Findings, name: str, partial: bool) -> Site:
    problems = findings.problems + ([] if partial else findings.missing)
    if site is None or problems:
        raise refusal(name, problems)
    return site
