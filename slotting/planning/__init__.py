"""From an optimum to a plan that a warehouse can carry out and trust."""

from slotting.planning.backtesting import Backtest, backtest
from slotting.planning.curve import SavingCurve, saving_curve
from slotting.planning.docks import dock_load, gain_split
from slotting.planning.explaining import Explanation, explain
from slotting.planning.merging import merging_tradeoff
from slotting.planning.money import payback
from slotting.planning.moves import move_list
from slotting.planning.replaying import Replay, replay
from slotting.planning.stock import at_percentile, daily_stock, missing_history
from slotting.planning.today import todays_plan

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
