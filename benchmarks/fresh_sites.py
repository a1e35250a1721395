"""Generated sites that differ in size, fullness, product size, zones and docks."""

import numpy as np

from slotting import Site, make_site
from slotting.generate import generate


def draw_site(seed: int) -> tuple[Site, str, dict]:
    """A site whose current plan fits, its demand model, and what was drawn."""
    draw = np.random.default_rng([13, seed])
    products = round(np.exp(draw.uniform(np.log(15), np.log(500))))
    size = draw.choice(["stock", "large", "one"], p=[0.55, 0.3, 0.15])
    most_zones = products // 3 if size == "one" else min(products // 3, 24)
    zones, docks = int(draw.integers(4, most_zones + 1)), int(draw.choice([1, 2, 3, 5, 8]))
    fill = draw.choice([0.8, 0.9, 0.95, 0.98, 1.0])
    tables = generate(products, zones, docks, products * int(draw.integers(10, 50)), seed)
    del tables["distances"]  # they follow from the coordinates
    if draw.random() < 0.5:
        at_back = draw.integers(tables["zones"]["x"].max()), 76
        tables["doors"].loc[tables["doors"]["kind"] == "inbound", ["x", "y"]] = at_back
    stock = tables["products"].drop(columns="opening_stock")
    needs = {"stock": stock["inventory"], "large": draw.integers(20, 400, products), "one": 1}
    stock["inventory"] = needs[size]
    home = draw.permutation(products) % zones
    used = np.bincount(home, np.ceil(stock["inventory"]).clip(1))
    tables["products"] = stock.assign(current_zone=tables["zones"]["zone"].to_numpy()[home])
    tables["zones"]["capacity"] = (used / fill + draw.random(zones) * 1.5).astype(int)
    drawn = {"products": products, "size": size, "zones": zones, "docks": docks, "fill": fill}
    return make_site(**tables), str(draw.choice(["orders", "pairs"])), drawn
