"""Write a `Result` to a folder."""

import os
from pathlib import Path

from slotting.result import Result
from slotting_workbench.output import write_csv, write_json


def save_result(result: Result, folder: str | os.PathLike[str]) -> None:
    assignment = Path(folder) / "assignment.csv"
    if result.feasible:
        write_csv(assignment, result.table.round(6).reset_index())
    elif (Path(folder) / "summary.json").exists():
        assignment.unlink(missing_ok=True)
    write_json(Path(folder) / "summary.json", result.summary())
