"""What all figures share: colours, labels and the look of the notebooks."""

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis

# Okabe and Ito's palette, which stays distinct for colour-blind readers.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
GREY, INK = "#8A949E", "#1F2933"
_CYCLE = [BLUE, ORANGE, GREEN, RED, "#CC79A7", "#56B4E9", INK]
# For names in scripts that matplotlib's own font lacks.
_FALLBACK_FONTS = ["Noto Sans CJK JP", "Microsoft YaHei", "Arial Unicode MS"]


def use_style() -> None:
    """Give later figures the look of the report. This changes matplotlib's global settings."""
    installed = font_manager.get_font_names()
    settings = {
        "figure": {"figsize": (9, 3.4), "dpi": 130, "constrained_layout.use": True},
        "font": {"size": 9.5, "family": ["DejaVu Sans", *filter(installed.count, _FALLBACK_FONTS)]},
        "text": {"color": INK},
        "axes": {"edgecolor": GREY, "labelcolor": INK, "axisbelow": True, "grid": True},
        "axes.spines": {"top": False, "right": False},
        "axes.formatter": {"useoffset": False, "limits": (-5, 12)},
        "grid": {"color": "#E6EAEE"},
        "legend": {"frameon": False, "fontsize": 9},
    }
    for group, values in settings.items():
        mpl.rc(group, **values)  # type: ignore[arg-type]
    mpl.rc("axes", titlelocation="left", titlesize=10.5, titleweight="bold")
    mpl.rc("axes", prop_cycle=f"cycler(color={_CYCLE})")


def safe_label(text: object, width: int = 28) -> str:
    """A user's text for a plot: on one line, at most `width` characters, and never a formula."""
    line = "".join(letter if letter.isprintable() else " " for letter in str(text))
    if len(line) > width:  # codes often differ only at the end, so the middle goes
        tail = (width - 1) // 2
        line = line[: width - 1 - tail] + "…" + line[len(line) - tail :]
    return line.replace("$", r"\$")


def label_distance(axis: Axis, remark: str = "") -> None:
    """Name an axis that shows metres, once it has its data. Long distances read in kilometres."""
    unit, metres = ("km", 1000) if max(axis.get_view_interval()) >= 10_000 else ("m", 1)
    axis.set_major_formatter(lambda value, _: f"{value / metres:,.10g}")
    axis.set_label_text(f"distance ({unit}){remark}")


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (9, 3.4)) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt  # only here: pyplot is not safe in threads

    return plt.subplots(figsize=size, layout="constrained")[1]


def width_in_points(ax: Axes) -> float:
    return ax.bbox.width * 72 / ax.figure.dpi
