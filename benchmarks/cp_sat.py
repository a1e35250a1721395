"""OR-Tools CP-SAT as a rival. It clashes with HiGHS in one process, so it runs in its own.

python benchmarks/cp_sat.py ARRAYS.npz SECONDS THREADS    prints zones and bound as JSON
"""

import json
import sys
import time

import numpy as np
from ortools.sat.python import cp_model


def solve(arrays: dict[str, np.ndarray], seconds: float, threads: int) -> dict:
    """A load costs the least of its docks. The time to build the model is not charged."""
    tables = arrays["cost"], arrays["distance"], arrays["pallets"]
    scale = 1 if all((table % 1 == 0).all() for table in tables) else 1000
    model, need, distance = cp_model.CpModel(), arrays["need"], arrays["distance"]
    options = [np.flatnonzero(row) for row in arrays["usable"]]
    x = [{zone: model.new_bool_var("") for zone in zones} for zones in options]

    def total(terms: list[tuple[cp_model.IntVar, float]], factor: int = 1) -> cp_model.LinearExpr:
        weights = [int(weight * factor + 1e-6) for _, weight in terms]  # down, for a valid bound
        return cp_model.LinearExpr.weighted_sum([variable for variable, _ in terms], weights)

    for row, home in zip(x, arrays["start"], strict=True):
        model.add_exactly_one(row.values())
        for zone, variable in row.items() if home in row else ():
            model.add_hint(variable, bool(zone == home))
    for zone, capacity in enumerate(arrays["capacity"]):
        held = [(row[zone], need[product, zone]) for product, row in enumerate(x) if zone in row]
        model.add(total(held) <= int(capacity))
    cost = arrays["cost"]
    costs = [total([(v, cost[p, z]) for p, row in enumerate(x) for z, v in row.items()], scale)]
    for first, last in zip(arrays["first_line"], arrays["first_line"][1:], strict=False):
        lines = list(zip(arrays["product"][first:last], arrays["pallets"][first:last], strict=True))
        by_dock = [
            total([(v, n * to_dock[z]) for p, n in lines for z, v in x[p].items()], scale)
            for to_dock in [distance.min(axis=1), *distance.T]
        ]
        driven = model.new_int_var(
            0, int(sum(n for _, n in lines) * distance.max() * scale) + 1, ""
        )
        model.add(driven >= by_dock[0])
        model.add_min_equality(driven, by_dock[1:])
        costs.append(driven)
    model.minimize(sum(costs))
    solver, began = cp_model.CpSolver(), time.perf_counter()
    solver.parameters.max_time_in_seconds = seconds
    # Fewer than eight workers would leave out most of its portfolio of strategies.
    solver.parameters.num_workers = max(threads, 8)
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    zones = [int(z) for row in x for z, v in row.items() if solver.value(v)] if found else None
    bound = solver.best_objective_bound / scale
    return {"zones": zones, "bound": bound, "seconds": time.perf_counter() - began}


if __name__ == "__main__":
    print(json.dumps(solve(dict(np.load(sys.argv[1])), float(sys.argv[2]), int(sys.argv[3]))))
