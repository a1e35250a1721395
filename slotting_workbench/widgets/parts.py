"""What the widgets are made of."""

import io
from collections.abc import Callable
from typing import Any

import ipywidgets as ui
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from slotting.errors import SlottingError

_REMEDY = "This panel stopped with its kernel. To start it again, choose Run > Run All Cells."
# A widget cannot speak once its kernel is gone. So a plain output stands before it, and shows in
# its place unless it is live. The delay covers the moment in which a live one is still loading.
_LIVE = ".slotting-panel:not(.jupyter-widgets-disconnected)"
_RESTART_NOTICE = f"""<style>
.jp-OutputArea-child:has(.slotting-restart) + :not(:has({_LIVE})) {{display: none}}
.jp-NotebookPanel:has(.jp-Notebook-ExecutionIndicator[data-status=unknown]) .slotting-restart,
.jp-OutputArea-child:not(:has(+ * {_LIVE})) .slotting-restart {{
  display: block !important; animation: slotting-appear 1.5s step-end}}
@keyframes slotting-appear {{from {{opacity: 0}}}}
</style><div class="slotting-restart" style="display:none">{_REMEDY}
<button class="jp-mod-styled jp-mod-accept" data-commandlinker-command="notebook:run-all-cells"
>Run all cells</button></div>"""


class Panel(ui.VBox):
    """A box of widgets that says what to do, instead of breaking, after a kernel restart.

    Parameters
    ----------
    children
        The widgets, from top to bottom.
    **kwargs
        As for `ipywidgets.VBox`.
    """

    def _ipython_display_(self) -> None:
        self.add_class("slotting-panel")
        display({"text/html": _RESTART_NOTICE}, raw=True)
        display(self._repr_mimebundle_(), raw=True)

    def __repr__(self) -> str:
        # A notebook stores this text, and shows it where it may not show widgets.
        return _REMEDY


def row(*children: ui.Widget, **layout: str) -> ui.Box:
    """Side by side, wrapping in a narrow window.

    Parameters
    ----------
    *children
        From left to right.
    **layout
        Further CSS, as ipywidgets' `Layout` names it.
    """
    return ui.Box(children, layout={"flex_flow": "row wrap", **layout})


def button(label: str, action: Callable[[], Any], tooltip: str = "") -> ui.Button:
    """A button as wide as its label.

    Parameters
    ----------
    label, tooltip
        Its text, and what shows under the pointer.
    action
        Called at each click, on the kernel's thread.
    """
    made = ui.Button(description=label, tooltip=tooltip, layout={"width": "auto"})
    made.on_click(lambda _: action())
    return made


def error_text(error: Exception) -> str:
    """An error in words for the panel, since nobody sees a traceback from a click or a thread.

    Parameters
    ----------
    error
        One that is not the user's to put right is given with its type.
    """
    expected = isinstance(error, SlottingError | OSError)
    return str(error) if expected else f"{type(error).__name__}: {error}"


def new_figure(width: float, height: float, layout: Any = "constrained") -> Figure:
    """A figure that pyplot does not know, and that any one thread may therefore draw on.

    Parameters
    ----------
    width, height
        In inches.
    layout
        Matplotlib's layout engine.
    """
    figure = Figure((width, height), dpi=120, layout=layout)
    FigureCanvasAgg(figure)
    return figure


def picture(width: int) -> ui.Image:
    """An empty PNG image.

    Parameters
    ----------
    width
        In pixels. It shrinks in a narrower window.
    """
    return ui.Image(format="png", layout={"width": f"{width}px", "max_width": "100%"})


def png(figure: Figure) -> bytes:
    """Draw a figure, and return it as a PNG.

    Parameters
    ----------
    figure
        From `new_figure`.
    """
    figure.canvas.draw()
    return drawn_png(figure)


def drawn_png(figure: Figure) -> bytes:
    """What is on the figure's canvas now. Light compression is several times quicker.

    Parameters
    ----------
    figure
        Already drawn, perhaps by blitting.
    """
    canvas: Any = figure.canvas
    file = io.BytesIO()
    pixels = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
    pixels.convert("RGB").save(file, "png", compress_level=1)
    return file.getvalue()
