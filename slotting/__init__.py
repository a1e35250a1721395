"""Decide where products go in a pallet warehouse."""

from slotting.errors import InputError, NoPlanError, SlottingError
from slotting.reading import make_site, read_assignment, read_site
from slotting.site import Site
