"""Pinned runs, and the table that compares them with the run on show."""

from collections.abc import Mapping

import pandas as pd

from slotting_workbench.markup import table_html
from slotting_workbench.widgets.trials import Trial

_COLUMNS = {
    "start_temperature": "hot",
    "stop_temperature": "cold",
    "decrease_factor": "factor",
    "iterations": "iterations",
    "penalty_rate": "penalty",
    "swap_share": "swaps",
    "runs": "runs",
    "start": "start",
    "demand": "demand",
    "seed": "seed",
}
_NUMBERS = dict.fromkeys(["hot", "cold", "factor", "penalty", "swaps"], "{:,.10g}")


def comparable(pins: Mapping[str, Trial], demand: str) -> dict[str, Trial]:
    """Distances under different demand models cannot share a plot."""
    return {name: pin for name, pin in pins.items() if pin.settings["demand"] == demand}


def pin_table(shown: Trial, pins: Mapping[str, Trial]) -> str:
    trials = {"shown": shown, **{f"pin {name}": pin for name, pin in pins.items()}}
    rows = [
        {
            "": name,
            "best (m)": trial.distances.min(),
            "mean (m)": trial.distances.mean(),
            "worst (m)": trial.distances.max(),
            "time (s)": trial.result.seconds,
            **{label: trial.settings[key] for key, label in _COLUMNS.items()},
        }
        for name, trial in trials.items()
    ]
    return f'<div style="font-size:0.87em">{table_html(pd.DataFrame(rows), _NUMBERS)}</div>'
