"""What the widgets are made of. Users' text reaches the page only through these, escaped."""

import html
import io
from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as ui
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from slotting.plots.style import BLUE

_CELL = "padding:0 0.7em;line-height:1.75;white-space:nowrap;overflow:hidden;text-overflow:ellipsis"
_RULE = "border-bottom:1px solid var(--jp-border-color2,#E0E0E0)"


class Panel(ui.VBox):
    def __repr__(self) -> str:
        # A notebook stores this text, and a box would spell out all its children in it.
        return f"{type(self).__name__} (live in JupyterLab)"


def row(*children: ui.Widget, **layout: str) -> ui.Box:
    """Side by side, wrapping in a narrow window."""
    return ui.Box(children, layout={"flex_flow": "row wrap", **layout})


def button(label: str, action: Callable[[], Any], tooltip: str = "") -> ui.Button:
    made = ui.Button(description=label, tooltip=tooltip, layout={"width": "auto"})
    made.on_click(lambda _: action())
    return made


def paragraph(text: str, colour: str = BLUE) -> str:
    style = f"border-left:3px solid {colour};padding:0 0.7em;margin:0.25em 0;line-height:1.45"
    return f'<p class="mathjax_ignore" style="{style}">{html.escape(text)}</p>'


def table_html(table: pd.DataFrame, formats: Mapping[str, str] | None = None) -> str:
    """The columns, not the index. `formats` is like {"fill": "{:.0%}"}."""
    patterns = [(formats or {}).get(name) or usual_format(column) for name, column in table.items()]
    sides = ["right" if kind.kind in "iuf" else "left" for kind in table.dtypes]

    def line(tag: str, texts: Any) -> str:
        cells = (
            f'<{tag} style="text-align:{side};max-width:24em;{_CELL}">{html.escape(text)}</{tag}>'
            for text, side in zip(texts, sides, strict=True)
        )
        return f'<tr style="{_RULE}">{"".join(cells)}</tr>'

    head = line("th", (str(name).replace("_", " ") for name in table.columns))
    rows = table.itertuples(index=False)
    body = "".join(line("td", map(_text, values, patterns)) for values in rows)
    return (
        '<div class="mathjax_ignore" style="overflow-x:auto">'
        '<table style="border-collapse:collapse">'
        f"<thead>{head}</thead><tbody>{body}</tbody></table></div>"
    )


def usual_format(column: pd.Series) -> str:
    if column.dtype.kind == "M":
        return "{:%Y-%m-%d}"
    if column.dtype.kind not in "iuf":
        return "{}"
    known = column.dropna().astype(float)
    return "{:z,.0f}" if known.abs().max() >= 100 or (known % 1 == 0).all() else "{:z,.2f}"


def new_figure(width: float, height: float, layout: Any = "constrained") -> Figure:
    """A figure that pyplot does not know, and that any one thread may therefore draw on."""
    figure = Figure((width, height), dpi=120, layout=layout)
    FigureCanvasAgg(figure)
    return figure


def picture(width: int) -> ui.Image:
    return ui.Image(format="png", layout={"width": f"{width}px", "max_width": "100%"})


def png(figure: Figure) -> bytes:
    figure.canvas.draw()
    return drawn_png(figure)


def drawn_png(figure: Figure) -> bytes:
    """What is on the figure's canvas now. Light compression is several times quicker."""
    canvas: Any = figure.canvas
    file = io.BytesIO()
    pixels = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
    pixels.convert("RGB").save(file, "png", compress_level=1)
    return file.getvalue()


def _text(value: Any, pattern: str) -> str:
    return "" if pd.api.types.is_scalar(value) and pd.isna(value) else pattern.format(value)
