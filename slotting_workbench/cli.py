"""The `slotting` command."""

import argparse
import importlib
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib.metadata import version

from slotting.errors import NoPlanError, SlottingError
from slotting_workbench import commands

BAD_INPUT, NO_PLAN, INTERRUPTED = 2, 3, 130


def launch() -> None:
    status, highs = main(), sys.modules.get("slotting.solvers.exact.highs")
    if highs and highs.still_running():  # everything is written, and waiting could take minutes
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="slotting",
        description="Decide where products go in a pallet warehouse.",
        epilog="Exit status: 0 done, 2 bad input or usage, 3 no feasible assignment.",
    )
    parser.add_argument("--version", action="version", version=version("slotting"))
    choices = parser.add_subparsers(required=True, metavar="COMMAND")
    for _, name, _ in pkgutil.iter_modules(commands.__path__):
        module = importlib.import_module(f"slotting_workbench.commands.{name}")
        command = choices.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    arguments = parser.parse_args(argv)
    try:
        return int(arguments.run(arguments))
    except SlottingError as error:
        print(error, file=sys.stderr)
        return NO_PLAN if isinstance(error, NoPlanError) else BAD_INPUT
    except OSError as error:
        where = error.filename2 or error.filename
        print(f"{where}: {error.strerror}. Check the path." if where else error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
