"""Time a large bin site from its export to its bin moves, and the reading of a long order file.

    python benchmarks/bins.py --release PATH

PATH is a checkout of an earlier version, which reads the same order file in turns with this one.
Every figure comes from a process of its own.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
WRITE = """
import sys
from pathlib import Path
from slotting.generate import generate, generate_export, write_export, write_tables
from slotting_workbench.output import write_csv
folder, scale = Path(sys.argv[1]), float(sys.argv[2])
products, bins, lines = (round(count * scale) for count in (10_000, 50_000, 1_000_000))
write_export(generate_export(products, bins, lines // 2, seed=1), folder / "bins")
tables = generate(2000, 50, 20, round(lines * 1.12), seed=1)
orders = tables["orders"] = tables["orders"][:lines]
write_tables(tables, folder / "site")
line = orders.groupby("order").cumcount() + 1
wide = orders.assign(description=orders["product"] + ", 12 x 1 l", line=line)
write_csv(folder / "export" / "orders.csv", wide)
"""
READ = """
import sys, time
from slotting import read_site
read_site("demo")
start = time.process_time()
read_site(sys.argv[1], partial=True)
print(time.process_time() - start)
"""


def run(code: Path, folder: Path, *arguments: object) -> tuple[str, float, float]:
    """What Python prints with this checkout's code, its seconds, and its peak memory in GB."""
    command = [sys.executable, *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(code)}
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE) as process:
        output = process.stdout.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command[1:])} failed.\n{output}")
    bytes_in_a_unit = 1 if sys.platform == "darwin" else 1024
    return output, time.perf_counter() - start, usage.ru_maxrss * bytes_in_a_unit / 1e9


def time_bins(folder: Path, seconds: float | None) -> None:
    budget = [] if seconds is None else ["--seconds", seconds]
    print("| step | seconds | GB |\n|---|---|---|")
    for step, *command in (
        ("read and zoned", "check", "bins"),
        ("read, zoned, planned and listed", "solve", "bins", "--out", "plan", *budget),
    ):
        output, taken, memory = run(CHECKOUT, folder, "-m", "slotting", *command)
        print(f"| {step} | {taken:.1f} | {memory:.2f} |", flush=True)
    moves = len((folder / "plan" / "bin-moves.csv").read_bytes().splitlines()) - 1
    print(f"\n{output}{moves:,} bin moves\n")


def time_reading(folder: Path, release: Path, repeats: int) -> None:
    print("| input | processor seconds, release | now | ratio |\n|---|---|---|---|")
    for name, title in (
        ("site", "a site"),
        ("export", "orders with descriptions and line numbers"),
    ):
        turns = [
            [float(run(code, folder, "-c", READ, name)[0]) for code in (release, CHECKOUT)]
            for _ in range(repeats)
        ]
        before, now = map(min, zip(*turns, strict=True))
        print(f"| {title} | {before:.2f} | {now:.2f} | {now / before:.2f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--release", type=Path, help="an earlier checkout to read beside")
    parser.add_argument("--scale", type=float, default=1.0, help="0.1 for a tenth of the size")
    parser.add_argument("--seconds", type=float, help="for the search, in place of its default")
    parser.add_argument("--repeats", type=int, default=5, help="of each read; the least counts")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        run(CHECKOUT, Path(scratch), "-c", WRITE, scratch, options.scale)
        time_bins(Path(scratch), options.seconds)
        if options.release:
            time_reading(Path(scratch), options.release.resolve(), options.repeats)
