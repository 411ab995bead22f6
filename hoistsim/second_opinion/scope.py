"""What this model knows. It refuses everything else, so that a new key is never passed over in silence."""

from collections.abc import Iterable
from dataclasses import MISSING, fields
from inspect import signature
from typing import Any

from hoistsim.model.hoist import Hoist, Rail
from hoistsim.model.line import Line
from hoistsim.model.orders import Order
from hoistsim.model.part import Part, Step
from hoistsim.model.schedule import Move
from hoistsim.model.station import Station

KNOWN_FIELDS = {
    Line: "name stations hoist parts rails carriers",
    Rail: "name hoist",
    Station: "name position drip rail lift lower capacity crossing y wet",
    Hoist: "loaded_speed empty_speed loaded_pace empty_pace acceleration empty_acceleration lift drip lower "
    "empty_times count gap reach loaded_factor empty_factor wet cross_speed cross_pace",
    Part: "name route count per_load",
    Step: "at min max move drip keep_hoist nominal",  # A nominal soak rules nothing out.
    Order: "part load count release due at soaked step priority soaks place",
    Move: "start part source target hoist step hold load end",
}


class Undecided(Exception):
    """The model cannot answer. The message is the reason, as a clause."""


def refuse_the_unknown(line: Line, also: Iterable[Order | Move] = ()) -> None:
    hoists = [track.hoist for track in line.tracks]
    steps = [step for part in line.parts for step in part.route]
    for record in (line, *line.rails, *line.stations, *hoists, *line.parts, *steps, *also):
        _refuse_unknown_fields(record)


def _refuse_unknown_fields(record: Any) -> None:
    kind = next(kind for kind in KNOWN_FIELDS if isinstance(record, kind))
    for field in fields(record):
        if field.name in KNOWN_FIELDS[kind].split():
            continue
        parameter = signature(type(record)).parameters.get(field.name)
        default = MISSING if parameter is None else parameter.default
        if getattr(record, field.name) != default:
            raise Undecided(f"the second model has no rule for the {kind.__name__.lower()}'s {field.name!r}")
