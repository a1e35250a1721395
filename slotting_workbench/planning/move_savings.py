"""What moving one product saves, without scoring the whole plan again."""

import numpy as np

from slotting.solvers.problem import Problem


class MoveSavings:
    """An assignment that changes one product at a time."""

    def __init__(self, problem: Problem, zones: np.ndarray) -> None:
        self.zones = zones.copy()
        self._problem = problem
        self._by_product = problem.loads.tocsc()
        self._dock_costs = problem.dock_costs(zones)

    def saving(self, product: int, zone: int) -> float:
        """The distance saved if only this product moved, its loads choosing their docks anew."""
        loads, after = self._dock_costs_after(product, zone)
        outbound = self._dock_costs[loads].min(axis=1) - after.min(axis=1)
        cost = self._problem.cost[product]
        return float(cost[self.zones[product]] - cost[zone] + outbound.sum())

    def move(self, product: int, zone: int) -> float:
        """Make the move and return what it saved."""
        saving = self.saving(product, zone)
        loads, after = self._dock_costs_after(product, zone)
        self._dock_costs[loads], self.zones[product] = after, zone
        return saving

    def _dock_costs_after(self, product: int, zone: int) -> tuple[np.ndarray, np.ndarray]:
        lines = slice(*self._by_product.indptr[product : product + 2])
        loads, pallets = self._by_product.indices[lines], self._by_product.data[lines]
        to_docks = self._problem.dock_distance
        change = np.outer(pallets, to_docks[zone] - to_docks[self.zones[product]])
        return loads, self._dock_costs[loads] + change
