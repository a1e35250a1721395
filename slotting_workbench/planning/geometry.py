"""How far zones and bins are from each other, which a site's distance table does not say."""

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from slotting.demand import positions
from slotting.site import Site


def separation(site: Site) -> np.ndarray:
    """Zones by zones, to tell neighbours: rectilinear between the centres.

    Parameters
    ----------
    site
        Without coordinates, its zones are near when their distances to every door are alike.
    """
    if has_coordinates(site.zones):
        return cdist(site.zones[["x", "y"]], site.zones[["x", "y"]], "cityblock")
    return cdist(site.distances, site.distances, "chebyshev")


def drive_between(site: Site) -> np.ndarray:
    """Zones by zones: the drive of one moved pallet.

    Parameters
    ----------
    site
        Without coordinates, the only known way is past a door.
    """
    if has_coordinates(site.zones):
        return separation(site)
    to_doors = site.distances.to_numpy(float)
    return np.array([(row + to_doors).min(axis=1) for row in to_doors])


def drive_of_moves(site: Site, moves: pd.DataFrame) -> np.ndarray:
    """The one-way drive of each move. The staging area is taken to be by the nearest dock.

    Parameters
    ----------
    site
        Between bins in different aisles, the way leads round the front end of the racks.
    moves
        Rows of a move list that have a `from`.
    """
    by_bin = "from_bin" in moves and site.bins is not None and site.bin_distances is not None
    places, distances = (site.bins, site.bin_distances) if by_bin else (site.zones, site.distances)
    assert places is not None and distances is not None
    ends = ("from_bin", "to_bin") if by_bin else ("from", "to")
    source, target = (positions(places.index, moves[end]) for end in ends)
    if has_coordinates(places):
        x, y = places[["x", "y"]].to_numpy(float).T
        along = np.abs(y[source] - y[target])
        if "aisle" in places:
            aisle = pd.factorize(places["aisle"])[0]
            round_the_front = y[source] + y[target] - 2 * y.min()
            along = np.where(aisle[source] == aisle[target], along, round_the_front)
        drive = np.abs(x[source] - x[target]) + along
    else:
        to_doors = distances.to_numpy(float)
        drive = (to_doors[source] + to_doors[target]).min(axis=1)
    to_dock = distances[site.docks].min(axis=1).to_numpy()
    return np.where(np.minimum(source, target) < 0, to_dock[np.maximum(source, target)], drive)


def has_coordinates(places: pd.DataFrame) -> bool:
    """Whether every place has an x and a y.

    Parameters
    ----------
    places
        A site's zones or bins.
    """
    return bool(places.reindex(columns=["x", "y"]).notna().to_numpy().all())
