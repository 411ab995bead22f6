"""The roles that a column can have, and the concepts of words.toml that make each."""

# The columns that may open a window, and those that widen it.
OPENING_ROLES = ("min", "time", "nominal")
TOLERANCE_ROLES = ("tolerance", "overstay", "plusminus", "plus", "minus")
# A nominal time beside a minimum does not open the window, and is recast as its "aim".
WINDOW_ROLES = frozenset({*OPENING_ROLES, *TOLERANCE_ROLES, "max", "aim"})
# Those of which each product may have its own, in the wide layout.
PRODUCT_ROLES = WINDOW_ROLES | {"move", "drip", "keep_hoist"}
HANDLING_ROLES = frozenset({"move", "drip", "lift", "lower", "crossing", "wet"})
TIME_ROLES = (
    WINDOW_ROLES | HANDLING_ROLES | {"start", "end", "hold", "cycle_time", "release", "due", "soaked"}
)
# Ways to give a place along the rail. A "distance" may be from the start or from the last tank.
POSITION_ROLES = ("position", "distance", "spacing")
LENGTH_ROLES = frozenset({*POSITION_ROLES, "y"})
MEASURED_ROLES = TIME_ROLES | LENGTH_ROLES
STATION_ROLES = frozenset({"station", "name", "station_number", "number", "first", "process"})

# A heading has a role if it has all of the first concepts, and beyond them only some of the second.
_ROLES = [
    ("first", "min station", "number"),
    ("first", "first station", "number"),
    ("last", "max station", "number"),
    ("last", "last station", "number"),
    ("station_number", "station number", ""),
    ("name", "station name", "process"),
    ("station", "station", "process"),
    ("part", "part", "name number"),
    ("process", "step name", ""),
    ("process", "process", "name step"),
    ("step", "step", "number"),
    ("name", "name", ""),
    ("number", "number", ""),
    ("spacing", "spacing", "distance from to station"),
    ("position", "position", "station rail axis"),
    ("y", "y", "position distance station axis trolley"),
    ("y", "crossing position", "station y"),
    ("y", "trolley position", ""),
    ("position", "distance from", "start load"),
    ("distance", "distance", "station"),
    ("capacity", "capacity", "station number max"),
    ("group", "group", "station number name"),
    ("unit", "unit", "time"),
    ("rail", "rail", "name number"),
    ("count", "count", "part load"),
    ("count", "number load", "count"),
    ("cycle_time", "cycle", "time"),
    ("load", "load", "name number"),
    *((role, role, "time min") for role in ("drip", "move", "lift", "lower", "crossing")),
    *((role, role, "time date") for role in ("start", "end", "hold", "release", "due", "soaked")),
    ("wet", "wet", "time"),
    ("release", "min start", "time"),
    ("from", "from", "station"),
    ("to", "to", "station"),
    ("hoist", "hoist", "number"),
    ("date", "date", ""),
    ("format", "format", ""),
]
_ROLE_SETS = [
    (role, frozenset(needs.split()), frozenset(f"{needs} {may}".split())) for role, needs, may in _ROLES
]


def role_of(concepts: set[str | None]) -> str | None:
    """Any but those of a window, whose headings may also name a product."""
    return next((role for role, needs, may in _ROLE_SETS if needs <= concepts <= may), None)
