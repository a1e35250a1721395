"""Turn pieces and cases into pallets. A quantity is never taken for pallets unless it says so."""

import numpy as np
import pandas as pd

from slotting.reading.findings import counted, listed, quoted
from slotting.reading.headers import unit_in
from slotting.reading.table import Table
from slotting.reading.vocabulary import UNITS, meaning

UNNAMED = "units"
_RATE_COLUMNS = {
    "pieces": ("pieces_per_pallet", "units_per_pallet"),
    "cases": ("cases_per_pallet", "units_per_pallet"),
    UNNAMED: ("units_per_pallet", "pieces_per_pallet"),
}


def stated_unit(table: Table, column: str) -> str | None:
    return table.options.unit or unit_in(table.headers[column])


def line_units(table: Table) -> dict[str, np.ndarray]:
    """The units of a table's quantities, each with the rows that it applies to."""
    frame, stated = table.frame, stated_unit(table, "quantity")
    if stated or "uom" not in frame:
        return {stated or UNNAMED: np.ones(len(frame), bool)}
    words = frame["uom"].fillna("")
    units = words.map({word: meaning(word, UNITS) or "" for word in words.unique()})
    setting = table.options.advice('unit = "pieces"')
    table.reject(
        (units == "") & ~words.duplicated(),
        "uom",
        lambda row: (
            f"{quoted(words[row])} is not pallets, cases or pieces. Correct it, or if all rows "
            f"have one unit, {setting}."
        ),
    )
    return {unit: (units == unit).to_numpy() for unit in units.unique() if unit}


class Rates:
    """Units per pallet: from the row itself, else from its product, else from site.toml."""

    def __init__(self, tables: list[Table]) -> None:
        """Earlier tables win where several give a product's rate."""
        self._known: dict[str, pd.Series] = {}
        for name in ("units_per_pallet", "pieces_per_pallet", "cases_per_pallet"):
            given = [t.frame[["product", name]].dropna() for t in tables if name in t.frame]
            if given:
                self._known[name] = pd.concat(given).groupby("product", sort=False)[name].first()
        defaults = (table.options.units_per_pallet for table in tables)
        self._default = next(filter(None, defaults), None)

    def to_pallets(
        self, table: Table, column: str, units: dict[str, np.ndarray]
    ) -> pd.Series | None:
        """The column in pallets, or None, with a word on what is missing."""
        amounts = table.frame[column]
        if list(units) in (["pallets"], []):
            return amounts
        rates = np.ones(len(amounts))
        for unit, rows in units.items():
            if unit != "pallets":
                rates[rows] = self._for(table, unit, mixed={"pieces", "cases"} <= units.keys())[
                    rows
                ]
        header, named = quoted(table.headers[column]), " and ".join(units)
        lacking = table.frame["product"][np.isnan(rates) & (amounts > 0)].dropna().unique()
        if not len(lacking):
            table.note(f"turned {header} from {named} into pallets, by the units per pallet.")
            return amounts / np.nan_to_num(rates, nan=1.0)
        options = table.options
        wanted = " and ".join(f"{unit}_per_pallet" for unit in units if unit != "pallets")
        advice = (
            f"Fill in {wanted if len(units) > 1 else 'units_per_pallet'} in the products table, "
            f"or {options.advice('units_per_pallet = ...')} for all products."
        )
        if UNNAMED in units:
            advice += f""" If they are pallets already, {options.advice('unit = "pallets"')}."""
        table.findings.missing.append(
            f"{table.where(column)} counts {named}, and the units per pallet are not known for "
            f"{counted(len(lacking), 'product')} ({listed(lacking[:3], len(lacking))}). {advice}"
        )
        return None

    def _for(self, table: Table, unit: str, mixed: bool) -> np.ndarray:
        """One rate cannot serve both cases and pieces: in a `mixed` table it is for pieces."""
        frame, specific = table.frame, mixed and unit == "cases"
        rates = pd.Series(np.nan, frame.index)
        for name in _RATE_COLUMNS[unit][: 1 if specific else None]:
            if name in frame:
                rates = rates.fillna(frame[name])
            if name in self._known:
                codes, products = pd.factorize(frame["product"], use_na_sentinel=False)
                known = self._known[name].reindex(products).to_numpy()[codes]
                rates = rates.fillna(pd.Series(known, frame.index))
        default = None if specific else table.options.units_per_pallet or self._default
        return (rates.fillna(default) if default else rates).to_numpy()
