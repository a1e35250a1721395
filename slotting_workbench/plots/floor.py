"""The hall from above, with a colour for each zone."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize, to_rgba
from matplotlib.figure import Figure

from slotting.result import Result
from slotting.scoring import Assignment
from slotting.site import Floor, Site
from slotting_workbench.plots.layout import placed_doors, zone_boxes
from slotting_workbench.plots.style import GREY, INK, RED, axes_or_new, safe_label

_FONT = 8.0
_LETTER = 0.64 * _FONT  # a letter's usual width, in points


def plot_floor(
    site: Site,
    plan: Result | Assignment | None = None,
    ax: Axes | None = None,
    *,
    values: pd.Series | None = None,
    vmax: float | None = None,
    colorbar: bool = True,
) -> Axes:
    """Colour the zones by the pallets shipped from them under `plan`; without one, by capacity.

    `values` gives any other number by zone, and its name labels the scale, which ends at `vmax`.
    A site without coordinates gets tiles, in order of their distance to the docks.
    """
    if ax is None:
        ax = axes_or_new(None, (7, 4.2))
        ax.figure.set_layout_engine("compressed")  # type: ignore[union-attr]
    values = (_zone_values(site, plan) if values is None else values).reindex(site.zones.index)
    scale = _colour_scale(values.max() if vmax is None else vmax)
    colours = scale.to_rgba(values.to_numpy(float))
    boxes, to_scale = zone_boxes(site)
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
    outlines = boxes[:, None, :2] + corners * boxes[:, None, 2:]
    if site.floor is None:
        ax.add_collection(PolyCollection(list(outlines), fc=colours, ec=GREY, lw=0.6))
    else:
        _draw_grid(ax, site.floor, colours)
    doors = placed_doors(site) if to_scale else placed_doors(site).iloc[:0]
    points_per_unit = _frame(ax, to_scale, doors[["x", "y"]].to_numpy(float))
    _label_zones(ax, values, boxes, colours, points_per_unit)
    _draw_doors(ax, doors, points_per_unit)
    if colorbar:
        _draw_scale(scale, [ax], values.name)
    return ax


def plot_floors(
    site: Site, plans: Mapping[str, Result | Assignment], figure: Figure | None = None
) -> Figure:
    """Several plans side by side on one colour scale, each under its name."""
    if figure is None:
        import matplotlib.pyplot as plt

        figure = plt.figure(figsize=(1 + 4.5 * len(plans), 3.9))
    figure.set_layout_engine("compressed", wspace=0.08)  # keeps the scale as tall as the maps
    values = {name: _zone_values(site, plan) for name, plan in plans.items()}
    top = max(pallets.max() for pallets in values.values())
    axes = list(figure.subplots(1, len(plans), squeeze=False)[0])
    for ax, (name, pallets) in zip(axes, values.items(), strict=True):
        plot_floor(site, ax=ax, values=pallets, vmax=top, colorbar=False)
        ax.set_title(safe_label(name, 50), loc="left", fontweight="bold")
    _draw_scale(_colour_scale(top), axes, pallets.name)
    return figure


def _zone_values(site: Site, plan: Result | Assignment | None) -> pd.Series:
    if plan is None:
        return site.zones["capacity"].rename("capacity (locations)")
    zones = plan.assignment if isinstance(plan, Result) else pd.Series(plan)
    shipped = site.shipped.groupby(zones).sum()  # leaves out products that have no zone yet
    return shipped.reindex(site.zones.index, fill_value=0.0).rename("pallets shipped")


def _colour_scale(top: float) -> ScalarMappable:
    return ScalarMappable(Normalize(0, top if top > 0 else 1), "Blues")


def _draw_scale(scale: ScalarMappable, axes: list[Axes], name: object) -> None:
    label = safe_label(name or "", 40)
    bar = axes[0].figure.colorbar(
        scale, ax=axes, shrink=0.9, aspect=15, pad=0.03, format="{x:,.10g}"
    )
    bar.set_label(label)
    bar.ax.locator_params(nbins=5)


def _draw_grid(ax: Axes, floor: Floor, colours: np.ndarray) -> None:
    rows, columns = floor.zone.shape
    image = np.vstack([colours, to_rgba("#F1F0EC")])[floor.zone]
    image[floor.wall] = to_rgba("#C2BFB8")  # pale, as doors' names are written on it
    left, right, bottom, top = (np.array([0, columns, 0, rows]) - 0.5) * floor.cell_size
    ax.imshow(image, extent=(left, right, bottom, top), interpolation="nearest")
    # Outline the zones, or neighbours of one colour would look like one zone.
    zone = floor.zone[::-1]
    borders: list[np.ndarray] = []
    for axis, ends in [(0, [[-0.5, 0.5], [0.5, 0.5]]), (1, [[0.5, -0.5], [0.5, 0.5]])]:
        cells = np.argwhere(np.diff(zone, axis=axis))[:, None, ::-1]
        borders.extend((cells + ends) * floor.cell_size)
    ax.add_collection(LineCollection(borders, color=GREY, lw=0.4))


def _frame(ax: Axes, to_scale: bool, doors: np.ndarray) -> float:
    """Set limits and a ruler. Returns about how many points one unit of the floor takes."""
    ax.update_datalim(doors)
    size = max(ax.dataLim.size)
    ax.update_datalim([*(doors - 0.08 * size), *(doors + 0.08 * size)])  # room for their names
    hall = ax.dataLim.padded(0.01 * size)
    ax.set(xlim=hall.intervalx, ylim=hall.intervaly, aspect="equal", yticks=[])
    ax.grid(False)
    ax.spines[:].set_visible(False)
    if to_scale:
        ax.spines["bottom"].set_visible(True)
        ax.locator_params(axis="x", nbins=5)
        ax.set_xlabel("metres" + "      ▼ dock      ◆ inbound door" * bool(len(doors)))
    else:
        ax.set_xticks([])
        ax.set_xlabel("No coordinates: nearest the docks at bottom left")
    return float(min(np.divide(ax.bbox.size, hall.size)) * 72 / ax.figure.dpi)


def _label_zones(
    ax: Axes, values: pd.Series, boxes: np.ndarray, colours: np.ndarray, points_per_unit: float
) -> None:
    """Write name and value where they fit."""
    for (zone, value), box, colour in zip(values.items(), boxes, colours, strict=True):
        width, depth = box[2:] * points_per_unit
        upright = width < 4 * _LETTER and depth > width
        along, across = (depth, width) if upright else (width, depth)
        letters = int(along / _LETTER)
        if across < 0.9 * _FONT or letters < min(len(str(zone)), 4):
            continue
        text = safe_label(zone, letters)
        number = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
        if across > 2.4 * _FONT and len(number) <= letters and pd.notna(value):
            text += f"\n{number}"
        ink = "white" if colour[3] and colour[:3] @ [0.3, 0.59, 0.11] < 0.6 else INK
        label = ax.text(box[0], box[1], text, ha="center", va="center", size=_FONT, color=ink)
        label.set(rotation=90 * upright, in_layout=False)


def _draw_doors(ax: Axes, doors: pd.DataFrame, points_per_unit: float) -> None:
    for kind, marker, colour in [("outbound", "v", INK), ("inbound", "D", RED)]:
        spots = doors.loc[doors["kind"] == kind]
        ax.plot(spots["x"], spots["y"], marker, ms=5, color=colour)
    spots = doors[["x", "y"]].to_numpy(float)
    outward = (spots - ax.viewLim.get_points().mean(axis=0)) / ax.viewLim.size
    labelled: list[np.ndarray] = []
    for door, spot, away in zip(doors.index, spots, outward, strict=True):
        if any(math.dist(spot, other) * points_per_unit < _FONT for other in labelled):
            continue
        labelled.append(spot)
        # A name stands at right angles to the row of doors, on the outside of the hall.
        offsets = np.abs(spots - spot)[(spots != spot).any(axis=1)] * points_per_unit
        nearest = offsets[offsets.sum(axis=1).argmin()] if len(offsets) else np.zeros(2)
        name = safe_label(door, 7)
        crowded = 0 < nearest.max() < (len(name) + 1) * _LETTER
        in_row = nearest.any() and 0.2 * nearest.max() > nearest.min()
        sideways = nearest[1] > nearest[0] if in_row else abs(away[0]) > abs(away[1])
        if sideways:
            side = 1 if away[0] > 0 else -1
            shift, place = (5 * side, 0), ("left" if side > 0 else "right", "center")
        else:
            side = 1 if away[1] > 0 else -1
            shift, place = (0, 5 * side), ("center", "bottom" if side > 0 else "top")
        label = ax.annotate(name, spot, shift, textcoords="offset points", size=_FONT - 1)
        label.set(ha=place[0], va=place[1], rotation=90 * (crowded and not sideways))
