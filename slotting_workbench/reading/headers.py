"""Find a table's header among its first rows, and tell which column is which."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from slotting.errors import InputError
from slotting.wording import listed
from slotting_workbench.reading.cells import Sheet
from slotting_workbench.reading.config import Options
from slotting_workbench.reading.schema import RANKS, Schema
from slotting_workbench.reading.vocabulary import UNITS, meaning, plain

_KNOWN = {name for ranks in RANKS.values() for name in ranks}
COUNTS = ("quantity", "inventory", "opening_stock")
_FILLERS = ("in", "en", "of", "de", "no", "number", "total")


@dataclass
class Header:
    row: int
    """Position in `Sheet.top`."""
    names: list[str]
    positions: dict[str, int] = field(default_factory=dict)
    absent: list[str] = field(default_factory=list)
    """Required or mapped columns that are not there."""


def known_headers(row: list[str]) -> int:
    return sum(plain(cell) in _KNOWN for cell in row[:100])


def unit_in(header: str) -> str | None:
    """The unit that a header names: PCS, 'Qty (pallets)', StockCases."""
    return next(filter(None, (meaning(word, UNITS) for word in _split(header))), None)


def find_header(sheet: Sheet, schema: Schema, options: Options) -> Header:
    """The first row that has every column needed, or else the row that comes closest."""
    rows = range(len(sheet.top))
    if options.header_row and sheet.has_titles:
        if options.header_row > len(sheet.top):
            raise InputError(
                f"{sheet.label}: header_row must be among its first {len(sheet.top)} rows. "
                "Correct it in site.toml."
            )
        rows = range(options.header_row - 1, options.header_row)
    best = Header(0, [], absent=[name for name, column in schema.items() if column.required])
    for row in rows:
        header = _match(row, sheet.top[row], schema, options)
        if (len(header.positions), any(header.names)) > (len(best.positions), any(best.names)):
            best = header
        # One known word may be a title, such as 'Product | all'. Look on for a fuller header.
        if not header.absent and len(header.positions) > 1:
            return header
    return best


def header_problems(sheet: Sheet, header: Header, options: Options) -> list[str]:
    where = f"{sheet.label}, row {header.row + 1}" if sheet.has_titles else sheet.label
    present = listed([name for name in header.names if name])
    problems = []
    for name in header.absent:
        mapped = options.columns.get(name)
        wanted = "pallets (or quantity)" if name == "quantity" else name
        if mapped:
            problem = f"no column {mapped!r} among {present}. Correct {name} in site.toml"
        else:
            problem = f"no {wanted} column among {present}. Give a column that name"
            if options.table != "assignment":
                problem += ", or " + options.advice(f'columns.{name} = "its header"')
        problems.append(f"{where}: {problem}.")
    words = [name.casefold() for name in header.names]
    problems += [
        f"{where}: two columns are called {header.names[at]!r}. Rename or remove one."
        for at in header.positions.values()
        if words.count(words[at]) > 1
    ]
    return problems


def _match(row: int, names: list[str], schema: Schema, options: Options) -> Header:
    header = Header(row, names)
    for name, wanted in options.columns.items():
        if isinstance(wanted, str):
            exact = [at for at, cell in enumerate(names) if cell == wanted.strip()]
            loose = [at for at, cell in enumerate(names) if plain(cell) == plain(wanted) != ""]
            if exact or loose:
                header.positions[name] = (exact or loose)[0]
    for name, column in schema.items():
        if name not in options.columns:
            ranked = [
                (rank, at)
                for at, cell in enumerate(names)
                if (rank := _rank(cell, name, column.words or name)) is not None
                and at not in header.positions.values()
            ]
            if ranked:
                header.positions[name] = min(ranked)[1]
        if name not in header.positions and (column.required or options.columns.get(name)):
            header.absent.append(name)
    return header


@lru_cache(maxsize=4096)
def _rank(cell: str, name: str, words: str) -> tuple[bool, int] | None:
    """How well a header fits a column: lower is better. A count in pallets beats any other."""
    spellings = [plain(cell), plain(re.sub(r"[(\[].*", "", cell))]
    if name in COUNTS:
        parts = [part for part in _split(cell) if plain(part) not in _FILLERS]
        spellings.append(plain("".join(parts)))
        spellings.append(plain("".join(part for part in parts if not meaning(part, UNITS))))
    ranks = [RANKS[words][word] for word in spellings if word in RANKS[words]]
    if not ranks:
        return None
    in_pallets = name in COUNTS and unit_in(cell) == "pallets"
    return not in_pallets, -1 if spellings[0] == plain(name) else ranks[0]


def _split(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
