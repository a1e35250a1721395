"""The errors a user can cause. The command line prints these without a traceback."""


class SlottingError(Exception):
    """Something the user can put right; the message says how."""


class InputError(SlottingError, ValueError):
    """A file, table or argument cannot be used."""


class NoPlanError(SlottingError):
    """A plan is needed, but none fits the zones or none was found."""


class TooLargeError(InputError):
    """An integer program is too large to build."""
