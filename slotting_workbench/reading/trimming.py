"""Drop the rows of an export that are no data, or no trip. Each is named in the notes."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from slotting.wording import listed, quoted
from slotting_workbench.reading.numbers import read_numbers
from slotting_workbench.reading.schema import Schema
from slotting_workbench.reading.table import Table
from slotting_workbench.reading.vocabulary import CANCELLED, TOTAL, YES, plain

_ROUNDING = 0.005  # a total of unrounded figures differs a little from the rounded ones' sum


def drop_furniture(table: Table, schema: Schema, in_use: Collection[str]) -> None:
    """Blank rows, repeated headers, rulers, totals and a footer."""
    frame = table.frame
    filled = sum((frame[name] != "").to_numpy().astype(np.int16) for name in frame)
    last = np.flatnonzero(filled).max(initial=-1)
    table.frame, filled = frame.iloc[: last + 1], np.asarray(filled)[: last + 1]
    footer = _footer(table.frame, schema, filled, in_use)
    table.leave_out(footer, "footer row")
    table.leave_out(filled[~footer] == 0, "blank row")
    if len(table.headers) > 1:
        table.leave_out(_rows_like(table.frame, table.headers), "repeated header")
        first = table.frame.iloc[:1].to_numpy().ravel()
        if len(first) and all(len(cell) > 1 and not cell.strip("-=") for cell in first):
            table.leave_out(np.arange(len(table.frame)) == 0, "row", "that underlines the header")
    if table.options.totals_row and len(table.frame) > 1:
        _drop_totals(table, schema, in_use)


def drop_unmoved(table: Table) -> None:
    """Orders or receipts that stand for no trip: cancellations, returns and zero lines."""
    unwanted = {
        "status": (*CANCELLED, *map(plain, table.options.leave_out)),
        "cancelled": (*YES, *CANCELLED),
    }
    for column, words in unwanted.items():
        if column in table.frame:
            marks = table.frame[column]
            hits = [mark for mark in marks.unique() if mark and plain(mark) in words]
            why = f"marked {listed(hits)} in {table.headers[column]!r}"
            table.leave_out(marks.isin(hits), "cancelled or returned line", why)
    if "status" in table.frame:
        if kept := [mark for mark in table.frame["status"].unique() if mark]:
            table.note(f"kept the lines with status {listed(kept)}.")
    elif table.options.leave_out:
        table.findings.problems.append(
            f"{table.label}: leave_out needs a status column. To name it, "
            f"""{table.options.advice('columns.status = "its header"')}."""
        )
    numbers = read_numbers(table.frame["quantity"])
    amounts = np.fmax(numbers.values("."), numbers.values(","))  # either way, the sign is the same
    table.leave_out(amounts < 0, "line", "with a negative quantity, as returns or cancellations")
    table.leave_out(amounts[~(amounts < 0)] == 0, "line", "with a quantity of zero")


def _rows_like(frame: pd.DataFrame, cells: dict[str, str]) -> np.ndarray:
    alike = np.ones(len(frame), bool)
    for name, cell in cells.items():
        if alike.any():
            alike &= (frame[name] == cell).to_numpy()
    return alike


def _footer(
    frame: pd.DataFrame, schema: Schema, filled: np.ndarray, in_use: Collection[str]
) -> np.ndarray:
    """Lone phrases such as 'Printed on 3 May' after the last row, set apart by a blank row."""
    footer = np.zeros(len(frame), bool)
    full = np.flatnonzero(filled > 1)
    if len(full) and full[-1] + 1 < len(frame):
        apart = np.logical_or.accumulate(filled[full[-1] + 1 :] == 0)
        tail = frame.iloc[full[-1] + 1 :].sum(axis=1)
        phrase = tail.str.contains(" ") & ~tail.isin(in_use)
        footer[full[-1] + 1 :] = apart & phrase.to_numpy()
    return footer


def _drop_totals(table: Table, schema: Schema, in_use: Collection[str]) -> None:
    frame = table.frame
    keys = [name for name in frame if schema[name].kind == "code" and schema[name].required]
    amounts = [name for name in frame if schema[name].kind == "number"]
    # A row that says 'Total' and lacks a code cannot be data, wherever it stands.
    lacking = np.logical_or.reduce([(frame[key] == "").to_numpy() for key in keys])
    if lacking.any():
        suspects = frame[lacking]
        labelled = np.logical_or.reduce([_says_total(suspects[name], in_use) for name in frame])
        coded = [(suspects[key] != "") & ~_says_total(suspects[key], in_use) for key in keys]
        lacking[lacking] = labelled & ~np.logical_or.reduce(coded)
        table.leave_out(lacking, "totals row")
        if lacking[-1] or len(table.frame) < 2:
            return
    # Any other last row must prove itself by adding up: a product may be called Total.
    frame = table.frame
    cells = frame.iloc[-1]
    codes = [cells[key] for key in keys if cells[key]]
    if codes and (not TOTAL.fullmatch(codes[0].strip(":* ")) or codes[0] in in_use):
        return
    numbers = [name for name in amounts if cells[name]]
    if any(_adds_up(frame[name]) for name in numbers):
        label = f"{quoted(codes[0])} " if codes else ""
        why = f"{label}that adds up the rows above; if it is data, "
        why += table.options.advice("totals_row = false")
        table.leave_out(np.arange(len(frame)) == len(frame) - 1, "totals row", why)
    elif codes and amounts:
        table.note(f"kept {quoted(codes[0])} in row {frame.index[-1]} as data: it is not the sum.")


def _says_total(text: pd.Series, in_use: Collection[str]) -> np.ndarray:
    words = [word for word in text.unique() if TOTAL.fullmatch(word.strip(":* "))]
    return text.isin([word for word in words if word not in in_use]).to_numpy()


def _adds_up(text: pd.Series) -> bool:
    numbers = read_numbers(text)
    point, comma = numbers.values("."), numbers.values(",")
    return any(
        np.isclose(np.nansum(values[:-1]), values[-1], rtol=_ROUNDING)
        for values in (
            np.where(np.isnan(point), comma, point),
            np.where(np.isnan(comma), point, comma),
        )
    )
