"""From a site to a folder with the page, the workbook, the plan and the executed notebooks."""

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from slotting.scoring import zone_fill
from slotting.site import Site
from slotting.solvers.run import Run
from slotting_workbench.report.chapters import Chapter
from slotting_workbench.report.exchange import Exchange, Store
from slotting_workbench.report.execute import execute
from slotting_workbench.report.headline import Headline
from slotting_workbench.report.options import COMMON, REQUEST, parameters_for, solve_plan
from slotting_workbench.report.page import Section, render_page
from slotting_workbench.report.publish import PAGE, WORKBOOK, publish, write_notebook
from slotting_workbench.report.sharing import offer_plan, offer_site
from slotting_workbench.report.workbook import write_workbook


def build_report(
    site: Site,
    chapters: Sequence[Chapter],
    settings: Mapping[str, Any],
    out: Path,
    cwd: Path,
    command: str,
) -> Headline | None:
    """Nothing in `out` is replaced until all has gone well. A partial site gets no headline."""
    out.mkdir(parents=True, exist_ok=True)
    # Inside `out`, so that a folder that cannot be written fails now, and files move in one step.
    with tempfile.TemporaryDirectory(prefix=".report-", dir=out) as scratch:
        finished = Path(scratch).resolve()
        store = Store(finished / "store")
        exchange, headline = Exchange(finished / "results").join(store), None
        offer_site(store, site, settings["site_path"])
        if not site.missing:
            plan = solve_plan(site, settings)
            offer_plan(
                store, plan, {name: settings[name] for name in REQUEST} | {"docks": "cheapest"}
            )
            plan.save(finished)
            headline = Headline.of(plan)
        sections = _run_chapters(chapters, settings, exchange, out, cwd)
        for section in sections:
            write_notebook(section.notebook, finished / section.file)
        figures = exchange.figures()
        own = {} if headline is None else _plan_sheets(headline)
        # A notebook's sheet never takes the place of the plan's: the workbook numbers a double.
        handed = {f"{name} " if name in own else name: t for name, t in exchange.sheets().items()}
        write_workbook(finished / WORKBOOK, own | handed)
        page = render_page(
            site, headline, sections, figures, {"command": command, "settings": settings}
        )
        (finished / PAGE).write_text(page, encoding="utf-8", errors="replace")
        publish(finished, out)
    return headline


def _run_chapters(
    chapters: Sequence[Chapter],
    settings: Mapping[str, Any],
    exchange: Exchange,
    out: Path,
    cwd: Path,
) -> list[Section]:
    sections, run = [], Run()
    for number, chapter in enumerate(chapters):
        run.stage = f"{chapter.path.name} ({number + 1} of {len(chapters)})"
        run.fraction = number / len(chapters)
        exchange.add_figures({"summary": None})
        given = parameters_for(chapter, settings, exchange.figures())
        notebook = execute(chapter, given | {"results_dir": str(exchange.folder)}, out, cwd, run)
        used = chapter.defaults | given
        own = {name: used[name] for name in used if name not in (*COMMON, "results_dir")}
        summary = exchange.figures()["summary"]
        sections.append(Section(chapter.title, chapter.path.name, notebook, own, summary))
    return sections


def _plan_sheets(headline: Headline) -> dict[str, pd.DataFrame]:
    plan = headline.plan
    fill = zone_fill(plan.site, plan.assignment).reset_index()
    fill.attrs["shares"] = ["fill"]
    return {"Assignment": plan.table.reset_index(), "Zone fill": fill, "Totals": headline.table()}
