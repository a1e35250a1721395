"""site.toml: names files, maps columns, and settles what the files leave open."""

import codecs
import math
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from slotting.errors import InputError
from slotting.wording import quoted
from slotting_workbench.reading.findings import Findings
from slotting_workbench.reading.schema import SCHEMAS
from slotting_workbench.reading.vocabulary import TABLES, UNITS

FORMAT_VERSION = 1
MARKS = ("wall", "aisle", "storage", "inbound", "outbound")


@dataclass(frozen=True)
class Options:
    """One section of site.toml, with the keys at the top of the file as defaults."""

    table: str
    file: tuple[str, ...] = ()
    sheet: tuple[str, ...] = ()
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    day_first: bool | None = None
    header_row: int | None = None
    totals_row: bool = True
    columns: Mapping[str, str | bool] = field(default_factory=dict)
    unit: str | None = None
    units_per_pallet: float | None = None
    leave_out: tuple[str, ...] = ()
    cell_size: float | None = None
    locations_per_cell: float = 1.0
    marks: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def advice(self, setting: str) -> str:
        return f"set {setting} under [{self.table}] in site.toml"


@dataclass(frozen=True)
class Config:
    name: str | None
    tables: dict[str, Options]


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f'site.toml: {error}. Write each setting as key = "value", in straight quotes, '
            "with / between folders."
        ) from error


def read_config(content: Mapping[str, Any], findings: Findings) -> Config:
    version = content.get("format_version", FORMAT_VERSION)
    if _is_count(version) and version > FORMAT_VERSION:
        raise InputError(
            f"site.toml has format_version {version}, and this slotting reads up to "
            f"{FORMAT_VERSION}. Upgrade slotting."
        )
    top = _checked(content, "site.toml", [*_SPELLING, "name", "format_version", *TABLES], findings)
    defaults = {key: top[key] for key in _SPELLING if key in top}
    tables = {}
    for table in TABLES:
        where = f"site.toml, [{table}]"
        section = _checked(top.get(table, {}), where, _keys(table), findings)
        for key in {"file", "sheet", "leave_out", *MARKS} & section.keys():
            section[key] = tuple(map(str, _as_list(section[key])))
        if "columns" in section:
            _map_columns(section, table, where, findings)
        marks = {key: section.pop(key) for key in MARKS if key in section}
        tables[table] = Options(table, marks=marks, **(defaults | section))
    return Config(top.get("name"), tables)


def _map_columns(section: dict[str, Any], table: str, where: str, findings: Findings) -> None:
    """Check the names. `pallets = "X"` is short for `quantity = "X"` with that unit."""
    known = [*SCHEMAS[table], *(UNITS if "quantity" in SCHEMAS[table] else ())]
    columns = {}
    for name, header in section["columns"].items():
        if name not in known:
            findings.problems.append(f"{where}: columns has {_unknown(name, known)}")
        elif name in UNITS:
            columns["quantity"], section["unit"] = header, section.get("unit", name)
        else:
            columns[name] = header
    section["columns"] = columns


def _checked(
    content: Mapping[str, Any], where: str, known: list[str], findings: Findings
) -> dict[str, Any]:
    good = {}
    for key, value in content.items():
        if key not in known:
            findings.problems.append(f"{where}: {_unknown(key, known)}")
        elif not _RULES[key][0](value):
            findings.problems.append(f"{where}: {key} must be {_RULES[key][1]}, not {value!r}.")
        else:
            good[key] = value
    return good


def _unknown(key: str, known: list[str]) -> str:
    close = get_close_matches(str(key).lower(), known, n=1)
    remedy = f"Did you mean {close[0]}?" if close else f"Use one of {', '.join(known)}."
    return f"an unknown key {quoted(key)}. {remedy}"


def _keys(table: str) -> list[str]:
    keys = ["file", "sheet", "encoding", "delimiter"]
    if table == "floor":
        return [*keys, "cell_size", "locations_per_cell", *MARKS]
    keys += ["decimal", "day_first", "header_row", "totals_row", "columns"]
    if "units_per_pallet" in SCHEMAS[table]:
        keys += ["unit", "units_per_pallet"]
    return [*keys, "leave_out"] if "status" in SCHEMAS[table] else keys


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _is_count(value: Any) -> bool:
    return type(value) is int and value >= 1


def _is_size(value: Any) -> bool:
    return type(value) in (int, float) and 0.001 <= value <= 1e9 and math.isfinite(value)


def _is_names(value: Any) -> bool:
    return all(
        type(item) in (str, int) and str(item).isprintable() and item != ""
        for item in _as_list(value)
    )


def _is_encoding(value: Any) -> bool:
    try:
        return bool("a".encode(codecs.lookup(value).name))
    except (LookupError, TypeError, ValueError):
        return False


def _is_delimiter(value: Any) -> bool:
    return type(value) is str and len(value) == 1 and value.isascii() and value not in '"\r\n\0'


def _is_mapping(value: Any) -> bool:
    return isinstance(value, Mapping) and all(
        item is False or isinstance(item, str) for item in value.values()
    )


_SPELLING = ("encoding", "delimiter", "decimal", "day_first")
_RULES: dict[str, tuple[Callable[[Any], bool], str]] = {
    "name": (lambda value: isinstance(value, str), "text"),
    "encoding": (_is_encoding, 'an encoding such as "utf-8" or "windows-1250"'),
    "delimiter": (_is_delimiter, 'one character, such as ";"'),
    "decimal": (lambda value: value in (".", ","), '"." or ","'),
    "unit": (lambda value: value in tuple(UNITS), '"pallets", "cases" or "pieces"'),
    "columns": (_is_mapping, 'like { product = "SKU", date = false }'),
    **dict.fromkeys(["format_version", "header_row"], (_is_count, "a whole number from 1")),
    **dict.fromkeys(["day_first", "totals_row"], (lambda v: type(v) is bool, "true or false")),
    **dict.fromkeys(
        ["units_per_pallet", "cell_size", "locations_per_cell"],
        (_is_size, "a number from 0.001 to 1,000,000,000"),
    ),
    **dict.fromkeys(
        ["file", "sheet", "leave_out", *MARKS], (_is_names, "a name or a list of names")
    ),
    **dict.fromkeys(TABLES, (lambda value: isinstance(value, Mapping), "a [section]")),
}
