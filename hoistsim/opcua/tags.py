"""The tags that a line and its controller exchange, and the file that maps them to a plant's node ids."""

from enum import IntEnum
from pathlib import Path
from typing import Any, NamedTuple

from hoistsim.files.disk import PathLike, read_bytes
from hoistsim.files.text import as_table, check_format, check_keys, decode, ignore, parse_document
from hoistsim.model.errors import InputError, located, refuse_repeats, shown
from hoistsim.model.line import Line

NAMESPACE = "urn:hoistsim:line"
HOST = "127.0.0.1"
CAUTION = (
    "This is no safety function. The PLC must keep its own interlocks. "
    "It has been tried only against the emulator, never on a plant."
)
# The line shows its last so many events, and starts no move while half as many are not acknowledged.
EVENTS_SHOWN = 64

Values = dict[str, Any]


class Mode(IntEnum):
    STOPPED = 0
    AUTOMATIC = 1


class Phase(IntEnum):
    IDLE = 0
    TRAVEL = 1
    LIFT = 2
    DRIP = 3
    CARRY = 4
    LOWER = 5


class Kind(IntEnum):
    STARTED = 1
    ENDED = 2
    REFUSED = 3


class Task(NamedTuple):
    """A move that may begin at `start` on the line's clock, once the line has begun exactly `turn` moves.

    Stations count from 1. A task without a load withdraws the one before it.
    """

    load: str = ""
    product: str = ""
    step: int = 0
    source: int = 0
    target: int = 0
    start: float = 0.0
    turn: int = 0


class Event(NamedTuple):
    number: int
    kind: int
    time: float
    hoist: int
    task: int
    load: str
    product: str
    source: int
    target: int
    reason: str = ""


class Tag(NamedTuple):
    """`type` is the name of an OPC UA built-in type."""

    type: str
    is_array: bool = False
    is_writable: bool = False


_TYPES = {int: "UInt32", float: "Double", str: "String"}
_LINE = {
    "Line.BootId": Tag("UInt32"),
    "Line.Clock": Tag("Double"),
    "Line.Speed": Tag("Double"),
    "Line.Stations": Tag("String", is_array=True),
    "Line.Moves": Tag("UInt32"),
    "Events.Last": Tag("UInt32"),
    "Events.Ack": Tag("UInt32", is_writable=True),
    **{f"Events.{name.title()}": Tag(_TYPES[kind], True) for name, kind in Event.__annotations__.items()},
}
_HOIST = {
    "Mode": Tag("UInt32", is_writable=True),
    "Position": Tag("Double"),
    "Phase": Tag("UInt32"),
    "Load": Tag("String"),
    "Taken": Tag("UInt32"),
    "Waiting": Tag("UInt32"),
    "Task.Id": Tag("UInt32", is_writable=True),
    **{f"Task.{name.title()}": Tag(_TYPES[kind], False, True) for name, kind in Task.__annotations__.items()},
}
_STATION = {
    "Enabled": Tag("Boolean", is_writable=True),
    "Loads": Tag("String", is_array=True),
    "Soaked": Tag("Double", is_array=True),
}


def tags_of(line: Line) -> dict[str, Tag]:
    tags = dict(_LINE)
    for stem, count, own in (("Hoist", line.hoist_count, _HOIST), ("Station", len(line.stations), _STATION)):
        tags |= {f"{stem}{n}.{name}": tag for n in range(1, count + 1) for name, tag in own.items()}
    return tags


def task_tags(hoist: int) -> list[str]:
    """In the order of a `Task`'s fields."""
    return [f"Hoist{hoist}.Task.{name.title()}" for name in Task._fields]


def event_tags() -> list[str]:
    """In the order of an `Event`'s fields."""
    return [f"Events.{name.title()}" for name in Event._fields]


def node_ids(line: Line, path: PathLike | None) -> dict[str, str]:
    """Each tag's node id as text: from the file's `nodes`, or else its `pattern` with the tag for {tag}."""
    pattern, tags = f"nsu={NAMESPACE};s={{tag}}", tags_of(line)
    if path is None:
        return {tag: pattern.replace("{tag}", tag) for tag in tags}
    with located(str(path)):
        document = parse_document(decode(read_bytes(Path(path)), None, ignore), is_json=False)
        check_keys(document, (), ("format", "pattern", "nodes"))
        check_format(document.get("format", 1))
        listed = as_table(document.get("nodes", {}), "nodes")
        check_keys(listed, (), tuple(tags))
        pattern = str(document.get("pattern", pattern))
        if "{tag}" not in pattern:
            raise InputError(f"pattern is {shown(pattern)}; write {{tag}} where the tag's name goes")
        ids = {tag: str(listed.get(tag, pattern.replace("{tag}", tag))) for tag in tags}
        refuse_repeats(list(ids.values()), lambda node: f"two tags have the node {node}; give each its own")
    return ids
