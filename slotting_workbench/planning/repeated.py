"""Many solves in a row, behind one progress bar."""

import threading
from collections.abc import Sequence
from typing import Any

from slotting.progress import progress_bar
from slotting.result import Result
from slotting.site import Site
from slotting.solving import solve


def solve_all(jobs: Sequence[tuple[Site, dict[str, Any]]], description: str) -> list[Result]:
    """`solve(site, **options)` for each job.

    `solve` answers Ctrl-C with its best plan so far. A comparison cannot use that, so it ends.
    """
    results, stop = [], threading.Event()
    with progress_bar(True, len(jobs), description) as bar:
        for site, options in jobs:
            results.append(solve(site, **options, progress=False, stop=stop))
            if stop.is_set():
                raise KeyboardInterrupt
            bar.update()
    return results
