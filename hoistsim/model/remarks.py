"""What is worth saying of a line that is allowed: values that have no effect, and figures that look wrong."""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise

from hoistsim.model.layout import has_measured_times
from hoistsim.model.line import Line
from hoistsim.model.options import option
from hoistsim.model.part import Step
from hoistsim.model.quantities import plain
from hoistsim.model.track import Track

GAP_WITHOUT_EFFECT = "gap has no effect, as there is one hoist"
# Metres per second; no plating hoist comes near either.
_FASTEST, _SLOWEST = 5, Fraction(1, 100)
_LONGEST_SOAK = 86_400


def listed(names: Iterable[str], most: int = 8) -> str:
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def idle_values(line: Line) -> list[str]:
    return [
        *_in_routes(line),
        *_in_stations(line),
        *(note for t in line.tracks for note in _in_hoist(line, t)),
    ]


def _in_routes(line: Line) -> Iterator[str]:
    idle: dict[str, list[str]] = {}
    for part in line.parts:
        first, last, reasons = part.route[0], part.route[-1], []
        if first.max is not None and not line.loading_places.keys() & first.at:
            reasons.append(
                "the max of the first step has no effect without a min, which makes it a loading place"
            )
        given = {"min": last.min or None, "max": last.max, "move": last.move, "drip": last.drip}
        if keys := [key for key, value in given.items() if value is not None]:
            reasons.append(
                f"the {' and '.join(keys)} of the last step has no effect, as the part is done there"
            )
        for key in ("nominal", "keep_hoist"):
            if any(getattr(step, key) for step in (first, last)):
                reasons.append(f"the {key} of a first or last step has no effect; it is for soaks mid-route")
        if any(step.move is not None and step.drip is not None for step in part.route[:-1]):
            reasons.append("a drip beside a measured move adds nothing to it")
        for reason in reasons:
            idle.setdefault(reason, []).append(part.name)
    for reason, names in idle.items():
        yield f"{listed(names)}: {reason}"


def _in_stations(line: Line) -> Iterator[str]:
    moves = [move for part in line.parts for move in pairwise(part.route)]
    used = {name for step, following in moves for name in step.at + following.at}
    passed = {name for part in line.parts for step in part.route[1:-1] for name in step.at}
    computed = [move for move in moves if move[0].move is None]
    effective = {
        "lift": {name for step, _ in computed for name in step.at},
        "drip": {name for step, _ in computed if step.drip is None for name in step.at},
        "lower": {name for _, step in computed for name in step.at},
        "capacity": passed,
        "wet": {station.name for station, wet in zip(line.stations, line.wet_times, strict=True) if wet},
    }
    reasons = {
        "lift": "no move with a computed time leaves there",
        "drip": "no move that would use it leaves there",
        "lower": "no move with a computed time ends there",
        "capacity": "it counts parts that wait mid-route, and none does there",
        "wet": "it only counts in tanks",
    }
    if unused := [station.name for station in line.stations if station.name not in used]:
        yield f"no route visits {listed(unused)}"
    for key, names in effective.items():
        if idle := [s.name for s in line.stations if getattr(s, key) and s.name in used - names]:
            yield f"the {key} of {listed(idle)} has no effect: {reasons[key]}"


def _in_hoist(line: Line, track: Track) -> Iterator[str]:
    hoist, place = track.hoist, f"rail {track.name}: " if track.name else ""
    names = {line.stations[index].name for index in track.positions}
    steps: list[Step] = [
        step
        for part in line.parts
        for step, following in pairwise(part.route)
        if names.intersection(step.at) and names.intersection(following.at)
    ]
    all_measured = all(step.move is not None for step in steps)
    idle = ["the loaded speed"] * bool(hoist.loaded_seconds_per_unit) + ["drip"] * bool(hoist.drip)
    idle += ["acceleration"] * bool(hoist.acceleration and (hoist.empty_times or hoist.empty_acceleration))
    idle += [key for key in ("lift", "lower") if getattr(hoist, key) and line.hoist_count == 1]
    if all_measured and idle and steps:
        yield f"{place}every move is measured, so these have no effect on its time: {', '.join(idle)}"
    if hoist.empty_times and (hoist.empty_seconds_per_unit or hoist.empty_acceleration):
        yield f"{place}empty_times decides empty travel, so the empty speed and acceleration have no effect"
    if (
        hoist.cross_seconds_per_unit
        and not any(other.has_rows for other in line.tracks)
        and track is line.tracks[0]
    ):
        yield "the trolley's speed has no effect, as no stations differ in y"
    if hoist.gap and all(other.hoist.count == 1 for other in line.tracks) and track is line.tracks[0]:
        yield GAP_WITHOUT_EFFECT + " on each rail" * (len(line.tracks) > 1)


def implausible(line: Line, in_metres: bool) -> list[str]:
    """Signs of a wrong unit or a wrong column.

    Speeds are judged only where lengths are known to be metres.
    """
    warnings = []
    soaks = [step.min for part in line.parts for step in part.route[1:-1] if step.min]
    shortest_move = min(_shortest_move(line, track) for track in line.tracks)
    if soaks and max(soaks) < shortest_move:
        warnings.append(
            f"every soak is shorter than a move (at most {plain(max(soaks))} s "
            f"against {plain(shortest_move)} s); "
            f"if the times are minutes, give {option('time_unit', 'min')}"
        )
    if soaks and max(soaks) > _LONGEST_SOAK:
        warnings.append(
            f"a soak lasts at least {plain(max(soaks) / 3600, 1)} hours; check the unit of its column"
        )
    for track in line.tracks:
        if too_wet := _wetter_than_handling(line, track):
            warnings.append(
                f"wet is longer than lowering and lifting together in {listed(too_wet)}; check it"
            )
        for kind, pace in (
            ("loaded", track.hoist.loaded_seconds_per_unit),
            ("empty", track.hoist.empty_seconds_per_unit),
        ):
            if pace and in_metres and not _SLOWEST <= 1 / pace <= _FASTEST:
                warnings.append(
                    f"the {kind} speed is {plain(1 / pace)} m/s, which no plating hoist runs at; "
                    "check its unit"
                )
        crowds = Counter((at, track.ys[station]) for station, at in track.positions.items() if at is not None)
        for (position, _), count in crowds.most_common(1):
            if (count > 3 and 3 * count > len(track.positions)) or count == len(track.positions) > 2:
                warnings.append(
                    f"{count} stations stand at position {plain(position)}; check the column of positions"
                )
    return warnings


def _wetter_than_handling(line: Line, track: Track) -> list[str]:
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
