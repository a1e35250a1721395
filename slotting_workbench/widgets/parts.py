"""What the widgets are made of."""

import io
from collections.abc import Callable
from typing import Any

import ipywidgets as ui
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image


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
