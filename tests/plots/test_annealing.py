import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from slotting import InputError, solve
from slotting_workbench.plots import plot_acceptance, plot_convergence

# The second run was stopped after two levels, and found its first plan at the second.
HISTORY = pd.DataFrame(
    {
        "run": [0, 0, 0, 1, 1],
        "temperature": [100, 10, 1, 100, 10],
        "proposals": [5, 10, 15, 5, 10],
        "acceptance": [1.0, 0.6, 0.0, 0.8, 0.2],
        "objective": [9000, 80, 60, 7000, 100],
        "best": [90, 80, 60, np.nan, 100],
    }
)


def test_acceptance_is_the_mean_of_the_runs_from_hot_to_cold_between_both_rules():
    ax = plot_acceptance(HISTORY, Figure().subplots())
    *rules, mean = ax.lines
    assert [line.get_ydata()[0] for line in rules] == [0.95, 0.01]
    assert mean.get_xydata() == pytest.approx(np.array([[100, 0.9], [10, 0.4], [1, 0]]))
    assert ax.xaxis_inverted()


def test_convergence_is_scaled_to_the_plans_and_the_bound_not_to_the_penalty():
    ax = plot_convergence(HISTORY, Figure().subplots(), baseline=70, bound=50)
    lines = {line.get_label(): list(line.get_ydata()) for line in ax.lines}
    assert lines["best plan"] == [90, 90, 60]
    assert (lines["simplified BIP"][0], lines["lower bound"][0]) == (70, 50)
    assert ax.get_ylim()[0] < 50 < 100 < ax.get_ylim()[1] < 200


def test_another_methods_result_is_refused(three_orders):
    with pytest.raises(InputError, match="classic"):
        plot_acceptance(solve(three_orders, "coi"), Figure().subplots())
