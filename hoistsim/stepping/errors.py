"""Why there is no table."""

from hoistsim.model.errors import HoistsimError


class NoTableError(HoistsimError):
    """The timetable is not valid, or no steps were found for it."""
