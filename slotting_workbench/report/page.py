"""One self-contained page from the headline and the executed notebooks."""

import base64
import io
import platform
import re
import warnings
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from datetime import date
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import matplotlib as mpl
from matplotlib.figure import Figure
from nbconvert import HTMLExporter
from nbformat import NotebookNode
from PIL import Image

from slotting.site import Site
from slotting.wording import counted, distance_text, percent
from slotting_workbench.plots import plot_floors, use_style
from slotting_workbench.report.chapters import LAB_ONLY
from slotting_workbench.report.headline import Headline

FORMAT_VERSION = 1
_PIXELS_PER_INCH = 104
_PACKAGES = ("slotting", "numpy", "pandas", "scipy", "numba", "highspy", "papermill")
# Not widgets or scripts, which need the network, nor plain text, which is an object's repr.
_SHOWN = ("text/html", "text/markdown", "image/png", "image/jpeg", "image/svg+xml")


@dataclass(frozen=True, eq=False)
class Section:
    title: str
    file: str
    notebook: NotebookNode
    parameters: dict[str, Any]
    summary: str | None


def render_page(
    site: Site,
    headline: Headline | None,
    sections: Sequence[Section],
    figures: Mapping[str, Any],
    recipe: Mapping[str, Any],
) -> str:
    """`recipe` holds the `command` and the `settings` that repeat the report."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    templates.filters |= {"distance": distance_text, "percent": percent, "counted": counted}
    exporter = HTMLExporter(
        template_name="basic",
        exclude_input=True,
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        exclude_anchor_links=True,
    )
    return templates.get_template("page.html").render(
        format_version=FORMAT_VERSION,
        site=site,
        period=_period(site),
        headline=headline,
        maps=headline and _floor_maps(headline),
        sections=[(section, _body(section, exporter)) for section in sections],
        figures=figures,
        recipe=recipe,
        versions={"Python": platform.python_version()} | {p: version(p) for p in _PACKAGES},
        today=date.today(),
    )


def _period(site: Site) -> str | None:
    if "date" not in site.orders or site.orders["date"].isna().all():
        return None
    ends = site.orders["date"].agg(["min", "max"])
    return " to ".join(dict.fromkeys(f"{day.day} {day:%b %Y}" for day in ends))


def _floor_maps(headline: Headline) -> str:
    """A PNG in base64."""
    plans = {headline.baseline_name: headline.baseline, "Proposed": headline.plan.assignment}
    drawn = {name: plan for name, plan in plans.items() if plan is not None}
    image = io.BytesIO()
    with mpl.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        use_style()
        figure = plot_floors(headline.plan.site, drawn, Figure((9.2, 3.6)))
        figure.savefig(image, format="png", dpi=180)
    return base64.b64encode(image.getvalue()).decode()


def _body(section: Section, exporter: HTMLExporter) -> str:
    notebook = deepcopy(section.notebook)
    notebook.metadata.pop("widgets", None)
    notebook.cells = [c for c in notebook.cells if LAB_ONLY not in c.metadata.get("tags", [])]
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if _trimmed(output)]
    # In print, an empty cell would part a heading from its figure.
    notebook.cells = [c for c in notebook.cells if c.cell_type != "code" or c.outputs]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        page = exporter.from_notebook_node(notebook)[0]
    # The page sets the chapter's title itself, and its other headings go one level down.
    page = re.sub(r"<h1\b.*?</h1>", "", page, count=1, flags=re.DOTALL)
    return re.sub(r"<(/?)h([1-5])\b[^>]*>", lambda tag: f"<{tag[1]}h{int(tag[2]) + 1}>", page)


def _trimmed(output: NotebookNode) -> bool:
    """Drop what the page cannot show, and say whether anything is left."""
    output["data"] = {kind: data for kind, data in output.get("data", {}).items() if kind in _SHOWN}
    if "image/png" in output["data"]:
        output.metadata.setdefault("image/png", {"width": _page_width(output["data"]["image/png"])})
    return bool(output["data"])


def _page_width(png: str) -> int:
    """Pixels on the page, by the image's size in inches, so that all figures have one type size."""
    with Image.open(io.BytesIO(base64.b64decode(png))) as image:
        return round(image.width * _PIXELS_PER_INCH / image.info.get("dpi", [_PIXELS_PER_INCH])[0])
