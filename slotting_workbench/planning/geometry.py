"""How far zones are from each other, which a site's distance table does not say."""

import numpy as np
from scipy.spatial.distance import cdist

from slotting.site import Site


def separation(site: Site) -> np.ndarray:
    """Zones by zones, to tell neighbours: rectilinear between the centres.

    Without coordinates, zones are near when their distances to every door are alike.
    """
    if _has_centres(site):
        return cdist(site.zones[["x", "y"]], site.zones[["x", "y"]], "cityblock")
    return cdist(site.distances, site.distances, "chebyshev")


def drive_between(site: Site) -> np.ndarray:
    """Zones by zones, to price a move. Without coordinates the only known way is past a door."""
    if _has_centres(site):
        return separation(site)
    to_doors = site.distances.to_numpy(float)
    return np.array([(row + to_doors).min(axis=1) for row in to_doors])


def _has_centres(site: Site) -> bool:
    return bool(site.zones.reindex(columns=["x", "y"]).notna().to_numpy().all())
