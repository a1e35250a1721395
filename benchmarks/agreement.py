"""Check `evaluate` against an independent scorer, on three plans a site and every demand model.

    python benchmarks/agreement.py SCORER.py SITE...

The scorer takes a site folder and an assignment file, and prints what `evaluate --json` does.
"""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from slotting import evaluate, read_site, solve
from slotting.run_settings import DEMANDS


def disagreements(scorer: str, folder: str, file: Path) -> int:
    site, count = read_site(folder), 0
    drawn = np.random.default_rng(0).choice(site.zones.index, len(site.products))
    plans = [solve(site, "coi").assignment, solve(site, work=1, progress=False).assignment]
    for plan in [pd.Series(drawn, site.products.index, name="zone"), *plans]:
        plan.rename_axis("product").to_csv(file)
        theirs = json.loads(subprocess.check_output([sys.executable, scorer, folder, file]))
        for demand in DEMANDS:
            ours = evaluate(site, plan, demand)
            same = math.isclose(ours.distance, theirs[demand], rel_tol=1e-12)
            count += not (same and ours.violation == theirs["violation"])
    print(f"{site.name}: {count} of {3 * len(DEMANDS)} scores differ")
    return count


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        counts = [disagreements(sys.argv[1], f, Path(scratch) / "plan.csv") for f in sys.argv[2:]]
    sys.exit(any(counts))
