"""From a sheet of text to a `Table`: find the header, drop what is no data, type the columns."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from slotting.reading.cells import Cells, Sheet
from slotting.reading.config import Options
from slotting.reading.dates import read_dates
from slotting.reading.findings import Findings, counted, listed, quoted
from slotting.reading.headers import Header, find_header, header_problems
from slotting.reading.limits import check_limit
from slotting.reading.matrix import find_matrix
from slotting.reading.numbers import Numbers, decimal_shown, read_numbers
from slotting.reading.schema import LARGEST, SCHEMAS, Column, Schema
from slotting.reading.table import Table
from slotting.reading.trimming import drop_furniture
from slotting.reading.vocabulary import plain

_MARK_NAMES = {".": "decimal point", ",": "decimal comma"}


def read_table(
    sheet: Sheet, options: Options, findings: Findings, in_use: Collection[str] = ()
) -> Table | None:
    """None if a needed column is not there. `in_use` holds codes that are never a totals row."""
    schema = SCHEMAS[options.table]
    if not any(map(any, sheet.top)):
        findings.notes.append(f"{sheet.label} is empty.")
        empty = {name: pd.Series(dtype="str") for name in schema if schema[name].required}
        return Table(sheet.label, pd.DataFrame(empty), {}, options, findings)
    header = find_header(sheet, schema, options)
    if options.table == "distances" and (matrix := find_matrix(sheet, header, options)):
        header, schema = matrix
    if problems := header_problems(sheet, header, options):
        findings.problems.extend(problems)
        return None
    positions = {name: header.positions[name] for name in schema if name in header.positions}
    cells = sheet.below(header.row + 1, list(positions.values()))
    check_limit(sheet.label, "rows", len(cells.text))
    findings.problems.extend(cells.problems)
    text = pd.DataFrame({name: cells.text[at] for name, at in positions.items()}, copy=False)
    headers = {name: header.names[at] for name, at in positions.items()}
    table = Table(sheet.label, text, headers, options, findings)
    first_note = len(findings.notes)
    drop_furniture(table, schema, in_use)
    findings.notes.insert(first_note, _description(sheet, header, table))
    _convert(table, schema, _typed(cells, positions, table), sheet.decimal)
    return table


def _typed(cells: Cells, positions: dict[str, int], table: Table) -> dict[str, np.ndarray]:
    if not cells.typed:
        return {}
    kept = cells.text.index.get_indexer(table.frame.index)
    return {name: cells.typed[at][kept] for name, at in positions.items()}


def _description(sheet: Sheet, header: Header, table: Table) -> str:
    rows = counted(len(table.frame), "row")
    parts = [f"{sheet.label}: {rows} of {table.options.table} ({sheet.form})"]
    if titles := [" ".join(filter(None, row)) for row in sheet.top[: header.row] if any(row)]:
        parts.append(f"header in row {header.row + 1}, below the title {listed(titles)}")
    renamed = [
        f"{quoted(original)} as {name}"
        for name, original in table.headers.items()
        if plain(original) not in (plain(name), "pallets", "") and not name.startswith("to ")
    ]
    if renamed:
        parts.append("read " + ", ".join(renamed))
    used = header.positions.values()
    if unused := [name for at, name in enumerate(header.names) if name and at not in used]:
        parts.append(f"did not use {listed(unused)}")
    return "; ".join(parts) + "."


def _convert(
    table: Table, schema: Schema, typed: dict[str, np.ndarray], usual_decimal: str | None
) -> None:
    text = table.frame
    numbers = {
        name: read_numbers(text[name], typed.get(name))
        for name in text
        if schema[name].kind == "number"
    }
    file_decimal = decimal_shown(list(numbers.values()))
    columns = {}
    for name in text:
        column, empty = schema[name], (text[name] == "").to_numpy()
        if column.required:
            table.reject(empty, name, lambda _: "empty. Fill it in, or delete the row.")
        elif empty.all():
            continue
        if column.kind == "number":
            decimal = table.options.decimal or decimal_shown([numbers[name]]) or file_decimal
            values = _numbers(table, name, numbers[name], decimal, usual_decimal)
            columns[name] = _in_range(table, name, column, values, empty)
        elif column.kind == "date":
            columns[name] = _dates(table, name, empty)
        else:
            columns[name] = _codes(text[name], empty)
    table.frame = pd.DataFrame(columns, index=text.index, copy=False)


def _codes(text: pd.Series, empty: np.ndarray) -> pd.Series:
    if text.str.startswith('="').any():  # how some exports keep Excel from eating zeros
        text = text.str.replace(r'^="(.+)"$', r"\1", regex=True)
    return text.mask(empty) if empty.any() else text


def _numbers(
    table: Table, name: str, numbers: Numbers, decimal: str | None, usual: str | None
) -> np.ndarray:
    text, ambiguous = table.frame[name], numbers.ambiguous()
    doubtful = text[ambiguous] if ambiguous.any() else None
    # In a comma-separated file a bare point is a decimal point; a quoted 1,234 proves nothing.
    if (
        doubtful is not None
        and decimal is None
        and (usual is None or doubtful.str.contains(",").any())
    ):
        row = doubtful.str.contains(",").idxmax()
        low, high = sorted(abs(numbers.values(mark)[text.index.get_loc(row)]) for mark in ".,")
        settings = 'decimal = "." or decimal = ","'
        table.findings.problems.append(
            f"{table.where(name, row)}: {quoted(text[row])} is {high:.0f} or about {low:.1f}, and "
            f"nothing in the file tells which. To say, {table.options.advice(settings)}."
        )
        return np.where(ambiguous, 1.0, numbers.values("."))
    decimal = decimal or "."
    values = numbers.values(decimal)
    if doubtful is not None:
        example = f"{quoted(doubtful.iloc[0])} is {values[ambiguous][0]:.15g}"
        table.note(f"{quoted(table.headers[name])} has a {_MARK_NAMES[decimal]}, so {example}.")
    elif decimal == "," and numbers.votes(","):
        table.note(f"{quoted(table.headers[name])} has a decimal comma.")
    other = numbers.values("," if decimal == "." else ".")

    def problem(row: int) -> str:
        if np.isnan(other[text.index.get_loc(row)]):
            return f"{quoted(text[row])} is not a finite number. Write one, without a unit."
        return (
            f"{quoted(text[row])} does not fit the {_MARK_NAMES[decimal]} that this column is "
            "read with. Write all numbers one way."
        )

    table.reject(np.isnan(values) & (text != "").to_numpy(), name, problem)
    return values


def _in_range(
    table: Table, name: str, column: Column, values: np.ndarray, empty: np.ndarray
) -> np.ndarray:
    text, low, high = table.frame[name], values < column.least, values > LARGEST
    bad = low | high | (column.whole & (values % 1 > 0))

    def problem(row: int) -> str:
        at = text.index.get_loc(row)
        least = "negative" if column.least == 0 else f"less than {column.least:,g}"
        what = least if low[at] else f"more than {LARGEST:,.0f}" if high[at] else "not whole"
        return f"{quoted(text[row])} is {what}. Correct it."

    table.reject(bad, name, problem)
    # A cell that was refused gets a harmless value, or it would be reported again as empty.
    return np.where(bad | (np.isnan(values) & ~empty), 1.0, values)


def _dates(table: Table, name: str, empty: np.ndarray) -> np.ndarray:
    text, options = table.frame[name], table.options
    dates = read_dates(text)
    day_first = dates.order_shown() if options.day_first is None else options.day_first
    ambiguous = dates.ambiguous()
    if day_first is None and ambiguous.any():
        doubtful = text[ambiguous]
        settings = "day_first = true or day_first = false"
        table.findings.problems.append(
            f"{table.where(name, doubtful.index[0])}: {quoted(doubtful.iloc[0])} may have the day "
            f"or the month first, and no date tells which. To say, {options.advice(settings)}."
        )
    elif ambiguous.any() or dates.order_shown() is not None:
        table.note(f"dates have the {'day' if day_first else 'month'} first.")
    values = dates.month_first if day_first is False else dates.day_first
    skip = options.advice(f"columns.{name} = false")
    table.reject(empty, name, lambda _: f"empty. Fill it in, or to do without dates, {skip}.")
    order = {None: "", True: " with the day first", False: " with the month first"}[day_first]
    table.reject(
        np.isnat(values) & ~empty,
        name,
        lambda row: f"{quoted(text[row])} is not a date{order}. Write it like 2025-12-31.",
    )
    return values
