"""From an optimum to a plan that a warehouse can carry out and trust."""

from slotting_workbench.planning.backtesting import Backtest, backtest
from slotting_workbench.planning.curve import SavingCurve, saving_curve
from slotting_workbench.planning.docks import dock_load, gain_split
from slotting_workbench.planning.explaining import Explanation, explain
from slotting_workbench.planning.merging import merging_tradeoff
from slotting_workbench.planning.money import payback
from slotting_workbench.planning.moves import move_list
from slotting_workbench.planning.replaying import Replay, replay
from slotting_workbench.planning.stock import at_percentile, daily_stock, missing_history
from slotting_workbench.planning.today import todays_plan

__all__ = [
    "Backtest",
    "Explanation",
    "Replay",
    "SavingCurve",
    "at_percentile",
    "backtest",
    "daily_stock",
    "dock_load",
    "explain",
    "gain_split",
    "merging_tradeoff",
    "missing_history",
    "move_list",
    "payback",
    "replay",
    "saving_curve",
    "todays_plan",
]
