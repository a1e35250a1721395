"""Prices on scarce things: a location in each zone, and last, a unit of the move budget.

With any prices of zero or more, let each product take its cheapest zone, rent included, and hand
back the rent of the full capacity. No plan that fits costs less. The best prices maximise that
bound; Newton's method finds them once each product's choice is softened by a temperature.
"""

import numpy as np

from slotting.solvers.compiled import compiled
from slotting.solvers.problem import Problem

_NEGLIGIBLE = 16.0  # temperatures; a zone that much dearer than the best is not chosen
_RETRIES = 8


class Market:
    def __init__(self, problem: Problem) -> None:
        self.need = np.ascontiguousarray(problem.need, np.int64)
        self.move_cost = np.ascontiguousarray(problem.move_cost, np.int64)
        self.limits = np.append(problem.capacity, problem.move_budget).astype(float)
        self.prices = np.zeros(len(self.limits))
        self.evaluations = 0
        self.damping = 1e-3

    def with_rent(self, cost: np.ndarray) -> np.ndarray:
        rented = cost + self.need * self.prices[:-1]
        return rented + self.move_cost * self.prices[-1] if self.prices[-1] else rented

    def adjust(self, cost: np.ndarray, temperature: np.ndarray, steps: int) -> float:
        """Improve the prices for `cost` (infinite where not usable), and return their bound."""
        bound, soft, excess, curvature = self._evaluate(cost, temperature, self.prices)
        # The curvature if every product were torn between zones: a scale that is never zero.
        sizes = np.stack([self.need[:, 0], self.move_cost.max(axis=1)]) ** 2.0
        by_zone, by_budget = (sizes / temperature).sum(axis=1)
        torn = np.append(np.full(self.need.shape[1], by_zone / self.need.shape[1]), by_budget)
        for _ in range(steps):
            free = (self.prices > 0) | (excess > 0)
            if not free.any():
                break
            for _ in range(_RETRIES):
                damped = curvature + np.diag(self.damping * torn + 1e-300)
                trial = self.prices.copy()
                trial[free] += np.linalg.solve(damped[np.ix_(free, free)], excess[free])
                outcome = self._evaluate(cost, temperature, trial.clip(0))
                if outcome[1] >= soft - 1e-12 * abs(soft):
                    self.prices, (bound, soft, excess, curvature) = trial.clip(0), outcome
                    self.damping = max(self.damping / 3, 1e-7)
                    break
                self.damping = min(self.damping * 6, 1e3)
        return bound

    def _evaluate(
        self, cost: np.ndarray, temperature: np.ndarray, prices: np.ndarray
    ) -> tuple[float, float, np.ndarray, np.ndarray]:
        self.evaluations += 1
        count = len(prices)
        use, curvature = np.zeros(count), np.zeros((count, count))
        scratch = np.empty(count), np.empty(count, np.int64)
        tables = cost, self.need, self.move_cost
        hard, soft = _choose(*tables, temperature, prices, use, curvature, *scratch)
        rent = float((prices * self.limits).sum())
        return hard - rent, soft - rent, use - self.limits, curvature


@compiled
def _choose(
    cost: np.ndarray,
    need: np.ndarray,
    move_cost: np.ndarray,
    temperature: np.ndarray,
    prices: np.ndarray,
    use: np.ndarray,
    curvature: np.ndarray,
    weight: np.ndarray,
    option: np.ndarray,
) -> tuple[float, float]:
    """Sum the products' hard and soft least costs; add up their expected use and its covariance."""
    products, zones = cost.shape
    hard = soft = 0.0
    for product in range(products):
        cheapest, heat = np.inf, temperature[product]
        for zone in range(zones):
            rent = prices[zone] * need[product, zone] + prices[zones] * move_cost[product, zone]
            weight[zone] = cost[product, zone] + rent
            cheapest = min(cheapest, weight[zone])
        options, total = 0, 0.0
        for zone in range(zones):
            if weight[zone] - cheapest < _NEGLIGIBLE * heat:
                option[options], weight[options] = zone, np.exp((cheapest - weight[zone]) / heat)
                total += weight[options]
                options += 1
        hard += cheapest
        soft += cheapest - heat * np.log(total)
        moved = 0.0
        for k in range(options):
            moved += weight[k] / total * move_cost[product, option[k]]
        use[zones] += moved
        for k in range(options):
            zone, chance = option[k], weight[k] / total
            taken, surprise = chance * need[product, zone], move_cost[product, zone] - moved
            use[zone] += taken
            curvature[zone, zone] += taken * need[product, zone] / heat
            curvature[zone, zones] += taken * surprise / heat
            curvature[zones, zone] += taken * surprise / heat
            curvature[zones, zones] += chance * surprise**2 / heat
            rate = taken / (total * heat)
            for j in range(options):
                curvature[zone, option[j]] -= rate * weight[j] * need[product, option[j]]
    return hard, soft
