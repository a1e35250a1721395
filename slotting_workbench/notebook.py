"""What a notebook needs to stand alone and to be a chapter of the report.

A notebook opens with a `# Title` and has one cell tagged `parameters`, with at least

    site_path = "demo"
    demand = "orders"
    seed = 0
    work = None
    results_dir = None

Each parameter with a plain value there can be set in the report's settings file, and a name means
the same in every notebook. The report hides code and anything printed, and keeps Markdown, figures
and what `finding`, `note` and `show_table` display. It skips a cell tagged `lab-only`.

The report sets `results_dir` to a scratch folder. Through it `proposed_plan` gives every notebook
the same plan, and `hand_over` takes tables and figures back. With None, the plan is solved on the
spot and nothing is written.
"""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd
from IPython.display import display

from slotting.errors import NoPlanError
from slotting.result import Result
from slotting.site import Site
from slotting.solving import solve
from slotting.wording import counted, percent, relative
from slotting_workbench.markup import as_text, paragraph, table_html
from slotting_workbench.report.exchange import Exchange

__all__ = [
    "counted",
    "finding",
    "hand_over",
    "note",
    "percent",
    "proposed_plan",
    "relative",
    "show_table",
]

Folder = str | os.PathLike[str] | None


def finding(text: str) -> None:
    """Show a conclusion. All of it is plain text, so users' names are safe in it."""
    _display(paragraph(text, "#0072B2", "finding"), text)


def note(text: str) -> None:
    """Show an aside, such as why a section is skipped and what it needs. Plain text."""
    _display(paragraph(text, "#C5CCD3", "note"), text)


def show_table(
    table: pd.DataFrame, formats: Mapping[str, str] | None = None, rows: int | None = 12
) -> None:
    """Show the first `rows` rows. A named index is shown; `formats` is like {"fill": "{:.0%}"}."""
    shown = _flat(table.iloc[:rows])
    more = f"The first {len(shown):,} of {len(table):,} rows." if len(shown) < len(table) else ""
    page = table_html(shown, formats, compact=False, caption=more)
    _display(page, as_text(shown, formats).to_string(index=False))


def proposed_plan(
    site: Site,
    results_dir: Folder = None,
    *,
    demand: str = "orders",
    seed: int = 0,
    work: float | None = None,
) -> Result:
    """The report's plan if it is for this site and these arguments; otherwise `solve`'s.

    Raises NoPlanError if there is none.
    """
    request = {"demand": demand, "seed": seed, "work": work}
    plan = None if results_dir is None else Exchange(results_dir).plan(site, request)
    plan = plan or solve(site, demand=demand, seed=seed, work=work)
    if not plan.feasible:
        raise NoPlanError(f"No plan ({plan.status}). {plan.message}")
    return plan


def hand_over(
    results_dir: Folder, sheets: Mapping[str, pd.DataFrame] | None = None, **figures: Any
) -> None:
    """Give the report tables for its workbook, by sheet name, and single numbers or sentences.

    A named index becomes a column, and `table.attrs["shares"]` lists columns to show as
    percentages. The headline shows `backtest_saving` (a share, or None) and `backtest_note`, and
    the contents show `summary`, the chapter's answer in a sentence. A figure named like a
    parameter of a later notebook is passed to it, unless the user has set that parameter.
    """
    if results_dir is None:
        return
    exchange = Exchange(results_dir)
    for name, table in (sheets or {}).items():
        exchange.add_sheet(name, _flat(table))
    exchange.add_figures(figures)


def _flat(table: pd.DataFrame) -> pd.DataFrame:
    named = any(name is not None for name in table.index.names)
    return table.reset_index(drop=not named).rename(columns=str)


def _display(page: str, text: str) -> None:
    display({"text/html": page, "text/plain": text}, raw=True)
