"""The `slotting` program, also run by `python -m slotting`."""

import os
import sys

from slotting.cli import main
from slotting.solvers.highs import still_running


def launch() -> None:
    status = main()
    if still_running():  # everything is written, and waiting could take minutes
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


if __name__ == "__main__":
    launch()
