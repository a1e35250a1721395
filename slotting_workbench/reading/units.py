"""Turn pieces and cases into pallets. A quantity is never taken for pallets unless it says so."""

import numpy as np
import pandas as pd

from slotting.wording import counted, listed, quoted
from slotting_workbench.reading.headers import COUNTS, unit_in
from slotting_workbench.reading.table import Table
from slotting_workbench.reading.vocabulary import UNITS, meaning

UNNAMED = "units"
_RATE_COLUMNS = {
    "pieces": ("pieces_per_pallet", "units_per_pallet"),
    "cases": ("cases_per_pallet", "units_per_pallet"),
    UNNAMED: ("units_per_pallet", "pieces_per_pallet"),
}


def stated_unit(table: Table, column: str) -> str | None:
    return table.options.unit or unit_in(table.headers[column])


def line_units(table: Table, column: str) -> dict[str, np.ndarray]:
    """The units of a table's quantities, each with the rows that it applies to."""
    frame, stated = table.frame, stated_unit(table, column)
    if stated or "uom" not in frame:
        return {stated or UNNAMED: np.ones(len(frame), bool)}
    words = frame["uom"].fillna("")
    units = words.map({word: meaning(word, UNITS) or "" for word in words.unique()})
    setting = table.options.advice('unit = "pieces"')
    table.reject(
        (units == "") & ~words.duplicated(),
        "uom",
        f"is not pallets, cases or pieces. Correct it, or if all rows have one unit, {setting}.",
    )
    return {unit: (units == unit).to_numpy() for unit in units.unique() if unit}


class Rates:
    """Units per pallet: from the row itself, else from its product, else from site.toml."""

    def __init__(self, tables: list[Table]) -> None:
        """Earlier tables win where several give a product's rate."""
        self._tables = tables
        self._counted = set().union(*map(_counted, tables))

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
                rates[rows] = self._for(table, unit)[rows]
        header, named = quoted(table.headers[column]), " and ".join(units)
        lacking = table.frame["product"][np.isnan(rates) & (amounts > 0)].dropna().unique()
        if not len(lacking):
            table.note(f"turned {header} from {named} into pallets, by the units per pallet.")
            return amounts / np.nan_to_num(rates, nan=1.0)
        options = table.options
        advice = (
            "Fill in units_per_pallet in the products table, or "
            f"{options.advice('units_per_pallet = ...')} for all products."
        )
        if len(self._counted) > 1:
            advice = "Fill in pieces_per_pallet and cases_per_pallet in the products table."
        if UNNAMED in units:
            advice += f""" If they are pallets already, {options.advice('unit = "pallets"')}."""
        table.findings.missing.append(
            f"{table.where(column)} counts {named}, and the units per pallet are not known for "
            f"{counted(len(lacking), 'product')} ({listed(lacking)}). {advice}"
        )
        return None

    def _for(self, table: Table, unit: str) -> np.ndarray:
        rates = pd.Series(np.nan, table.frame.index)
        codes, products = pd.factorize(table.frame["product"], use_na_sentinel=False)
        sources = [table, *self._tables]
        serving = [source for source in sources if self._serves(source, unit)]
        for name in _RATE_COLUMNS[unit]:
            if name in table.frame and (name != "units_per_pallet" or self._serves(table, unit)):
                rates = rates.fillna(table.frame[name])
            for source in serving if name == "units_per_pallet" else sources:
                if name in source.frame and rates.hasnans:
                    known = source.frame.groupby("product", sort=False)[name].first()
                    rates = rates.fillna(
                        pd.Series(known.reindex(products).array[codes], rates.index)
                    )
        default = next(filter(None, (s.options.units_per_pallet for s in serving)), np.nan)
        return rates.fillna(default).to_numpy()

    def _serves(self, source: Table, unit: str) -> bool:
        """One units_per_pallet cannot be for both cases and pieces. In doubt it is for pieces."""
        units = _counted(source) or self._counted
        return unit == UNNAMED or unit == ("pieces" if "pieces" in units else "cases")


def _counted(table: Table) -> set[str]:
    """Which of pieces and cases a table has."""
    units = {stated_unit(table, column) for column in COUNTS if column in table.headers}
    if "uom" in table.frame and None in units:
        units = {meaning(word, UNITS) for word in table.frame["uom"].dropna().unique()}
    return {unit for unit in ("pieces", "cases") if unit in units}
