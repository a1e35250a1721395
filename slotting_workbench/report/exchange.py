"""The folder through which the report and its notebooks pass the plan, tables and figures."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from slotting.result import Result
from slotting.scoring import evaluate
from slotting.site import Site
from slotting_workbench.output import atomic, write_json

FORMAT_VERSION = 1
_TABLES = ("site", "history", "_assignment")


class Exchange:
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder)

    def offer_plan(self, plan: Result, request: Mapping[str, Any]) -> None:
        """`request` holds the arguments with which notebooks will ask for this plan."""
        facts = {f.name: getattr(plan, f.name) for f in fields(plan) if f.name not in _TABLES}
        self._write_table("history", plan.history)
        self._write("plan", {"request": request, "facts": facts, "zones": dict(plan.assignment)})

    def plan(self, site: Site, request: Mapping[str, Any]) -> Result | None:
        """The offered plan, unless an edited notebook asks about another site or model."""
        offer = self._read("plan")
        if offer.get("request") != request or list(offer["zones"]) != list(site.products.index):
            return None
        facts, zones = offer["facts"], pd.Series(offer["zones"], site.products.index, name="zone")
        if not zones.isin(site.zones.index).all():
            return None
        score = evaluate(site, zones, facts["demand"], docks=facts["docks"])
        if score.violation or not math.isclose(score.distance, facts["distance"]):
            return None
        history = pd.read_parquet(self.folder / "history.parquet")
        return Result(site=site, history=history, _assignment=zones, **facts)

    def add_sheet(self, name: str, table: pd.DataFrame) -> None:
        """A table under a name already used replaces the earlier one."""
        names = list(dict.fromkeys([*self._read("sheets").get("names", []), name]))
        self._write_table(f"sheet-{names.index(name)}", table)
        self._write("sheets", {"names": names})

    def sheets(self) -> dict[str, pd.DataFrame]:
        names = enumerate(self._read("sheets").get("names", []))
        return {name: pd.read_parquet(self.folder / f"sheet-{n}.parquet") for n, name in names}

    def add_figures(self, figures: Mapping[str, Any]) -> None:
        self._write("figures", self.figures() | dict(figures))

    def figures(self) -> dict[str, Any]:
        return self._read("figures")

    def _write_table(self, name: str, table: pd.DataFrame) -> None:
        table = table.infer_objects()
        mixed = [column for column, kind in table.dtypes.items() if kind == np.dtype(object)]
        with atomic(self.folder / f"{name}.parquet") as scratch:
            table.astype(dict.fromkeys(mixed, "str")).to_parquet(scratch)

    def _write(self, name: str, content: Mapping[str, Any]) -> None:
        document = {"format_version": FORMAT_VERSION, "content": _plain(content)}
        write_json(self.folder / f"{name}.json", document)

    def _read(self, name: str) -> dict[str, Any]:
        path = self.folder / f"{name}.json"
        return json.loads(path.read_bytes())["content"] if path.exists() else {}


def _plain(value: Any) -> Any:
    """numpy's numbers as Python's, and NaN as None, for JSON."""
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
