"""A plot that redraws quickly, by keeping the pixels of everything that has not changed."""

from collections.abc import Callable, Collection, Hashable
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from slotting_workbench.widgets.parts import drawn_png, new_figure

Painter = Callable[[Axes], object]
_INCHES = (3.9, 2.6)
_MOST_BACKDROPS = 8


class BlittedPlot:
    """Ticks and their labels take most of a plot's drawing time, and they seldom change."""

    def __init__(self, title: str, margins: tuple[float, float, float, float] | None) -> None:
        """`margins` is the axes' left, bottom, width and height. None fits them, which is slow."""
        self._title, self._margins = title, margins
        self._backdrops: dict[Hashable, tuple[Axes, Any]] = {}  # the last used comes last

    def draw(self, key: Hashable, backdrop: Painter, foreground: Painter) -> bytes:
        """A PNG. `backdrop` is painted only if `key` has not been used lately."""
        known = key in self._backdrops
        ax, pixels = self._backdrops.pop(key) if known else self._painted(backdrop)
        figure: Any = ax.figure
        kept, view = set(_contents(ax)), ax.viewLim.frozen()
        ax.relim()
        foreground(ax)
        ax.set(xlim=view.intervalx, ylim=view.intervaly)
        figure.canvas.restore_region(pixels)
        for artist in sorted(_contents(ax), key=Artist.get_zorder):
            if artist not in kept:
                ax.draw_artist(artist)
        erase(ax, kept)
        self._backdrops[key] = ax, pixels
        if len(self._backdrops) > _MOST_BACKDROPS:
            del self._backdrops[next(iter(self._backdrops))]
        return drawn_png(figure)

    def _painted(self, backdrop: Painter) -> tuple[Axes, Any]:
        figure: Any = new_figure(*_INCHES, layout="none" if self._margins else "constrained")
        ax = figure.add_axes(self._margins) if self._margins else figure.subplots()
        ax.spines[["top", "right"]].set_visible(False)
        _shrink_labels(ax)
        # With `y` given, matplotlib does not measure every tick label to place the title.
        ax.set_title(self._title, loc="left", y=1, size=9.5, weight="bold")
        backdrop(ax)
        figure.canvas.draw()
        return ax, figure.canvas.copy_from_bbox(figure.bbox)


def fix_layout(ax: Axes) -> None:
    """Lay the figure out for what it holds now, and keep that layout."""
    figure: Any = ax.figure
    for each in figure.axes:
        _shrink_labels(each)
    figure.get_layout_engine().execute(figure)
    figure.set_layout_engine("none")


def _contents(ax: Axes) -> list[Artist]:
    return [*ax.images, *ax.collections, *ax.patches, *ax.lines, *ax.texts]


def erase(ax: Axes, kept: Collection[Artist] = ()) -> None:
    for artist in _contents(ax):
        if artist not in kept:
            artist.remove()
    ax.containers.clear()


def _shrink_labels(ax: Axes) -> None:
    ax.tick_params(labelsize=8.5)
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set_fontsize(8.5)
