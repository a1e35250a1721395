import pytest
from matplotlib.figure import Figure

from slotting_workbench.plots import safe_label
from slotting_workbench.plots.style import label_distance


def test_a_long_name_keeps_both_ends_on_one_line():
    assert safe_label("Tissue\nkitchen roll 0042", 13) == "Tissue…l 0042"


@pytest.mark.parametrize("name", ["$a_b$", "$^$", r"\$x$", r"$\frac$ and $"])
def test_a_name_with_dollars_is_drawn_letter_for_letter(name):
    figure = Figure()
    safe, literal = figure.text(0, 0, safe_label(name)), figure.text(0, 0, name, parse_math=False)
    figure.draw_without_rendering()
    assert safe.get_window_extent().width == literal.get_window_extent().width


@pytest.mark.parametrize(("top", "unit", "tick"), [(900, "m", "900"), (2_500_000, "km", "2,500")])
def test_distances_are_in_a_unit_that_suits_them(top, unit, tick):
    ax = Figure().subplots()
    ax.plot([0, top])
    label_distance(ax.yaxis)
    assert ax.get_ylabel() == f"distance ({unit})"
    assert ax.yaxis.get_major_formatter()(top) == tick
