"""From files or frames to a checked `Site`.

sources -> files -> a `Sheet` of text (delimited, stored) -> parsing -> a typed `Table` ->
assembly (flows, inventory, layout) -> `Site`. Every step adds to one `Findings`.
"""

from slotting.codes import align_assignment
from slotting_workbench.reading.assignments import read_assignment
from slotting_workbench.reading.sites import make_site, read_site

__all__ = ["align_assignment", "make_site", "read_assignment", "read_site"]
