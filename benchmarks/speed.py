"""Time annealing and loading, each beside a peer.

python benchmarks/speed.py SITE [--demand pairs]
"""

import argparse
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import pandas as pd
from compare import write_generated
from rivals import run_simanneal

from slotting import Cooling, read_site, solve


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def annealing(folder: str, demand: str) -> None:
    site, proposals = read_site(folder), Cooling().proposals
    runs = (solve(site, "classic", demand=demand, seed=seed) for seed in range(11))
    ours = statistics.median(result.seconds for result in runs)
    peer = run_simanneal(site, demand, Cooling(), 0)["seconds"]
    print(f"classic, reference schedule  {ours:8.3f} s  {proposals / ours:12,.0f} proposals/s")
    print(f"simanneal, same schedule     {peer:8.3f} s  {proposals / peer:12,.0f} proposals/s")
    print(f"ratio                        {peer / ours:8.0f}")
    result = solve(site, demand=demand, seconds=3, threads=1)
    pace = result.proposals / result.seconds
    print(f"anneal, one core             {result.seconds:8.3f} s  {pace:12,.0f} proposals/s")


def loading(folder: Path) -> None:
    write_generated(folder)
    ours = timed(lambda: read_site(folder))
    peer = timed(lambda: [pd.read_csv(file, dtype=str) for file in folder.glob("*.csv")])
    print(f"read_site, {folder.name:<18}{ours:8.2f} s   pandas.read_csv, no checks {peer:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", metavar="SITE")
    parser.add_argument("--demand", default="pairs")
    arguments = parser.parse_args()
    os.environ["SLOTTING_PROGRESS"] = "0"
    annealing(arguments.site, arguments.demand)
    with tempfile.TemporaryDirectory() as scratch:
        loading(Path(scratch) / "generated-2000")
        loading(Path(scratch) / "generated-20000")
