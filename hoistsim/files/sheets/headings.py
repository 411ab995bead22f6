"""What a column's heading says: its role, its unit and, in the wide layout, its product."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from hoistsim.files.sheets.values import UNITS
from hoistsim.model.names import folded

_STATION_WORDS = ("station", "stat", "tank", "bath", "zone")
_NUMBER_WORDS = ("number", "no", "nr", "num", "id", "#")
_ROLES = {
    "part": (
        "part parts product recipe article job program programme parttype partname productname recipename"
    ),
    "step": "step stage seq sequence order stepno stepnumber stepnr stageno",
    "station": "station stations stat tank tanks bath zone at",
    "name": "name stationname tankname bathname",
    "station_number": " ".join(station + number for station in _STATION_WORDS for number in _NUMBER_WORDS),
    "number": " ".join(_NUMBER_WORDS),
    "first": " ".join(word + station for word in ("min", "first") for station in _STATION_WORDS),
    "last": " ".join(word + station for word in ("max", "last") for station in _STATION_WORDS),
    "position": "position pos x xposition xpos positionx location distance stationposition tankposition",
    "drip": "drip driptime drain draintime",
    "count": "count qty quantity share mix",
    "start": "start starttime begin",
    "from": "from source fromstation fromtank origin",
    "to": "to target tostation totank destination",
    "hoist": "hoist crane hoistno hoistnumber",
    "hold": "hold holdtime",
    "cycle_time": "cycletime cycle period",
    "format": "format",
    "min": "tmin mintime timemin minsoak",
    "max": "tmax maxtime timemax maxsoak",
    "move": "movetime",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
_WINDOW_ROLE_OF = {
    **dict.fromkeys(("min", "minimum"), "min"),
    **dict.fromkeys(("max", "maximum"), "max"),
    **dict.fromkeys(("tolerance", "tol", "overstay", "overtime"), "tolerance"),
    "move": "move",
}
_TIME_WORDS = {
    "time",
    "soak",
    "soaking",
    "duration",
    "dwell",
    "immersion",
    "treatment",
    "process",
    "processing",
}
_BRACKETED = re.compile(r"([^(\[]*)[(\[](?:in )?([^()\[\]]*)[)\]][\s:*]*")
_WORD = re.compile(r"[^\s_.\-/:]+")


class Heading(NamedTuple):
    text: str
    role: str | None = None
    unit: str | None = None
    product: str | None = None
    # "Time min" could be the minimum, or a time in minutes.
    may_be_minutes: bool = False


@lru_cache(maxsize=4096)
def heading_of(text: str) -> Heading:
    if len(text) > 260:
        return Heading(text[:40])
    bracketed = _BRACKETED.fullmatch(unicodedata.normalize("NFKC", text))
    if bracketed:
        return _named(text, bracketed[1], folded(bracketed[2]))
    plain = _named(text, text.rstrip(" :*"), None)
    suffixed = re.fullmatch(r"(.+?)(?:[\s_]+in)?[\s_/,]+([A-Za-z]+)\.?", text, re.DOTALL)
    if suffixed and folded(suffixed[2]) in UNITS:
        with_unit = _named(text, suffixed[1], folded(suffixed[2]))
        if with_unit.role == "time" and with_unit.unit == "min":
            return plain._replace(may_be_minutes=True)
        if with_unit.role is not None:
            return with_unit
    return plain


def _named(text: str, name: str, unit: str | None) -> Heading:
    if role := _ROLE_OF.get("".join(_WORD.findall(folded(name)))):
        return Heading(text, role, unit)
    for spaced in (name, re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)):
        words = list(_WORD.finditer(spaced))
        keys = [folded(word[0]) for word in words]
        own = [
            index for index, key in enumerate(keys) if key not in _TIME_WORDS and key not in _WINDOW_ROLE_OF
        ]
        roles = [_WINDOW_ROLE_OF[key] for key in keys if key in _WINDOW_ROLE_OF]
        if len(own) < len(keys) and len(roles) <= 1 and (not own or own[-1] - own[0] == len(own) - 1):
            product = spaced[words[own[0]].start() : words[own[-1]].end()] if own else None
            return Heading(text, roles[0] if roles else "time", unit, product)
    return Heading(text)
