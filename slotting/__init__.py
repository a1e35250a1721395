"""Decide where products go in a pallet warehouse.

site = read_site("demo")
result = solve(site, seconds=5)

The public names are listed in `__init__.pyi`, and each is imported when it is first used.
"""

from slotting import _front_door

__all__, __getattr__, __dir__ = _front_door.install()
