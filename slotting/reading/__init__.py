"""From files or frames to a checked `Site`."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from slotting.bundle import DATA
from slotting.output import unguard
from slotting.site import Site

_CODES = ["order", "product", "zone", "door", "kind", "current_zone", "allowed_zones"]


def _csv(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=dict.fromkeys(_CODES, "str"), keep_default_na=False, na_values="")


def read_site(path: str | os.PathLike[str] = "demo", *, partial: bool = False) -> Site:
    folder = Path(path) if Path(path).exists() else DATA / path
    return make_site(name=folder.name, **{file.stem: _csv(file) for file in folder.glob("*.csv")})


def read_assignment(path: str | os.PathLike[str], site: Site) -> pd.Series:
    table = _csv(Path(path))[["product", "zone"]].apply(unguard)
    return table.set_index("product")["zone"].reindex(site.products.index)


def make_site(
    *,
    orders: pd.DataFrame,
    products: pd.DataFrame,
    zones: pd.DataFrame,
    doors: pd.DataFrame,
    distances: pd.DataFrame | None = None,
    receipts: pd.DataFrame | None = None,
    placements: pd.DataFrame | None = None,
    name: str = "site",
) -> Site:
    def flows(table: pd.DataFrame) -> pd.DataFrame:
        table = table.astype({"pallets": float})
        return table.assign(date=pd.to_datetime(table["date"])) if "date" in table else table

    products, zones, doors = (
        products.set_index("product"),
        zones.set_index("zone"),
        doors.set_index("door"),
    )
    products["pallets_per_location"] = products.get("pallets_per_location", 1.0)
    if "allowed_zones" in products:
        products["allowed_zones"] = [
            tuple(text.split("|")) if text else () for text in products["allowed_zones"].fillna("")
        ]
    if distances is None:
        offsets = zones[["x", "y"]].to_numpy()[:, None] - doors[["x", "y"]].to_numpy()
        matrix = pd.DataFrame(np.abs(offsets).sum(axis=2), zones.index, doors.index)
    else:
        matrix = distances.pivot(index="zone", columns="door", values="distance")
    if placements is not None:
        placements = placements.reindex(columns=["product", "zone", "locations", "extra_distance"])
        placements = placements.fillna({"extra_distance": 0.0})
    return Site(
        name,
        flows(orders),
        products,
        zones,
        doors,
        matrix.loc[zones.index, doors.index].astype(float),
        None if receipts is None else flows(receipts),
        placements,
    )
