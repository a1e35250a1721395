"""Time the report on the demo and on two generated sites, beside an earlier release.

python benchmarks/report.py [--release DIR] [--sites demo medium large] [--patience SECONDS]

DIR is a checkout of that release. Memory is the peak sum over the command and its kernels.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from slotting.generate import generate, write_tables

HERE = Path(__file__).resolve().parent.parent
SIZES = {"medium": (2000, 50, 20, 100_000), "large": (20_000, 50, 20, 1_000_000)}


class Usage(NamedTuple):
    seconds: float
    cpu: float
    gigabytes: float
    finished: bool

    def __str__(self) -> str:
        ending = "" if self.finished else "  stopped unfinished"
        return f"{self.seconds:7.1f} s {self.cpu:7.1f} s CPU {self.gigabytes:5.2f} GB{ending}"


def measure(code: Path, folder: Path, *words: str, patience: float = float("inf")) -> Usage:
    """Run `slotting` from the checkout `code`, looking at its processes five times a second."""
    environment = os.environ | {"PYTHONPATH": str(code), "SLOTTING_PROGRESS": "0"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    command = [sys.executable, "-m", "slotting", *words, "--out", tempfile.mkdtemp(dir=folder)]
    began, cpu, peak, finished = time.perf_counter(), {}, 0, True
    process = psutil.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            family = [process, *process.children(recursive=True)]
            cpu |= {member.pid: sum(member.cpu_times()[:2]) for member in family}
            peak = max(peak, sum(member.memory_info().rss for member in family))
            if time.perf_counter() - began > patience:
                finished = False
                for member in family:
                    member.kill()
        time.sleep(0.2)
    if finished and process.returncode:
        raise SystemExit(f"slotting {' '.join(words)} ended with status {process.returncode}.")
    return Usage(time.perf_counter() - began, sum(cpu.values()), peak / 1e9, finished)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", metavar="DIR", type=Path)
    parser.add_argument("--sites", nargs="+", choices=["demo", *SIZES], default=["demo", *SIZES])
    parser.add_argument("--patience", type=float, default=0, help="the release on large sites")
    parser.add_argument("--compiled", action="store_true", help="both have made a report before")
    arguments = parser.parse_args()
    release = arguments.release and arguments.release.resolve()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for code in filter(None, [] if arguments.compiled else [HERE, release]):
            measure(code, folder, "report", "demo")  # compiles, if it has to
        demo = measure(HERE, folder, "report", "demo")
        print(f"demo    report   {demo}", flush=True)
        if release:
            earlier = measure(release, folder, "report", "demo")
            print(f"demo    release  {earlier}  ratio {demo.seconds / earlier.seconds:.2f}")
        for name in (name for name in SIZES if name in arguments.sites):
            write_tables(generate(*SIZES[name]), folder / name)
            report = measure(HERE, folder, "report", name)
            print(f"{name:8}report   {report}", flush=True)
            if name == "medium":
                solve = measure(HERE, folder, "solve", name)
                reports = (report.seconds - solve.seconds) / demo.seconds
                print(f"{name:8}solve    {solve}  the rest is {reports:.1f} demo reports")
            if release and arguments.patience:
                earlier = measure(release, folder, "report", name, patience=arguments.patience)
                print(f"{name:8}release  {earlier}", flush=True)


if __name__ == "__main__":
    main()
