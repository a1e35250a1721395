"""Sizes, positions and shortest driving distances on a drawn floor."""

import numpy as np
import pandas as pd
from scipy import ndimage, sparse
from scipy.sparse import csgraph

from slotting.reading.drawing import Drawing
from slotting.reading.findings import SHOWN, Findings, counted


def outlines(positions: np.ndarray, codes: pd.Index, cell_size: float) -> pd.DataFrame:
    """For each zone or door: its number of cells, and the centre and size of the box around it."""
    boxes = ndimage.find_objects(positions + 1)
    edges = np.array([[r.start, r.stop, c.start, c.stop] for r, c in boxes]).reshape(-1, 4)
    top, bottom, left, right = edges.T
    sizes = {
        "x": (left + right - 1) / 2,
        "y": len(positions) - 1 - (top + bottom - 1) / 2,
        "width": right - left,
        "depth": bottom - top,
    }
    frame = (pd.DataFrame(sizes, codes) * float(cell_size)).round(9)
    return frame.assign(cells=np.bincount(positions[positions >= 0], minlength=len(codes)))


def driving_distances(drawing: Drawing, findings: Findings) -> pd.DataFrame:
    """Zones by doors: the mean, over a zone's cells, of the shortest drive from the door.

    A forklift turns square corners, and keeps to the aisles until it enters the zone that it
    wants. It never passes through a wall, another zone or a door.
    """
    zone, door = drawing.zone.ravel(), drawing.door.ravel()
    roads = _roads(drawing)
    stored = np.flatnonzero(zone >= 0)
    cells = np.bincount(zone[stored])
    steps = np.empty((len(drawing.zones), len(drawing.kinds)))
    reached = np.zeros(len(zone), bool)
    for at in range(len(drawing.kinds)):
        away = csgraph.dijkstra(roads, indices=np.flatnonzero(door == at), min_only=True)
        steps[:, at] = np.bincount(zone[stored], away[stored]) / cells
        reached |= np.isfinite(away)
    _report_unreachable(drawing, np.isinf(steps), reached.reshape(drawing.zone.shape), findings)
    return pd.DataFrame(steps * drawing.cell_size, drawing.zones, drawing.kinds.index).round(9)


def _roads(drawing: Drawing) -> sparse.csr_array:
    """The steps that a forklift may take from a door onwards, as a graph of cells."""
    zone, is_door = drawing.zone.ravel(), drawing.door.ravel() >= 0
    cell = np.arange(zone.size, dtype=np.int32).reshape(drawing.zone.shape)
    one = np.concatenate([cell[:, :-1].ravel(), cell[:-1].ravel()])
    other = np.concatenate([cell[:, 1:].ravel(), cell[1:].ravel()])
    tail, head = np.concatenate([one, other]), np.concatenate([other, one])
    wall = drawing.wall.ravel()
    free = (
        ~wall[tail] & ~wall[head] & ~is_door[head] & ((zone[tail] < 0) | (zone[tail] == zone[head]))
    )
    return sparse.csr_array((np.ones(free.sum()), (tail[free], head[free])), (zone.size,) * 2)


def _report_unreachable(
    drawing: Drawing, cut_off: np.ndarray, reached: np.ndarray, findings: Findings
) -> None:
    remedy = "Draw an aisle to it: forklifts do not drive through walls, doors or other zones."
    shut = cut_off.all(axis=0) & ~cut_off.all()
    for at in np.flatnonzero(shut)[:SHOWN]:
        findings.problems.append(
            f"{drawing.where(drawing.door == at)}: door {drawing.kinds.index[at]!r} leads to no "
            f"zone. {remedy}"
        )
    lost = np.flatnonzero(cut_off[:, ~shut].any(axis=1))
    for at in lost[:SHOWN]:
        cells = drawing.zone == at
        door = drawing.kinds.index[(cut_off[at] & ~shut).argmax()]
        findings.problems.append(
            f"{drawing.where(cells & ~reached if (cells & ~reached).any() else cells)}: zone "
            f"{drawing.zones[at]!r} cannot be reached from door {door!r}. {remedy}"
        )
    if len(lost) > SHOWN:
        findings.problems[-1] += f" Likewise {counted(len(lost) - SHOWN, 'more zone')}."
