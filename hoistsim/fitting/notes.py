"""What a fit says besides its figures: what it left out, and what the log cannot tell."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from math import isinf, sqrt
from statistics import fmean

from hoistsim.fitting.comparison import Comparison, Timer
from hoistsim.fitting.doubts import Doubts, DriveDoubt
from hoistsim.fitting.empty import EmptyFit
from hoistsim.fitting.groups import QUORUM, Noise
from hoistsim.fitting.result import Row
from hoistsim.fitting.samples import Sample
from hoistsim.fitting.trips import Trip, Trips
from hoistsim.fitting.values import HANDLING, Draft, name_of
from hoistsim.model.clock import Clock
from hoistsim.model.display import counted, time_text
from hoistsim.model.line import Line
from hoistsim.model.quantities import plain
from hoistsim.model.remarks import listed

_MOST_NAMED = 5
# Past these, a speed or the time of a move is worth a warning.
_VAGUE_SHARE, _VAGUE_SECONDS = 0.05, 0.5
# If more of a leg's moves stray than this share, they are no exceptions.
_MOST_STRAYS = 0.3
_OUTLIERS = {
    "slow": "too slow, as in a stoppage or under manual control",
    "quick": "too quick, as under manual control or with a wrong stamp",
    "off_route": "off the route, and so taken as manual",
}


def on_outliers(rows: Sequence[Row], clock: Clock | None) -> Iterator[str]:
    for kind, reason in _OUTLIERS.items():
        if named := [_outlier_text(row, clock) for row in rows if row["kind"] == kind]:
            rest = f"; and {len(named) - _MOST_NAMED} more" if named[_MOST_NAMED:] else ""
            first = "; ".join(named[:_MOST_NAMED])
            yield f"left out {counted(len(named), 'move')} as {reason}: {first}{rest}"


def _outlier_text(row: Row, clock: Clock | None) -> str:
    text = f"{row['load']} from {row['from']} to {row['to']} at {time_text(row['start'], clock)}"
    if row["fitted"] is None:
        return text
    return f"{text}, {plain(row['measured'], 1)} s for {plain(row['fitted'], 1)} s"


def on_moves(line: Line, comparison: Comparison, noise: Noise) -> Iterator[str]:
    """Where the times of moves are less sure than they look."""
    yield from _on_frequent_strays(line, comparison)
    yield from _on_misfits(line, comparison, noise)
    yield from _on_hoists(comparison, noise)
    yield from _on_thin_evidence(line, comparison)
    if 2 * sum(group.in_step_variance > 0 for group in comparison.groups) > len(comparison.groups):
        yield (
            "the log repeats to the stamp, so a move may be rounded the same way each time, "
            f"which can hide or feign a difference of up to {plain(noise.resolution)} s"
        )


def _on_frequent_strays(line: Line, comparison: Comparison) -> Iterator[str]:
    strays = Counter(sample.leg.name(line) for sample in comparison.outliers if sample.leg)
    kept = Counter(group.leg.name(line) for group in comparison.groups for _ in group.samples)
    if never := [name for name in strays if not kept[name]]:
        yield f"too few moves agree to tell a slow or quick station from an outlier: {listed(never)}"
    often = [
        name
        for name, count in strays.items()
        if kept[name] and count >= QUORUM and count > _MOST_STRAYS * (count + kept[name])
    ]
    if often:
        yield f"many moves were left out of {listed(often)}; if the line changed, fit only the log since then"


def _on_misfits(line: Line, comparison: Comparison, noise: Noise) -> Iterator[str]:
    misfits = []
    for group in comparison.groups:
        fitted, error = comparison.fitted.move(group.leg), sqrt(group.variance + group.in_step_variance)
        if abs(group.mean - fitted) > max(4 * error, noise.resolution / 2, 0.05):
            misfits.append(f"{group.leg.name(line)} ({plain(group.mean, 1)} s for {plain(fitted, 1)} s)")
    if misfits:
        yield (
            f"no values of the line give the time of {listed(misfits, _MOST_NAMED)}; "
            "check the positions, and any measured move that serves a bank"
        )


def _on_hoists(comparison: Comparison, noise: Noise) -> Iterator[str]:
    """Each is held against the others on the legs that they share."""
    excess: dict[int, list[float]] = defaultdict(list)
    for group in comparison.groups:
        by_hoist = defaultdict(list)
        for sample in group.samples:
            by_hoist[sample.move.hoist].append(sample.seconds or 0.0)
        for hoist, times in by_hoist.items():
            if others := [time for other, own in by_hoist.items() if other != hoist for time in own]:
                excess[hoist] += [fmean(times) - fmean(others)] * min(len(times), len(others))
    for hoist, own in sorted(excess.items()):
        if fmean(own) > max(_VAGUE_SECONDS, 2 * noise.cutoff / sqrt(len(own))):
            yield (
                f"hoist {hoist} takes {plain(fmean(own), 1)} s longer than others for the same moves, "
                "which a line cannot state; the margin covers it"
            )


def _on_thin_evidence(line: Line, comparison: Comparison) -> Iterator[str]:
    weights: dict[str, float] = defaultdict(float)
    for group in comparison.groups:
        weights[group.leg.name(line)] += 1 / group.variance
    errors = {name: 2 / sqrt(weight) for name, weight in weights.items()}
    if vague := sorted((name for name in errors if errors[name] > _VAGUE_SECONDS), key=errors.__getitem__):
        yield (
            f"{len(vague)} of the {len(errors)} kinds of move are too rare or too uneven to be timed to "
            f"half a second by themselves; the least sure is {vague[-1]}, "
            f"to within {plain(errors[vague[-1]], 1)} s"
        )
    seen = {line.stations[end].name for leg, *_ in comparison.groups for end in (leg.source, leg.target)}
    used = {name for part in line.parts for step in part.route for name in step.at}
    if seen and (unseen := [station.name for station in line.stations if station.name in used - seen]):
        yield f"no move to or from {listed(unseen)} was timed, so those only follow the hoist's values"


def on_doubts(draft: Draft, doubts: Doubts) -> Iterator[str]:
    line = draft.line
    if any(value.key in HANDLING for value in draft.changes):
        yield (
            "a log shows only the sum of lift, drip and lower, so their shares of a change are a guess; "
            "time one lift and one lowering if a tank's change sets the pace"
        )
    yield from filter(None, (_on_drive(draft, doubt) for doubt in doubts.drives))
    pairs = [
        f"{name_of(line, value)} from {name_of(line, twins[0])}"
        for value, twins in doubts.twins.items()
        if twins
    ]
    if pairs:
        yield f"the log cannot tell {listed(pairs, _MOST_NAMED)}; its moves take as long either way"


def _on_drive(draft: Draft, doubt: DriveDoubt) -> str | None:
    name, is_changed = name_of(draft.line, doubt.value), doubt.value in draft.changes
    if not doubt.moves:
        return f"{name} decides the time of no loaded move in the log, so those cannot tell it"
    if isinf(doubt.share):
        outcome = "its value is only one of many that fit" if is_changed else "it stays as stated"
        return f"the log cannot tell {name} from handling, as too few moves differ in length; {outcome}"
    if doubt.twins:
        twin = name_of(draft.line, doubt.twins[0])
        return f"the log cannot tell {name} from {twin}, as it rests on the moves of that station alone"
    if doubt.share > _VAGUE_SHARE:
        return f"the log tells {name} from handling only to within {plain(100 * doubt.share, 0)} %"
    return None


def on_empty_travel(
    line: Line, fitted: Line, trips: Trips, fits: dict[int, EmptyFit], clock: Clock | None
) -> Iterator[str]:
    for rail, (track, new) in enumerate(zip(line.tracks, fitted.tracks, strict=True)):
        place = f"rail {track.name}: " if len(line.tracks) > 1 else ""
        if rail in trips.unknown:
            yield f"{place}the log does not say which hoist made each move, so it shows no empty trips"
        if rail in fits:
            yield from (place + note for note in _on_trips(line, fits[rail], clock))
        pace = new.hoist.empty_seconds_per_unit
        is_limited = pace != track.hoist.empty_seconds_per_unit and pace == new.hoist.loaded_seconds_per_unit
        if track.hoist.count > 1 and is_limited:
            yield f"{place}the empty speed is set to the loaded one, the least that a shared rail allows"


def _on_trips(line: Line, fit: EmptyFit, clock: Clock | None) -> Iterator[str]:
    waiting = "empty trips include waiting, and too few are without it to give their speed"
    if fit.outcome == "allowed":
        yield (
            f"{waiting}; the stated travel stays, though the true one may be quicker, "
            f"or take up to {plain(round(100 * fit.room), 1)} % longer"
        )
    if fit.outcome == "raised":
        yield f"{waiting}; travel is made just quick enough for the trips seen, and may be quicker still"
    if fit.pause:
        yield (
            f"the quickest empty trips take {plain(fit.pause, 1)} s more than their travel, near or far; "
            "if the hoist needs that time, add it to the margin"
        )
    if named := [_trip_text(line, trip, clock) for trip in fit.impossible]:
        yield f"left out {counted(len(named), 'empty trip')} as too quick: {listed(named, _MOST_NAMED)}"


def _trip_text(line: Line, trip: Trip, clock: Clock | None) -> str:
    source, target = line.stations[trip.source].name, line.stations[trip.target].name
    return f"{source} to {target} in {plain(trip.seconds, 1)} s at {time_text(trip.after.start, clock)}"


def on_starts_only(samples: Sequence[Sample], trips: Trips, timer: Timer, resolution: float) -> Iterator[str]:
    """From one start of a hoist to its next, a move, a trip and a wait cannot be told apart."""
    if any(sample.seconds is not None for sample in samples):
        return
    yield "the log has starts only, so it times no move and the line stays as stated; log each set-down too"
    spare = [
        float(trip.after.start - trip.before.start - timer.move(trip.leg) - timer.trip(trip))
        for trip in trips.untimed
    ]
    if early := [seconds for seconds in spare if seconds <= -resolution]:
        yield (
            f"{len(early)} of {counted(len(spare), 'start')} come sooner after the hoist's last than "
            f"the stated move and trip allow, by up to {plain(-min(early), 1)} s; "
            "so the line is quicker than its file, but starts cannot say in which value"
        )
    elif spare:
        yield (
            f"each start leaves time for the stated move and trip before it, the closest with "
            f"{plain(max(0.0, min(spare)), 1)} s to spare; starts cannot tell work from waiting"
        )
