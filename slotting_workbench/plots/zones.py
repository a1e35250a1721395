"""How full each zone is."""

import math

import numpy as np
from matplotlib.axes import Axes

from slotting.result import Result
from slotting.scoring import Assignment, zone_fill
from slotting.site import Site
from slotting_workbench.plots.style import BLUE, INK, RED, axes_or_new, safe_label, width_in_points


def plot_zone_fill(site: Site, plan: Result | Assignment, ax: Axes | None = None) -> Axes:
    """The locations used in each zone against its capacity. Any excess is hatched."""
    fill = zone_fill(site, plan.assignment if isinstance(plan, Result) else plan)
    ax, x = axes_or_new(ax), np.arange(len(fill))
    used, capacity = fill["used"].to_numpy(), fill["capacity"].to_numpy()
    ax.bar(x, np.minimum(used, capacity), 0.7, color=BLUE, label="used")
    if (over := used > capacity).any():
        excess = (used - capacity)[over]
        ax.bar(x[over], excess, 0.7, bottom=capacity[over], fc=RED, hatch="///", label="too many")
    ax.hlines(capacity, x - 0.45, x + 0.45, color=INK, label="capacity")

    names, room = [safe_label(zone, 12) for zone in fill.index], width_in_points(ax) / len(fill)
    step, upright = math.ceil(11 / room), max(map(len, names)) * 6.5 > room
    ax.set_xticks(x[::step], names[::step], rotation=90 if upright else 0)
    margin = max(0, 4 - len(fill)) / 2 + 0.6  # one zone should not fill the page
    ax.set(xlabel="zone", ylabel="locations", xlim=(-margin, len(fill) - 1 + margin))
    ax.set_ylim(0, 1.22 * max(used.max(), capacity.max()))
    ax.locator_params(axis="y", integer=True, nbins=5)
    ax.xaxis.grid(False)
    ax.legend(loc="upper right", ncols=3, frameon=False, borderaxespad=0, columnspacing=1)
    return ax
