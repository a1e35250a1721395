"""From a sheet of text to a `Table`: find the header, drop what is no data, type the columns."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from slotting.wording import counted, listed, quoted
from slotting_workbench.reading.cells import Cells, Sheet
from slotting_workbench.reading.config import Options
from slotting_workbench.reading.dates import read_dates
from slotting_workbench.reading.findings import Findings, Reading
from slotting_workbench.reading.headers import Header, find_header, header_problems, with_rates
from slotting_workbench.reading.limits import check_limit
from slotting_workbench.reading.numbers import decimal_shown, in_range, read_numbers, settle_numbers
from slotting_workbench.reading.schema import SCHEMAS, Schema
from slotting_workbench.reading.table import Table
from slotting_workbench.reading.trimming import drop_furniture, drop_unmoved
from slotting_workbench.reading.vocabulary import plain


def read_table(
    sheet: Sheet,
    options: Options,
    findings: Findings,
    in_use: Collection[str] = (),
    matrix: tuple[Header, Schema] | None = None,
    borrowed: bool = False,
) -> Table | None:
    """None if a needed column is not there. `in_use` holds codes that are never a totals row."""
    schema = SCHEMAS[options.table]
    if not any(map(any, sheet.top)):
        findings.notes.append(f"{sheet.label} is empty.")
        empty = {name: pd.Series(dtype="str") for name in schema if schema[name].required}
        return Table(sheet.label, pd.DataFrame(empty), {}, options, findings)
    header, schema = matrix or (find_header(sheet, schema, options), schema)
    schema = with_rates(schema, header)
    if not matrix:
        findings.readings.append(_reading(sheet, header, options.table))
    if problems := header_problems(sheet, header, options, schema):
        findings.problems.extend(problems)
        return None
    positions = {name: header.positions[name] for name in schema if name in header.positions}
    cells = sheet.below(header.row + 1, list(positions.values()))
    check_limit(sheet.label, "rows", len(cells.text))
    spilled = (
        f"{sheet.label}, row {row}: more cells than the header has. Put quotes around a cell that "
        "holds the separator, or name the extra column."
        for row in cells.overfull
    )
    findings.add_problems(spilled, len(cells.overfull), "row")
    text = pd.DataFrame({name: cells.text[at] for name, at in positions.items()}, copy=False)
    headers = {name: header.names[at] for name, at in positions.items()}
    table = Table(sheet.label, text, headers, options, findings)
    if borrowed:
        table.is_borrowed = True
        if options.table == "bins":
            table.frame = text[text["bin"] != ""].drop_duplicates("bin", keep="last")
    first_note = len(findings.notes)
    drop_furniture(table, schema, in_use)
    findings.notes.insert(first_note, _description(sheet, header, table))
    if "status" in schema:  # before the checks: a line that never left may well lack a date
        drop_unmoved(table)
    _convert(table, schema, _typed(cells, positions, table), sheet.decimal)
    return table


def _reading(sheet: Sheet, header: Header, table: str) -> Reading:
    taken = {name: header.names[at] for name, at in header.positions.items()}
    columns = {name: taken.get(name) for name in SCHEMAS[table]}
    sample = sheet.first_rows(header.row)[:3]
    return Reading(table, sheet.file or sheet.label, sheet.label, header.names, columns, sample)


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
            table.reject(empty, name, "is empty. Fill it in, or delete the row.")
        elif empty.all():
            continue
        if column.kind == "number":
            decimal = table.options.decimal or decimal_shown([numbers[name]]) or file_decimal
            values = settle_numbers(table, name, numbers[name], decimal, usual_decimal)
            columns[name] = in_range(table, name, column, values)
        elif column.kind == "date":
            columns[name] = read_dates(table, name)
        else:
            columns[name] = _codes(text[name], empty)
    table.frame = pd.DataFrame(columns, index=text.index, copy=False)


def _codes(text: pd.Series, empty: np.ndarray) -> pd.Series:
    if text.str.startswith('="').any():  # how some exports keep Excel from eating zeros
        text = text.str.replace(r'^="(.+)"$', r"\1", regex=True)
    return text.mask(empty) if empty.any() else text
