"""From a site's labelled tables to the solvers' arrays."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from slotting.demand import load_matrix, positions
from slotting.errors import InputError
from slotting.run_settings import DOCK_RULES
from slotting.site import Site
from slotting.solvers.problem import Problem


def build_problem(site: Site, demand: str = "orders", docks: str = "cheapest") -> Problem:
    """With `docks="recorded"`, lines that name their dock keep it; the others still choose."""
    if site.missing:
        raise InputError("This site cannot be scored or solved yet. " + " ".join(site.missing))
    recorded = recorded_lines(site, docks)
    cost, lines = inbound_cost(site), site.orders
    if recorded.any():
        cost, lines = cost + _driven(site, lines[recorded]), lines[~recorded]
    need = locations_needed(site)
    return Problem(
        cost=cost,
        loads=load_matrix(lines, site.products.index, demand),
        dock_distance=np.ascontiguousarray(site.distances[site.docks], float),
        need=need,
        capacity=np.array(site.zones["capacity"], np.int64),
        allowed=_allowed(site),
        home=_home(site),
        move_cost=np.zeros_like(need),
    )


def with_move_budget(
    problem: Problem, site: Site, max_moves: int | None, max_pallets: int | None
) -> Problem:
    """Limit the products, or the pallets, that leave their current zone.

    A product without a current zone has nothing to move, so it is placed for free.
    """
    if max_moves is None and max_pallets is None:
        return problem
    if site.current is None:
        raise InputError("A move budget needs today's plan: add 'current_zone' to the products.")
    home = problem.home[:, None]
    leaves = (home >= 0) & (home != np.arange(problem.zones))
    weight = 1 if max_pallets is None else pallets_to_move(site).to_numpy()[:, None]
    move_cost = (leaves * weight).astype(np.int64)
    budget = min(int(max_moves or max_pallets or 0), int(move_cost.max(axis=1).sum()))
    return replace(problem, move_cost=move_cost, move_budget=budget)


def pallets_to_move(site: Site) -> pd.Series:
    """The trips it takes to move each product: its average stock in whole pallets."""
    return np.ceil(site.products["inventory"]).astype("int64").rename("pallets")


def recorded_lines(site: Site, docks: str) -> np.ndarray:
    """Which order lines are held to the dock they really used."""
    if docks not in DOCK_RULES:
        raise InputError(f"Unknown dock rule {docks!r}. Choose from {', '.join(DOCK_RULES)}.")
    if docks == "cheapest":
        return np.zeros(len(site.orders), bool)
    if "door" not in site.orders or site.orders["door"].isna().all():
        raise InputError("The orders record no docks. Add a 'door' column, or use the cheapest.")
    return site.orders["door"].notna().to_numpy()


def inbound_cost(site: Site) -> np.ndarray:
    """Products by zones: the inbound distance, with the placements' extra distance."""
    if site.receipts is not None:
        cost = _driven(site, site.receipts)
    else:
        cost = np.outer(site.shipped, site.distances[site.entries].min(axis=1))
    if site.placements is not None:
        cost[_cells(site, site.placements)] += site.placements["extra_distance"].to_numpy()
    return cost


def locations_needed(site: Site) -> np.ndarray:
    """Products by zones."""
    need = np.repeat(site.locations.to_numpy()[:, None], len(site.zones), axis=1)
    if site.placements is not None:
        given = site.placements.dropna(subset="locations")
        need[_cells(site, given)] = given["locations"].to_numpy(np.int64)
    return need


def _driven(site: Site, flows: pd.DataFrame) -> np.ndarray:
    """Products by zones: the distance of pallets whose door is known."""
    product = positions(site.products.index, flows["product"])
    door = positions(site.doors.index, flows["door"])
    shape = (len(site.products), len(site.doors))
    pallets = sparse.csr_array((flows["pallets"].to_numpy(float), (product, door)), shape)
    return pallets @ site.distances.to_numpy(float).T


def _home(site: Site) -> np.ndarray:
    if site.current is None:
        return np.full(len(site.products), -1, np.int64)
    return positions(site.zones.index, site.current).astype(np.int64)


def _allowed(site: Site) -> np.ndarray:
    allowed = np.ones((len(site.products), len(site.zones)), bool)
    if "allowed_zones" in site.products:
        rule, rules = pd.factorize(site.products["allowed_zones"])
        masks = [site.zones.index.isin(zones) | (not zones) for zones in rules]
        allowed = np.array(masks)[rule]
    return allowed


def _cells(site: Site, table: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    product = positions(site.products.index, table["product"])
    return product, positions(site.zones.index, table["zone"])
