"""Run a plan through the days, with stock as it really rose and fell."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from slotting.demand import positions
from slotting.model import build_problem
from slotting.scoring import Assignment, dock_flows, evaluate, zone_numbers
from slotting.site import Site
from slotting_workbench.planning.geometry import separation
from slotting_workbench.planning.stock import daily_flows, opening_stock

_CRUMB = 1e-9  # of a pallet or a location: what sums of fractions leave behind


@dataclass(frozen=True, eq=False)
class Replay:
    days: pd.DataFrame
    """By date, in pallets: received, shipped, short (shipped beyond the recorded stock), stock,
    overflow (received but not put in its own zone), away (standing outside its own zone) and
    outside (those of them that no allowed zone had room for); and added_distance."""
    fill: pd.DataFrame
    """Days by zones: the share of the locations in use at the end of the day."""
    overflow: pd.Series
    """By zone: the received pallets that it had to turn away."""
    distance: float
    """The plan's distance if every pallet found room in its own zone."""

    @property
    def overflow_share(self) -> float:
        """The share of the received pallets that found their zone full."""
        received = self.days["received"].sum()
        return float(self.days["overflow"].sum() / received) if received else 0.0

    @property
    def added_distance(self) -> float:
        """What overflow adds to `distance`. Negative if the zones with room lay better."""
        return float(self.days["added_distance"].sum())


def replay(
    site: Site, assignment: Assignment, demand: str = "orders", *, docks: str = "cheapest"
) -> Replay:
    """Each day, ship from stock and then put the receipts away.

    Pallets that find their zone full go to the nearest allowed zone with room, and are the first
    to be shipped. What stock cannot supply comes from that day's receipts, by way of its own zone.
    """
    opening = opening_stock(site)
    received, shipped = daily_flows(opening.index, site.receipts, site.orders)
    home = zone_numbers(site, assignment)
    store = _Store(site, home)
    flows = dock_flows(site, assignment, demand, docks=docks)
    detour_in, detour_out = store.detours(_door_flows(site)), store.detours(flows)
    store.put_away(opening.to_numpy())
    rows, used, turned_away = [], [], np.zeros(len(home))
    for arriving, leaving in zip(received.to_numpy(), shipped.to_numpy(), strict=True):
        picked = store.pick(leaving)
        lacking = leaving - picked.sum(axis=1)
        passing = np.minimum(lacking, arriving)
        put = store.put_away(arriving - passing)
        turned_away += put[:, 1:].sum(axis=1)
        used.append(store.used())
        rows.append(
            {
                "received": arriving.sum(),
                "shipped": leaving.sum(),
                "short": round((lacking - passing).sum(), 6),
                "stock": store.pallets.sum(),
                "overflow": put[:, 1:].sum(),
                "away": store.pallets[:, 1:].sum(),
                "outside": store.pallets[:, -1].sum(),
                "added_distance": (put * detour_in).sum() + (picked * detour_out).sum(),
            }
        )
    zones = site.zones.index
    return Replay(
        days=pd.DataFrame(rows, received.index),
        fill=(pd.DataFrame(used, received.index, zones) / site.zones["capacity"]).fillna(0.0),
        overflow=pd.Series(np.bincount(home, turned_away, len(zones)), zones, name="overflow"),
        distance=evaluate(site, assignment, demand, docks=docks).distance,
    )


class _Store:
    """Products by choices: a product's own zone, the others from near to far, then outside."""

    def __init__(self, site: Site, home: np.ndarray) -> None:
        problem = build_problem(site, "independent")
        self.site, self.capacity = site, problem.capacity
        nearness, products = separation(site)[home], np.arange(len(home))
        nearness[products, home] = -1
        self.zone = np.argsort(nearness, axis=1, kind="stable")
        self.allowed = np.take_along_axis(problem.allowed, self.zone, axis=1)
        self.allowed[:, 0] = True  # today's plan may break a rule, and is replayed as it is
        # Where `placements` gives a product more locations, each one holds less.
        usual = (site.products["pallets_per_location"] * site.locations).to_numpy(float)
        self.stack = usual[:, None] / np.take_along_axis(problem.need, self.zone, 1).clip(_CRUMB)
        self.pallets = np.zeros((len(home), problem.zones + 1))

    def used(self) -> np.ndarray:
        locations = np.ceil(self.pallets[:, :-1] / self.stack - _CRUMB)
        return np.bincount(self.zone.ravel(), locations.ravel(), len(self.capacity))

    def pick(self, wanted: np.ndarray) -> np.ndarray:
        """Take pallets, from the last choice first, and return where they were."""
        further = self.pallets[:, ::-1].cumsum(axis=1)[:, ::-1] - self.pallets
        picked = np.clip(wanted[:, None] - further, 0, self.pallets)
        self.pallets -= picked
        return picked

    def put_away(self, arriving: np.ndarray) -> np.ndarray:
        """Store pallets and return where. Every product tries its own zone before any overflows."""
        left, put = arriving.copy(), np.zeros_like(self.pallets)
        free = self.capacity - self.used()
        for choice in range(len(free)):
            for product in np.flatnonzero((left > _CRUMB) & self.allowed[:, choice]):
                cell = product, choice
                zone, stack, there = self.zone[cell], self.stack[cell], self.pallets[cell]
                held = np.ceil(there / stack - _CRUMB)
                put[cell] = min(left[product], max((held + free[zone]) * stack - there, 0))
                free[zone] -= np.ceil((there + put[cell]) / stack - _CRUMB) - held
                left[product] -= put[cell]
        put[:, -1] = np.where(left > _CRUMB, left, 0)
        self.pallets += put
        return put

    def detours(self, flows: pd.DataFrame) -> np.ndarray:
        """What a pallet drives beyond its own zone, averaged over the doors its product uses.

        Nobody knows where the pallets outside stand, so they add nothing.
        """
        shares = flows.div(flows.sum(axis=1), axis=0).fillna(0.0).to_numpy()
        by_zone = shares @ self.site.distances[flows.columns].to_numpy().T
        by_choice = np.take_along_axis(by_zone, self.zone, axis=1)
        return np.pad(by_choice - by_choice[:, :1], ((0, 0), (0, 1)))


def _door_flows(site: Site) -> pd.DataFrame:
    """Products by doors: the pallets received there."""
    flows = np.zeros((len(site.products), len(site.doors)))
    if site.receipts is not None:
        product = positions(site.products.index, site.receipts["product"])
        door = positions(site.doors.index, site.receipts["door"])
        np.add.at(flows, (product, door), site.receipts["pallets"].to_numpy(float))
    return pd.DataFrame(flows, site.products.index, site.doors.index)
