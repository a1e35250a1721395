"""The report's settings: which there are, and what each notebook and the solver get of them."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from slotting.checks import check_choice, check_number, check_whole
from slotting.errors import InputError, NoPlanError
from slotting.result import Result
from slotting.run_settings import CLASSIC_KEYS, DEMANDS, STARTS, solve_arguments
from slotting.site import Site
from slotting.solvers.run import Status
from slotting.solving import classic_rules, solve
from slotting_workbench.report.chapters import Chapter
from slotting_workbench.settings import as_number, read_settings

# Every notebook gets these, whatever its own parameters cell says, so that all agree.
COMMON = {"site_path": "demo", "demand": "orders", "seed": 0, "work": None}
REQUEST = ("demand", "seed", "work")


def report_settings(
    path: str | os.PathLike[str] | None, chapters: Sequence[Chapter]
) -> dict[str, Any]:
    """The common settings and those in the file, checked before any long work starts."""
    names = {name for chapter in chapters for name in chapter.defaults} - {"results_dir"}
    known = sorted({*names, *COMMON, "method", *CLASSIC_KEYS})
    given = {} if path is None else read_settings(path, known)
    settings = COMMON | {"method": "anneal"} | {n: v for n, v in given.items() if v is not None}
    if not isinstance(settings["site_path"], str):
        raise InputError(f"site_path must be text. Put {settings['site_path']!r} in quotes.")
    check_choice("method", settings["method"], ("anneal", "classic"))
    check_choice("demand", settings["demand"], DEMANDS)
    check_whole("seed", settings["seed"], 0)
    _check_numbers({name: value for name, value in settings.items() if value is not None})
    for name in settings.keys() & {"start_range", "stop_range"}:
        settings[name] = _temperatures(name, settings[name])
    _check_classic(settings)
    return settings | {"seed": int(settings["seed"])}  # type: ignore[call-overload]


def parameters_for(
    chapter: Chapter, settings: Mapping[str, Any], figures: Mapping[str, Any]
) -> dict[str, Any]:
    """The user's settings, and earlier chapters' figures for parameters that are left at None."""
    open_ones = {n: figures[n] for n, v in chapter.defaults.items() if v is None and n in figures}
    return open_ones | {name: settings[name] for name in chapter.defaults if name in settings}


def solve_plan(site: Site, settings: Mapping[str, Any]) -> Result:
    """The plan that `slotting solve` gives for these settings, with `anneal`'s bound."""
    request = {name: settings[name] for name in REQUEST}
    if settings["method"] == "anneal":
        return _finished(solve(site, **request))
    tuning = solve_arguments({name: settings.get(name) for name in CLASSIC_KEYS})
    plan = _finished(
        solve(site, "classic", demand=request["demand"], seed=request["seed"], **tuning)
    )
    proof = solve(site, **request)
    if proof.status == Status.INTERRUPTED:
        raise KeyboardInterrupt
    if proof.bound is None or plan.distance is None:
        return plan
    message = "This plan fits. Its lower bound comes from the method anneal."
    return replace(plan, bound=min(proof.bound, plan.distance), message=message)


def _finished(result: Result) -> Result:
    if result.status == Status.INTERRUPTED:  # the best so far would not repeat
        raise KeyboardInterrupt
    if not result.feasible:
        raise NoPlanError(f"No plan ({result.status}). {result.message}")
    return result


def _temperatures(name: str, listed: Any) -> Any:
    if not isinstance(listed, list) or not listed:
        raise InputError(f"{name} must list the temperatures to try, such as [2500, 5000, 7500].")
    temperatures = [as_number(value) for value in listed]
    for temperature in temperatures:
        check_number(f"Each temperature in {name}", temperature, 0, strict=True)
    return temperatures


def _check_numbers(settings: Mapping[str, Any]) -> None:
    for name in settings.keys() & {"work", "bip_seconds", "speed_kmh", "days_covered"}:
        check_number(name, settings[name], 0, strict=True)
    for name, low in [("hourly_cost", 0), ("handling_minutes", 0), ("crowding", 1)]:
        check_number(name, settings.get(name, low), low)
    for name, low in [("max_moves", 0), ("max_pallets", 0), ("backtest_periods", 1)]:
        check_whole(name, settings.get(name, low), low)
    if settings.keys() >= {"max_moves", "max_pallets"}:
        raise InputError("Give max_moves or max_pallets, not both.")
    for name, low, high in [("stock_percentiles", 0, 100), ("zone_counts", 1, math.inf)]:
        if not isinstance(listed := settings.get(name, []), list):
            raise InputError(f"{name} must be a list, such as [{listed}].")
        for value in listed:
            check_number(f"Each of {name}", value, low, high)


def _check_classic(settings: Mapping[str, Any]) -> None:
    tuning = {name: settings[name] for name in CLASSIC_KEYS if name in settings}
    ends = [name for name in ("start_temperature", "stop_temperature") if name in tuning]
    if settings["method"] == "anneal" and len(ends) == 1:  # the sweeps will give the other end
        tuning["start_temperature"] = tuning["stop_temperature"] = tuning[ends[0]]
    solve_arguments(tuning)
    classic_rules(tuning.get("penalty_rate"), tuning.get("swap_share"))
    check_choice("start", tuning.get("start", STARTS[0]), STARTS)
    check_whole("runs", tuning.get("runs", 1), 1)
