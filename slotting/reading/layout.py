"""Zones, doors and the distances between them, from tables, a drawing or both."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from slotting.reading.cells import Sheet
from slotting.reading.codes import match_codes
from slotting.reading.config import Options
from slotting.reading.distances import from_coordinates, from_table
from slotting.reading.findings import Findings, counted, listed, quoted
from slotting.reading.limits import check_limit
from slotting.reading.table import Table
from slotting.reading.vocabulary import KINDS, meaning
from slotting.site import Floor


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
    floor: Sheet | None,
    options: Options,
    unread: set[str],
    findings: Findings,
) -> Layout:
    """`unread` holds the tables that exist but failed, about which nothing more is to be said."""
    zones, doors, distances = (tables.get(name) for name in ("zones", "doors", "distances"))
    layout = Layout()
    if zones:
        layout.zones, layout.zones_home = _keyed(zones, "zone"), zones.label
    if doors:
        _read_kinds(doors)
        layout.doors, layout.doors_home = _keyed(doors, "door"), doors.label
    if floor:
        drawn = None
        with findings.collecting():
            drawn = _draw(layout, floor, options, zones, doors, distances is None, findings)
        if drawn is None:
            return layout
    elif "floor" in unread:
        return layout
    if layout.zones is None and "zones" not in unread:
        findings.missing.append(
            "No zones. Add zones.csv with zone and capacity (in locations), or draw the hall in "
            "floor.csv."
        )
    if layout.doors is None and "doors" not in unread:
        findings.missing.append(
            "No doors. Add doors.csv with door and kind (inbound or outbound), or draw the hall in "
            "floor.csv."
        )
    if zones and not floor:
        _check_capacity(zones, layout)
    if layout.doors is not None and layout.doors["kind"].notna().all():
        findings.missing.extend(
            f"{layout.doors_home}: no {kind} door. Add one; a door used both ways gets two names."
            for kind in KINDS
            if not (layout.doors["kind"] == kind).any()
        )
    if layout.zones is not None and layout.doors is not None:
        if distances:
            homes = layout.zones_home, layout.doors_home
            layout.distances = from_table(distances, layout.zones.index, layout.doors.index, homes)
        elif zones and doors and not floor and "distances" not in unread:
            layout.distances = from_coordinates(zones, doors)
    elif (
        not distances
        and "distances" not in unread
        and not (zones or doors or unread & {"zones", "doors"})
    ):
        findings.missing.append(
            "No distances. Add distances.csv with zone, door and distance, give the zones and "
            "doors an x and a y, or draw the hall in floor.csv."
        )
    layout.zones = _whole_columns(layout.zones, zones)
    layout.doors = _whole_columns(layout.doors, doors)
    return layout


def _keyed(table: Table, key: str) -> pd.DataFrame:
    check_limit(table.label, f"{key}s", len(table.frame))
    table.reject_repeats(key)
    return table.frame.set_index(key)


def _read_kinds(doors: Table) -> None:
    words = doors.frame["kind"]
    kinds = words.map(lambda word: meaning(word, KINDS), na_action="ignore").astype("str")
    doors.reject(
        kinds.isna() & words.notna(),
        "kind",
        lambda row: f"{quoted(words[row])} is no kind of door. Write inbound or outbound.",
    )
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
        zones.reject(empty, "capacity", lambda _: "empty. Fill in the number of locations.")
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
    measure: bool,
    findings: Findings,
) -> Floor:
    """Fill in the layout from a drawing. The tables' capacities and distances go before it."""
    # Imported here: scipy's image and graph routines take longer to load than most sites.
    from slotting.reading.drawing import read_drawing
    from slotting.reading.driving import driving_distances, outlines

    listed_doors = {} if layout.doors is None else layout.doors["kind"].dropna().to_dict()
    drawing = read_drawing(sheet, options, listed_doors)
    areas = outlines(drawing.zone, drawing.zones, drawing.cell_size)
    capacity = np.floor(areas.pop("cells") * options.locations_per_cell + 1e-9)
    if zones:
        match_codes(zones, "zone", drawing.zones, "zone", sheet.label)
        given = _keyed(zones, "zone").get("capacity", pd.Series(dtype=float))
        capacity = given.reindex(drawing.zones).fillna(capacity)
    if doors:
        match_codes(
            replace(doors, frame=doors.frame.copy()),
            "door",
            drawing.kinds.index,
            "door",
            sheet.label,
        )
    areas.insert(0, "capacity", capacity.astype("int64"))
    gates = outlines(drawing.door, drawing.kinds.index, drawing.cell_size)[["x", "y"]]
    gates.insert(0, "kind", drawing.kinds)
    layout.zones, layout.doors = areas.rename_axis("zone"), gates.rename_axis("door")
    layout.zones_home = layout.doors_home = sheet.label
    layout.floor = Floor(drawing.zone, drawing.wall, float(drawing.cell_size))
    if measure and len(gates):
        layout.distances = driving_distances(drawing, findings)
    rows, columns = drawing.zone.shape
    findings.notes.append(
        f"{sheet.label}: a floor of {rows:,} by {columns:,} cells of {drawing.cell_size:g} "
        f"({sheet.form}), with {counted(len(areas), 'zone')} ({listed(areas.index)}) and "
        f"{counted(len(gates), 'door')}; a cell holds {options.locations_per_cell:g} in locations"
        + (f", unless {zones.label} gives a capacity" if zones else "")
        + ("; distances are driven along the aisles." if measure else ".")
    )
    return layout.floor
