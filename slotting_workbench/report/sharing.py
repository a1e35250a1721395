"""The report's site and plan, as its chapters get them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from slotting.result import Result
from slotting.scoring import evaluate
from slotting.site import Site
from slotting_workbench.report.exchange import Store


def dock_rule(site: Site, docks: str) -> str:
    """Docks can be kept as recorded only where the orders record some."""
    recorded = "door" in site.orders and site.orders["door"].notna().any()
    return "cheapest" if docks == "recorded" and not recorded else docks


def offer_site(store: Store, site: Site, site_path: str) -> None:
    store.once(("site", site_path), lambda: site)


def offered_site(store: Store, site_path: str) -> Site | None:
    return store.get(("site", site_path))


def offer_plan(store: Store, plan: Result, request: Mapping[str, Any]) -> None:
    """`request` holds the arguments with which chapters will ask for this plan."""
    bare = replace(plan, site=None)  # type: ignore[arg-type]
    store.once(_key(request), lambda: bare)


def offered_plan(store: Store, site: Site, request: Mapping[str, Any]) -> Result | None:
    """The offered plan, unless an edited notebook asks about another site or model."""
    if (plan := store.get(_key(request))) is None or not plan.feasible:
        return None
    zones = plan.assignment
    if not zones.index.equals(site.products.index) or not zones.isin(site.zones.index).all():
        return None
    score = evaluate(site, zones, plan.demand, docks=plan.docks)
    fits = not score.violation and math.isclose(score.distance, plan.distance)
    return replace(plan, site=site) if fits else None


def _key(request: Mapping[str, Any]) -> tuple[Any, ...]:
    work = request["work"] and float(request["work"])
    return ("plan", request["demand"], request["docks"], int(request["seed"]), work)
