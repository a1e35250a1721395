"""Lagrange multipliers of each zone's capacity and, last, of the move budget.

With any multipliers of zero or more, let each product take the zone of least reduced cost, and
subtract the multipliers times the limits. No plan that fits costs less. Newton's method maximises
that bound, once each product's minimum is smoothed by a temperature.
"""

import numpy as np

from slotting.solvers.compiled import compiled
from slotting.solvers.problem import Problem

_NEGLIGIBLE = 16.0  # temperatures; a zone that much dearer than the best is not chosen
_RETRIES = 8


class CapacityMultipliers:
    def __init__(self, problem: Problem) -> None:
        self.need = np.ascontiguousarray(problem.need, np.int64)
        self.move_cost = np.ascontiguousarray(problem.move_cost, np.int64)
        self.limits = np.append(problem.capacity, problem.move_budget).astype(float)
        self.values = np.zeros(len(self.limits))
        self.evaluations = 0
        self.damping = 1e-3

    def reduced_costs(self, cost: np.ndarray) -> np.ndarray:
        reduced = cost + self.need * self.values[:-1]
        return reduced + self.move_cost * self.values[-1] if self.values[-1] else reduced

    def adjust(self, cost: np.ndarray, temperature: np.ndarray, steps: int) -> float:
        """Improve the multipliers for `cost` (infinite where not usable); return their bound."""
        bound, soft, excess, curvature = self._evaluate(cost, temperature, self.values)
        # The curvature if every product were split between zones: a scale that is never zero.
        sizes = np.stack([self.need[:, 0], self.move_cost.max(axis=1)]) ** 2.0
        by_zone, by_budget = (sizes / temperature).sum(axis=1)
        scale = np.append(np.full(self.need.shape[1], by_zone / self.need.shape[1]), by_budget)
        for _ in range(steps):
            free = (self.values > 0) | (excess > 0)
            if not free.any():
                break
            for _ in range(_RETRIES):
                damped = curvature + np.diag(self.damping * scale + 1e-300)
                trial = self.values.copy()
                trial[free] += np.linalg.solve(damped[np.ix_(free, free)], excess[free])
                outcome = self._evaluate(cost, temperature, trial.clip(0))
                if outcome[1] >= soft - 1e-12 * abs(soft):
                    self.values, (bound, soft, excess, curvature) = trial.clip(0), outcome
                    self.damping = max(self.damping / 3, 1e-7)
                    break
                self.damping = min(self.damping * 6, 1e3)
        return bound

    def _evaluate(
        self, cost: np.ndarray, temperature: np.ndarray, multipliers: np.ndarray
    ) -> tuple[float, float, np.ndarray, np.ndarray]:
        self.evaluations += 1
        count = len(multipliers)
        use, curvature = np.zeros(count), np.zeros((count, count))
        scratch = np.empty(count), np.empty(count, np.int64)
        tables = cost, self.need, self.move_cost
        hard, soft = _choose(*tables, temperature, multipliers, use, curvature, *scratch)
        dual_term = float((multipliers * self.limits).sum())
        return hard - dual_term, soft - dual_term, use - self.limits, curvature


@compiled
def _choose(
    cost: np.ndarray,
    need: np.ndarray,
    move_cost: np.ndarray,
    temperature: np.ndarray,
    multipliers: np.ndarray,
    use: np.ndarray,
    curvature: np.ndarray,
    weight: np.ndarray,
    option: np.ndarray,
) -> tuple[float, float]:
    """Sum the products' hard and soft least costs; add up their expected use and its covariance."""
    products, zones = cost.shape
    hard = soft = 0.0
    for product in range(products):
        cheapest, smoothing = np.inf, temperature[product]
        for zone in range(zones):
            dual_term = (
                multipliers[zone] * need[product, zone]
                + multipliers[zones] * move_cost[product, zone]
            )
            weight[zone] = cost[product, zone] + dual_term
            cheapest = min(cheapest, weight[zone])
        options, total = 0, 0.0
        for zone in range(zones):
            if weight[zone] - cheapest < _NEGLIGIBLE * smoothing:
                option[options], weight[options] = (
                    zone,
                    np.exp((cheapest - weight[zone]) / smoothing),
                )
                total += weight[options]
                options += 1
        hard += cheapest
        soft += cheapest - smoothing * np.log(total)
        moved = 0.0
        for k in range(options):
            moved += weight[k] / total * move_cost[product, option[k]]
        use[zones] += moved
        for k in range(options):
            zone, chance = option[k], weight[k] / total
            taken, deviation = chance * need[product, zone], move_cost[product, zone] - moved
            use[zone] += taken
            curvature[zone, zone] += taken * need[product, zone] / smoothing
            curvature[zone, zones] += taken * deviation / smoothing
            curvature[zones, zone] += taken * deviation / smoothing
            curvature[zones, zones] += chance * deviation**2 / smoothing
            rate = taken / (total * smoothing)
            for j in range(options):
                curvature[zone, option[j]] -= rate * weight[j] * need[product, option[j]]
    return hard, soft
