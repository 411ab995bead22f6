"""What is worth saying of a line that is allowed: values that have no effect, and figures that look wrong."""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise

from hoistsim.model.layout import has_measured_times, shares_a_rail
from hoistsim.model.line import Line
from hoistsim.model.options import option
from hoistsim.model.part import Part, Step
from hoistsim.model.quantities import plain
from hoistsim.model.track import Track

GAP_WITHOUT_EFFECT = "gap has no effect, as there is one hoist"
# Metres per second; no plating hoist comes near either.
_FASTEST, _SLOWEST = 5, Fraction(1, 100)
_LONGEST_SOAK = 86_400
_WHY_IDLE = {
    "lift": "no move with a computed time leaves there",
    "drip": "no move that would use it leaves there",
    "lower": "no move with a computed time ends there",
    "capacity": "it counts parts that wait mid-route, and none does there",
    "wet": "it only counts in tanks",
}


def listed(names: Iterable[str], most: int = 8) -> str:
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def idle_values(line: Line) -> list[str]:
    return [
        *_in_routes(line),
        *_in_stations(line),
        *(note for t in line.tracks for note in _in_hoist(line, t)),
        *_on_every_rail(line),
    ]


def _in_routes(line: Line) -> Iterator[str]:
    parts_by_reason: dict[str, list[str]] = {}
    for part in line.parts:
        for reason in _in_route(line, part):
            parts_by_reason.setdefault(reason, []).append(part.name)
    for reason, names in parts_by_reason.items():
        yield f"{listed(names)}: {reason}"


def _in_route(line: Line, part: Part) -> Iterator[str]:
    first, last = part.route[0], part.route[-1]
    if first.max is not None and not line.loading_places.keys() & first.at:
        yield "the max of the first step has no effect without a min, which makes it a loading place"
    given = {"min": last.min or None, "max": last.max, "move": last.move, "drip": last.drip}
    if keys := [key for key, value in given.items() if value is not None]:
        yield f"the {' and '.join(keys)} of the last step has no effect, as the part is done there"
    for key in ("nominal", "keep_hoist"):
        if getattr(first, key) or getattr(last, key):
            yield f"the {key} of a first or last step has no effect; it is for soaks mid-route"
    if any(step.move is not None and step.drip is not None for step in part.route[:-1]):
        yield "a drip beside a measured move adds nothing to it"


def _in_stations(line: Line) -> Iterator[str]:
    used = _names_in(step for part in line.parts for step in part.route)
    if unused := [station.name for station in line.stations if station.name not in used]:
        yield f"no route visits {listed(unused)}"
    for key, effective in _where_keys_count(line).items():
        if idle := [own.name for own in line.stations if getattr(own, key) and own.name in used - effective]:
            yield f"the {key} of {listed(idle)} has no effect: {_WHY_IDLE[key]}"


def _names_in(steps: Iterable[Step]) -> set[str]:
    return {name for step in steps for name in step.at}


def _where_keys_count(line: Line) -> dict[str, set[str]]:
    """For each key of a station, the stations at which it has an effect."""
    computed = [
        (step, after) for part in line.parts for step, after in pairwise(part.route) if step.move is None
    ]
    return {
        "lift": _names_in(step for step, _ in computed),
        "drip": _names_in(step for step, _ in computed if step.drip is None),
        "lower": _names_in(after for _, after in computed),
        "capacity": _names_in(step for part in line.parts for step in part.route[1:-1]),
        "wet": {station.name for station, wet in zip(line.stations, line.wet_times, strict=True) if wet},
    }


def _in_hoist(line: Line, track: Track) -> Iterator[str]:
    hoist, place = track.hoist, f"rail {track.name}: " if track.name else ""
    if _is_every_move_measured(line, track) and (idle := _keys_for_computed_moves(line, track)):
        yield f"{place}every move is measured, so these have no effect on its time: {', '.join(idle)}"
    if hoist.empty_times and (hoist.empty_seconds_per_unit or hoist.empty_acceleration):
        yield f"{place}empty_times decides empty travel, so the empty speed and acceleration have no effect"


def _on_every_rail(line: Line) -> Iterator[str]:
    hoist = line.tracks[0].hoist
    if hoist.cross_seconds_per_unit and not any(track.has_rows for track in line.tracks):
        yield "the trolley's speed has no effect, as no stations differ in y"
    tanks = _names_in(step for part in line.parts for step in part.route[1:-1])
    if hoist.wet and all(station.wet is not None for station in line.stations if station.name in tanks):
        yield "the hoist's wet has no effect, as every tank has its own"
    if hoist.gap and not shares_a_rail(line):
        yield f"{GAP_WITHOUT_EFFECT} on each rail" if len(line.tracks) > 1 else GAP_WITHOUT_EFFECT


def _is_every_move_measured(line: Line, track: Track) -> bool:
    names = {line.stations[index].name for index in track.positions}
    steps = [
        step
        for part in line.parts
        for step, following in pairwise(part.route)
        if names.intersection(step.at) and names.intersection(following.at)
    ]
    return bool(steps) and all(step.move is not None for step in steps)


def _keys_for_computed_moves(line: Line, track: Track) -> list[str]:
    """Those that are given, and serve nothing else.

    With several hoists, lift and lower also time a tank's change.
    """
    hoist, is_alone = track.hoist, line.hoist_count == 1
    given = {
        "the loaded speed": hoist.loaded_seconds_per_unit,
        "drip": hoist.drip,
        "acceleration": hoist.acceleration and (hoist.empty_times or hoist.empty_acceleration),
        "lift": hoist.lift and is_alone,
        "lower": hoist.lower and is_alone,
    }
    return [key for key, is_given in given.items() if is_given]


def implausible(line: Line, in_metres: bool) -> list[str]:
    """Signs of a wrong unit or a wrong column.

    Speeds are judged only where lengths are known to be metres.
    """
    warnings = list(_odd_soaks(line))
    for track in line.tracks:
        if too_wet := wetter_than_handling(line, track):
            warnings.append(
                f"wet is longer than lowering and lifting together in {listed(too_wet)}; check it"
            )
        if in_metres:
            warnings += _odd_speeds(track)
        warnings += _crowded_position(track)
    return warnings


def _odd_soaks(line: Line) -> Iterator[str]:
    soaks = [step.min for part in line.parts for step in part.route[1:-1]]
    longest = max(soaks, default=Fraction(0))
    shortest_move = min(_shortest_move(line, track) for track in line.tracks)
    if 0 < longest < shortest_move:
        yield (
            "every soak is shorter than a move "
            f"(at most {plain(longest)} s against {plain(shortest_move)} s); "
            f"if the times are minutes, give {option('time_unit', 'min')}"
        )
    if longest > _LONGEST_SOAK:
        yield f"a soak lasts at least {plain(longest / 3600, 1)} hours; check the unit of its column"


def _odd_speeds(track: Track) -> Iterator[str]:
    paces = {"loaded": track.hoist.loaded_seconds_per_unit, "empty": track.hoist.empty_seconds_per_unit}
    for kind, pace in paces.items():
        if pace and not _SLOWEST <= 1 / pace <= _FASTEST:
            yield f"the {kind} speed is {plain(1 / pace)} m/s, which no plating hoist runs at; check its unit"


def _crowded_position(track: Track) -> Iterator[str]:
    crowds = Counter((at, track.ys[station]) for station, at in track.positions.items() if at is not None)
    for (position, _), count in crowds.most_common(1):
        if (count > 3 and 3 * count > len(track.positions)) or count == len(track.positions) > 2:
            yield f"{count} stations stand at position {plain(position)}; check the column of positions"


def wetter_than_handling(line: Line, track: Track) -> list[str]:
    """Measured moves do not say how long their handling takes."""
    if has_measured_times(line, track):
        return []
    names = []
    for index in track.positions:
        station, hoist = line.stations[index], track.hoist
        lift = hoist.lift if station.lift is None else station.lift
        lower = hoist.lower if station.lower is None else station.lower
        if line.wet_times[index] > lift + lower:
            names.append(station.name)
    return names


def _shortest_move(line: Line, track: Track) -> Fraction:
    hoist = track.hoist
    measured = [step.move for part in line.parts for step in part.route[:-1] if step.move]
    places = sorted({track.at(station) for station in track.positions})
    spacing = min((high - low for low, high in pairwise(places)), default=Fraction(0))
    computed = hoist.lift + hoist.drip + hoist.lower + spacing * (hoist.loaded_seconds_per_unit or 0)
    return min(measured) if measured else computed
