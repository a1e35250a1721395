"""Run a grid of what-ifs from one file, and write results.csv and comparison.png."""

import argparse
import sys
from pathlib import Path

from slotting.errors import InputError

_FAILURES_SHOWN = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", type=Path, help="the scenarios, in YAML, TOML or JSON")
    add("--out", metavar="DIR", type=Path, required=True, help="where to write, and to resume")
    add("--threads", metavar="N", type=int, help="scenarios at a time (default: all cores)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at tcp://HOST:PORT")


def run(arguments: argparse.Namespace) -> int:
    from slotting_workbench.scenarios import run_scenarios
    from slotting_workbench.scenarios.what_if import FAILED

    try:
        table = run_scenarios(
            arguments.file, arguments.out, scheduler=arguments.scheduler, threads=arguments.threads
        )
    except KeyboardInterrupt:
        print("Finished scenarios are saved. Run the same command to resume.", file=sys.stderr)
        raise
    counts = ", ".join(f"{n:,} {status}" for status, n in table["status"].value_counts().items())
    print(f"Scenarios: {counts}. Ran {table.attrs['ran']:,} this time.")
    print(f"Wrote {arguments.out / 'results.csv'} and comparison.png.")
    failed = table[table["status"] == FAILED]
    if len(failed):
        reasons = failed.drop_duplicates("message").head(_FAILURES_SHOWN)
        lines = [f"Scenario {row.scenario}: {row.message}" for row in reasons.itertuples()]
        advice = "results.csv lists every failure. The same command runs only those again."
        raise InputError("\n".join([*lines, advice]))
    return 0
