"""Run every method on some sites under equal time budgets; print a table and plot the curves.

    python benchmarks/compare.py data/wepa,orders,5 data/demo,pairs,0.5,2,8 --out reports/compare

A case is FOLDER[,DEMAND[,SECONDS...]]. The folder `generated-N` is a generated site of N products,
50 zones, 20 docks and 50 order lines a product. Each method has a process to itself.
"""

import argparse
import multiprocessing
import os
import resource
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from rivals import METHODS, run_method
from tqdm import tqdm

from slotting import TooLargeError, read_site
from slotting_workbench.generate import generate, write_tables
from slotting_workbench.output import atomic, write_csv
from slotting_workbench.plots import BLUE, GREEN, GREY, ORANGE, RED, safe_label, use_style

CASE = ["site", "demand", "budget"]
FIGURES = ["distance", "bound", "proposals", "seconds", "load_seconds", "peak_mb"]
LOOKS = [(BLUE, "o"), (ORANGE, "s"), (GREEN, "^"), (RED, "v"), (GREY, "D"), ("black", "x")]
LOOKS.append((GREY, "+"))


def measure(folder: Path, method: str, demand: str, budget: float, seeds: int) -> list[dict]:
    tqdm.set_lock(threading.RLock())  # its own would leak a semaphore when the process is ended
    began = time.perf_counter()
    site = read_site(folder)
    shared = {"load_seconds": time.perf_counter() - began}
    try:
        runs = [run_method(site, method, demand, budget, seed) for seed in range(seeds)]
    except TooLargeError:
        runs = [{"status": "too large"}]
    unit = 1 if sys.platform == "darwin" else 1024
    shared["peak_mb"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
    return [{name: run.get(name) for name in ["status", *FIGURES]} | shared for run in runs]


def write_generated(folder: Path) -> None:
    products = int(folder.name.removeprefix("generated-"))
    # Lines of one product in one order are added up, which leaves 50 of these 55.
    write_tables(generate(products, 50, 20, 55 * products, seed=1), folder)


def in_own_process(function, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def run_case(case: str, methods: list[str], seeds: int, scratch: Path) -> Iterator[dict]:
    name, demand, *budgets = [*case.split(","), *["orders", "10"][case.count(",") :]]
    folder = Path(name)
    if name.startswith("generated-"):
        in_own_process(write_generated, folder := scratch / name)
    for budget in map(float, budgets):
        for method in methods:
            count = seeds if method == "anneal" else 1
            runs = in_own_process(measure, folder, method, demand, budget, count)
            for seed, run in enumerate(runs):
                row = {"site": folder.name, "demand": demand, "budget": budget}
                row |= {"method": method, "seed": seed} | run
                print(*row.values(), file=sys.stderr)
                yield row


def table(runs: pd.DataFrame) -> str:
    """Markdown: the mean of `anneal`, and how much longer each rival's plan is."""
    rivals = [method for method in runs["method"].unique() if method != "anneal"]
    lines = [["site", "demand", "s", "anneal", "proven gap", *rivals], ["---"] * (5 + len(rivals))]
    for (site, demand, budget), case in runs.groupby(CASE, sort=False):
        ours = case[case["method"] == "anneal"]
        distance = ours["distance"].mean(skipna=False)
        gap = (1 - ours["bound"] / ours["distance"]).mean()
        shown = f"{distance:,.{1 if distance < 1e5 else 0}f}"
        cells = [site, demand, f"{budget:g}", shown, f"{gap:.2%}"]
        for rival in case[case["method"] != "anneal"].itertuples():
            missing = "too large" if rival.status == "too large" else "no plan"
            longer = rival.distance / distance - 1
            cells.append(f"{longer:+z.2%}" if np.isfinite(longer) else missing)
        lines.append(cells)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def plot(runs: pd.DataFrame) -> Figure:
    """A panel for each site that was run under several budgets; if none was, for every site."""
    sites = [case for _, case in runs.groupby(CASE[:2], sort=False)]
    sites = [case for case in sites if case["budget"].nunique() > 1] or sites
    use_style()
    figure = Figure((1.8 + 4 * len(sites), 3.8), layout="constrained")
    for ax, case in zip(figure.subplots(1, len(sites), squeeze=False)[0], sites, strict=True):
        above = 100 * (case["distance"] / case["distance"].min() - 1)
        for method, (colour, marker) in zip(METHODS, LOOKS, strict=True):
            curve = above[case["method"] == method].groupby(case["budget"]).mean()
            ax.plot(curve.index, curve, color=colour, marker=marker, label=method)
        budgets = case["budget"].unique()
        ax.set(xscale="log", xlabel="Time budget (s)", ylabel="Above the best plan found (%)")
        ax.set_xticks(budgets, [f"{budget:g}" for budget in budgets])
        ax.set_yscale("symlog", linthresh=0.1, linscale=0.5)
        ax.set_ylim(-0.02, 1.5 * above[np.isfinite(above)].max() + 0.1)
        ax.yaxis.set_major_formatter("{x:g}")
        ax.minorticks_off()
        ax.set_title(safe_label(", ".join(case[CASE[:2]].iloc[0])))
    figure.legend(*ax.get_legend_handles_labels(), loc="outside right center")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", nargs="+", metavar="CASE")
    parser.add_argument("--seeds", type=int, default=5, help="for anneal; a rival runs once")
    parser.add_argument("--rivals", nargs="*", choices=METHODS[1:], default=METHODS[1:])
    parser.add_argument("--out", type=Path, default=Path("reports/compare"))
    arguments, rows = parser.parse_args(), []
    os.environ["SLOTTING_PROGRESS"] = "0"
    with tempfile.TemporaryDirectory() as scratch:
        for case in arguments.cases:
            rows += run_case(case, ["anneal", *arguments.rivals], arguments.seeds, Path(scratch))
            runs = pd.DataFrame(rows).astype(dict.fromkeys(FIGURES, float))
            write_csv(arguments.out / "runs.csv", runs)
    print(table(runs))
    with atomic(arguments.out / "quality.png") as picture:
        plot(runs).savefig(picture, dpi=120)


if __name__ == "__main__":
    main()
