"""Check an assignment of products to zones against a site."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from slotting.errors import InputError
from slotting.output import unguard
from slotting.reading.cells import Sheet
from slotting.reading.codes import is_in, match_codes
from slotting.reading.config import Options
from slotting.reading.delimited import Delimited
from slotting.reading.files import Files
from slotting.reading.findings import Findings, counted, listed, refusal
from slotting.reading.parsing import read_table
from slotting.reading.stored import Frame
from slotting.site import Site

_OPTIONS = Options("assignment")


def read_assignment(path: str | os.PathLike[str], site: Site) -> pd.Series:
    """Each product's zone, in the order of `site.products`, from a table of product and zone.

    The file may be an assignment.csv, a report's workbook, or any table that `read_site` takes.
    """
    file = Path(path)
    return _checked(Files(file.parent, Findings()).sheets(file, _OPTIONS)[0], site)


def align_assignment(assignment: pd.Series | Mapping[Any, Any], site: Site) -> pd.Series:
    """The same from a Series or dictionary of zones by product."""
    if not isinstance(assignment, pd.Series | Mapping):
        raise InputError(
            "An assignment must be a Series or dictionary of zones by product, not "
            f"{type(assignment).__name__}. For a result, pass its assignment."
        )
    zones = (
        assignment
        if isinstance(assignment, pd.Series)
        else pd.Series(dict(assignment), dtype=object)
    )
    if (
        zones.dtype == "str"
        and zones.index.equals(site.products.index)
        and is_in(zones, site.zones.index).all()
    ):
        return zones.set_axis(site.products.index).rename("zone")
    table = pd.DataFrame({"product": zones.index.to_flat_index(), "zone": zones.array})
    return _checked(Frame(table, "The assignment"), site)


def _checked(sheet: Sheet, site: Site) -> pd.Series:
    findings, products = Findings(), site.products.index
    table = read_table(sheet, _OPTIONS, findings, products)
    if table is None:
        raise refusal(sheet.label, findings.problems)
    if isinstance(sheet, Delimited):
        table.frame = table.frame.assign(
            **{name: unguard(table.frame[name]) for name in table.frame}
        )
    match_codes(table, "product", products, "product", "the site")
    match_codes(table, "zone", site.zones.index, "zone", "the site")
    table.reject_repeats("product")
    absent = products[~is_in(products, table.frame["product"])]
    if len(absent):
        findings.problems.append(
            f"{sheet.label}: no zone for {counted(len(absent), 'product')} "
            f"({listed(absent)}). Add a row for each."
        )
    if findings.problems:
        raise refusal(sheet.label, findings.problems)
    return table.frame.set_index("product")["zone"].reindex(products)
