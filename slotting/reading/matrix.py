"""Recognise distances laid out as a matrix, with a row for each zone and a column for each door."""

from slotting.reading.cells import Sheet
from slotting.reading.config import Options
from slotting.reading.headers import Header
from slotting.reading.schema import Column, Schema
from slotting.reading.vocabulary import HEADERS, plain

_INDEX_NAMES = ("", "unnamed0", "index")


def find_matrix(sheet: Sheet, as_list: Header, options: Options) -> tuple[Header, Schema] | None:
    """The matrix's header and columns: 'zone', and 'to DOOR' for each door. None for a list."""
    if "distance" in as_list.positions and len(as_list.positions) > 1:
        return None
    if {"zone", "door"} <= as_list.positions.keys() or options.columns.keys() - {"zone"}:
        return None
    # Title rows are short. The header lacks at most the corner cell.
    filled = [sum(map(bool, row)) for row in sheet.top]
    enough = max(2, max(filled) - (2 if max(filled) > 3 else 1))
    row = next((at for at, count in enumerate(filled) if count >= enough), None)
    if "zone" in as_list.positions and filled[as_list.row] > 2:
        row = as_list.row
    if options.header_row and sheet.has_titles:
        row = options.header_row - 1
    if row is None:
        return None
    names = sheet.top[row]
    if row == as_list.row and "zone" in as_list.positions:
        corner = as_list.positions["zone"]
    else:
        corner = _corner(names, sheet.top[row + 1 :])
    doors = {f"to {name}": at for at, name in enumerate(names) if name and at > corner}
    schema = {"zone": Column("code", required=True)}
    schema |= dict.fromkeys(doors, Column("number", required=True))
    return (Header(row, names, {"zone": corner, **doors}), schema) if doors else None


def _corner(names: list[str], below: list[list[str]]) -> int:
    """The column of zone codes: the last without a name of its own, or else the first."""
    named = next((at for at, name in enumerate(names) if plain(name) not in _INDEX_NAMES), 0)
    if named == 0 or plain(names[named]) in HEADERS["door"]:
        return named
    before_is_empty = below and not any(row[named - 1 : named] != [""] for row in below if row)
    return named if before_is_empty else named - 1
