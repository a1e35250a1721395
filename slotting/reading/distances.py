"""The zones-by-doors matrix, from a list, a matrix or coordinates."""

from dataclasses import replace

import numpy as np
import pandas as pd

from slotting.reading.codes import is_in, loose, match_codes
from slotting.reading.findings import SHOWN, counted, listed
from slotting.reading.table import Table


def from_table(
    table: Table, zones: pd.Index, doors: pd.Index, homes: tuple[str, str]
) -> pd.DataFrame:
    """`homes` names the files that list the zones and the doors."""
    problems_before = len(table.findings.problems)
    if "door" not in table.frame:
        table = _as_list(table, zones, doors)
    match_codes(table, "zone", zones, "zone", homes[0])
    match_codes(table, "door", doors, "door", homes[1])
    given = table.frame.dropna(subset=["zone", "door"])
    row, column = zones.get_indexer(given["zone"]), doors.get_indexer(given["door"])
    repeated = pd.Index(row * len(doors) + column).duplicated()
    table.findings.problems.extend(
        f"{table.label}, row {number}: a second distance from zone {zone!r} to door {door!r}. "
        "Keep one."
        for number, zone, door in given[repeated][["zone", "door"]][:SHOWN].itertuples()
    )
    matrix = np.full((len(zones), len(doors)), np.nan)
    matrix[row, column] = given["distance"].fillna(0.0)  # an empty cell is already reported
    gaps = np.isnan(matrix)
    lacking = np.flatnonzero(gaps.any(axis=1))
    # A misspelt code is already reported, and leaves a gap that needs no second word.
    if len(table.findings.problems) == problems_before or gaps.sum() > len(table.frame) - len(
        given
    ):
        table.findings.problems.extend(
            f"{table.label}: no distance from zone {zones[at]!r} to door "
            f"{listed(doors[gaps[at]])}. Add it: every zone needs one to every door."
            for at in lacking[:SHOWN]
        )
        if len(lacking) > SHOWN:
            table.findings.problems[-1] += (
                f" Likewise {counted(len(lacking) - SHOWN, 'more zone')}."
            )
    return pd.DataFrame(matrix, zones, doors)


def from_coordinates(zones: Table, doors: Table) -> pd.DataFrame | None:
    if not all(axis in table.frame for table in (zones, doors) for axis in "xy"):
        zones.findings.missing.append(
            f"No distances. Add distances.csv with zone, door and distance, give {zones.label} and "
            f"{doors.label} an x and a y, or draw the hall in floor.csv."
        )
        return None
    for table in (zones, doors):
        for axis in "xy":
            empty = table.frame[axis].isna()
            table.reject(empty, axis, lambda _: "empty. Fill it in, or add a distances table.")
    zones.findings.notes.append("Distances are rectilinear, from the x and y of zones and doors.")
    offsets = zones.frame[["x", "y"]].to_numpy()[:, None] - doors.frame[["x", "y"]].to_numpy()
    return pd.DataFrame(np.abs(offsets).sum(axis=2), zones.frame["zone"], doors.frame["door"])


def _as_list(table: Table, zones: pd.Index, doors: pd.Index) -> Table:
    """A matrix as rows of zone, door and distance, whichever way round it was."""
    wide = table.frame.rename(
        columns=lambda name: name.removeprefix("to ") if name != "zone" else ""
    )
    long = wide.melt(id_vars="", var_name="door", value_name="distance", ignore_index=False)
    long = long.rename(columns={"": "zone"}).astype({"door": "str"})
    down = loose(pd.Index(table.frame["zone"].dropna()))
    turned = is_in(down, loose(doors)).sum() > is_in(down, loose(zones)).sum()
    if turned:
        long = long.rename(columns={"zone": "door", "door": "zone"})
    table.note(f"a matrix with a row for each {'door' if turned else 'zone'}.")
    return replace(table, frame=long, headers={})
