"""Zones, doors and the distances between them, from tables, a drawing or both."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from slotting.errors import InputError
from slotting.site import Floor
from slotting.wording import counted, listed
from slotting_workbench.reading.cells import Sheet
from slotting_workbench.reading.codes import match_codes
from slotting_workbench.reading.config import Config, Options
from slotting_workbench.reading.distances import Axes, from_coordinates, read_distances
from slotting_workbench.reading.findings import Findings
from slotting_workbench.reading.floor import Drawing, driving_distances, outlines, read_drawing
from slotting_workbench.reading.limits import check_limit
from slotting_workbench.reading.table import Table
from slotting_workbench.reading.vocabulary import KINDS, meaning


@dataclass
class Layout:
    """A part is None while it is not known."""

    zones: pd.DataFrame | None = None
    doors: pd.DataFrame | None = None
    distances: pd.DataFrame | None = None
    floor: Floor | None = None
    zones_home: str = "the zones"
    doors_home: str = "the doors"


def read_layout(
    tables: dict[str, Table],
    sheets: Callable[[str], list[Sheet]],
    config: Config,
    unread: set[str],
    findings: Findings,
) -> Layout:
    """`unread` holds the tables that exist but failed, about which nothing more is to be said."""
    zones, doors = tables.get("zones"), tables.get("doors")
    layout, drawing = Layout(), None
    if zones:
        layout.zones, layout.zones_home = _keyed(zones, "zone"), zones.label
    if doors:
        _read_kinds(doors)
        layout.doors, layout.doors_home = _keyed(doors, "door"), doors.label
    try:
        for sheet in sheets("floor"):
            drawing = _draw(layout, sheet, config.tables["floor"], zones, doors, findings)
    except InputError as error:
        findings.problems.append(str(error))
        return Layout()
    if zones and not drawing:
        _check_capacity(zones, layout)
    _ask_for_parts(layout, unread, findings)
    with findings.collecting():
        known = None
        if layout.zones is not None and layout.doors is not None:
            homes = layout.zones_home, layout.doors_home
            known = Axes(layout.zones.index, layout.doors.index, *homes)
        problems_before = len(findings.problems)
        for sheet in sheets("distances"):
            layout.distances = read_distances(sheet, config.tables["distances"], known, findings)
        if layout.distances is None and len(findings.problems) == problems_before:
            if drawing:
                layout.distances = driving_distances(drawing, findings)
            elif zones and doors:
                layout.distances = from_coordinates(zones, doors)
    if not drawing:
        layout.zones = _whole_columns(layout.zones, zones)
        layout.doors = _whole_columns(layout.doors, doors)
    return layout


def _ask_for_parts(layout: Layout, unread: set[str], findings: Findings) -> None:
    for name, frame, columns in (
        ("zones", layout.zones, "zone, capacity (in locations)"),
        ("doors", layout.doors, "door, kind (inbound or outbound)"),
    ):
        if frame is None and name not in unread:
            findings.missing.append(
                f"No {name}. Draw the hall in floor.csv, or fill in {name}.csv with {columns} and, "
                "unless you have a table of distances, x and y."
            )
    if layout.doors is not None and layout.doors["kind"].notna().all():
        findings.missing.extend(
            f"{layout.doors_home}: no {kind} door. Add one; a door used both ways gets two names."
            for kind in KINDS
            if not (layout.doors["kind"] == kind).any()
        )


def _keyed(table: Table, key: str) -> pd.DataFrame:
    check_limit(table.label, f"{key}s", len(table.frame))
    table.reject_repeats(key)
    return table.frame.set_index(key)


def _read_kinds(doors: Table) -> None:
    words = doors.frame["kind"]
    kinds = words.map(lambda word: meaning(word, KINDS), na_action="ignore").astype("str")
    problem = "is no kind of door. Write inbound or outbound."
    doors.reject(kinds.isna() & words.notna(), "kind", problem)
    doors.frame["kind"] = kinds


def _check_capacity(zones: Table, layout: Layout) -> None:
    assert layout.zones is not None
    if "capacity" not in zones.frame:
        setting = zones.options.advice('columns.capacity = "its header"')
        zones.findings.missing.append(
            f"{zones.label}: no capacity. Fill in a capacity column with each zone's number of "
            f"locations, or {setting}."
        )
        layout.zones.insert(0, "capacity", 0)
    else:
        empty = zones.frame["capacity"].isna()
        zones.reject(empty, "capacity", "is empty. Fill in the number of locations.")
    layout.zones["capacity"] = layout.zones["capacity"].fillna(0).astype("int64")


def _whole_columns(frame: pd.DataFrame | None, table: Table | None) -> pd.DataFrame | None:
    """Positions are of use to a map only if every row has one."""
    if frame is None or table is None:
        return frame
    for pair in (["x", "y"], ["width", "depth"]):
        given = frame.filter(pair)
        if given.shape[1] == 1 or given.isna().any(axis=None):
            table.note(f"did not use {' and '.join(pair)}, which are not filled in for every row.")
            frame = frame.drop(columns=given.columns)
    return frame


def _draw(
    layout: Layout,
    sheet: Sheet,
    options: Options,
    zones: Table | None,
    doors: Table | None,
    findings: Findings,
) -> Drawing:
    """Fill in the layout from a drawing. The tables' capacities go before its own."""
    listed_doors = {} if layout.doors is None else layout.doors["kind"].dropna().to_dict()
    drawing = read_drawing(sheet, options, listed_doors)
    areas = outlines(drawing.zone, drawing.zones, drawing.cell_size)
    capacity = np.floor(areas.pop("cells") * options.locations_per_cell + 1e-9)
    if zones:
        match_codes(zones, "zone", drawing.zones, "zone", sheet.label)
        given = _keyed(zones, "zone").get("capacity", pd.Series(dtype=float))
        capacity = given.reindex(drawing.zones).fillna(capacity)
    if doors:
        match_codes(doors, "door", drawing.kinds.index, "door", sheet.label)
    areas.insert(0, "capacity", capacity.astype("int64"))
    gates = outlines(drawing.door, drawing.kinds.index, drawing.cell_size)[["x", "y"]]
    gates.insert(0, "kind", drawing.kinds)
    layout.zones, layout.doors = areas.rename_axis("zone"), gates.rename_axis("door")
    layout.zones_home = layout.doors_home = sheet.label
    layout.floor = Floor(drawing.zone, drawing.wall, float(drawing.cell_size))
    rows, columns = drawing.zone.shape
    findings.notes.append(
        f"{sheet.label}: a floor of {rows:,} by {columns:,} cells of {drawing.cell_size:g} "
        f"({sheet.form}), with {counted(len(areas), 'zone')} ({listed(areas.index)}) and "
        f"{counted(len(gates), 'door')}; a cell holds {options.locations_per_cell:g} in locations"
        + (f", unless {zones.label} gives a capacity" if zones else "")
        + "."
    )
    return drawing
