"""From files or frames to a checked `Site`.

sources -> files -> a `Sheet` of text (delimited, stored) -> parsing -> a typed `Table` ->
sites (flows, inventory, layout) -> `Site`. Every step adds to one `Findings`.
"""

from slotting.reading.assignments import align_assignment, read_assignment
from slotting.reading.sites import make_site, read_site

__all__ = ["align_assignment", "make_site", "read_assignment", "read_site"]
