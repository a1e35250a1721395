"""A table on its way in: typed columns that still know their file, rows and headers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from slotting.reading.config import Options
from slotting.reading.findings import SHOWN, Findings, counted, listed, quoted, rows_listed


@dataclass
class Table:
    label: str
    frame: pd.DataFrame
    """Indexed by row number. An empty or unreadable cell is NaN."""
    headers: dict[str, str]
    """What the file calls each column."""
    options: Options
    findings: Findings

    def where(self, column: str, row: int | None = None) -> str:
        place = self.label if row is None else f"{self.label}, row {row}"
        return f"{place}, column {quoted(self.headers.get(column) or column)}"

    def note(self, text: str) -> None:
        self.findings.notes.append(f"{self.label}: {text}")

    def reject(
        self, bad: pd.Series | np.ndarray, column: str, problem: Callable[[int], str]
    ) -> None:
        """Record a problem, worded from its row number, for each of the first few bad rows."""
        if not bad.any():
            return
        rows = self.frame.index[np.asarray(bad)]
        problems = [f"{self.where(column, row)}: {problem(row)}" for row in rows[:SHOWN]]
        if len(rest := rows[SHOWN:]):
            problems[-1] += f" Likewise {rows_listed(rest[:SHOWN], len(rest))}."
        self.findings.problems.extend(problems)

    def leave_out(self, unwanted: pd.Series | np.ndarray, noun: str, why: str = "") -> None:
        if unwanted.any():
            rows = self.frame.index[np.asarray(unwanted)]
            self.frame = self.frame[~np.asarray(unwanted)]
            which = rows_listed(rows[:SHOWN], len(rows))
            self.note(f"left out {counted(len(rows), noun)}{why and ' ' + why} ({which}).")

    def reject_repeats(self, *keys: str) -> None:
        """Each key may have one row. Later ones are dropped, so that other checks can go on."""
        keyed = self.frame.dropna(subset=list(keys))[list(keys)]
        self.frame = self.frame.loc[keyed.index]
        repeats = keyed.duplicated()

        def problem(row: int) -> str:
            first = (keyed == keyed.loc[row]).all(axis=1).idxmax()
            return f"{listed(keyed.loc[row])} is also in row {first}. Keep one row for it."

        self.reject(repeats, keys[0], problem)
        self.frame = self.frame[~repeats]
