"""A table on its way in: typed columns that still know their file, rows and headers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from slotting.wording import SHOWN, counted, quoted
from slotting_workbench.reading.config import Options
from slotting_workbench.reading.findings import Findings, rows_listed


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
        self, bad: pd.Series | np.ndarray, column: str, problem: str | Callable[[int], str]
    ) -> None:
        """Quote the first few bad cells, each with its problem, which may go by its position."""
        positions = np.flatnonzero(bad)
        rows = self.frame.index[positions]
        for at, row in zip(positions[:SHOWN], rows, strict=False):
            cell = self.frame[column].iloc[at]
            subject = quoted(cell) if isinstance(cell, str) and cell else "the cell"
            words = problem if isinstance(problem, str) else problem(at)
            self.findings.problems.append(f"{self.where(column, row)}: {subject} {words}")
        if len(rest := rows[SHOWN:]):
            self.findings.problems[-1] += f" Likewise {rows_listed(rest)}."

    def leave_out(self, unwanted: pd.Series | np.ndarray, noun: str, why: str = "") -> None:
        if unwanted.any():
            rows = self.frame.index[np.asarray(unwanted)]
            self.frame = self.frame[~np.asarray(unwanted)]
            what = f"{counted(len(rows), noun)} {why}".rstrip()
            self.note(f"left out {what} ({rows_listed(rows)}).")

    def reject_repeats(self, *keys: str) -> None:
        """Each key may have one row. Later ones are dropped, so that other checks can go on."""
        self.frame = self.frame.dropna(subset=list(keys))
        keyed = self.frame[list(keys)]
        repeats = keyed.duplicated()

        def problem(at: int) -> str:
            first = (keyed == keyed.iloc[at]).all(axis=1).idxmax()
            partner = "".join(f"with {quoted(code)} " for code in keyed.iloc[at, 1:])
            return f"{partner}is also in row {first}. Keep one row for it."

        self.reject(repeats, keys[0], problem)
        self.frame = self.frame[~repeats]
