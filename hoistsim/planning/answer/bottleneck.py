"""What sets the pace, in one sentence, from the circuit that sets the cycle time."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from hoistsim.model.line import Line
from hoistsim.model.quantities import plain
from hoistsim.planning.result import Link


def bottleneck_of(
    line: Line, circuit: Sequence[Link], cycle_time: Fraction, parts: int, by_carriers: Fraction
) -> str | None:
    """`by_carriers` is the least time per part that the carriers allow, if nothing else allows less."""
    total = _sum(circuit)
    if total <= 0:
        return None
    # The circuit may run through several cycles.
    per_part = cycle_time / parts / total
    soaks = [link for link in circuit if link.kind == "min_soak"]
    # Carriers can also force an order of moves that some other circuit then times.
    if any(link.kind == "carriers" for link in circuit) or 10 * by_carriers >= 9 * cycle_time / parts:
        count = line.carriers or 1
        subject = "The one carrier sets" if count == 1 else f"The {count} carriers set"
        least = f": each needs at least {plain(count * by_carriers, 1)} s to go round" if by_carriers else ""
        return f"{subject} the pace{least}."
    for shuttle in (station.name for station in line.stations if station.crossing is not None):
        crossing = _sum([link for link in circuit if link.kind == "crossing" and link.station == shuttle])
        if 3 * crossing >= total:
            return (
                f"The shuttle {shuttle} sets the pace: for each part, {plain(crossing * per_part, 1)} s of "
                f"crossing and {plain((total - crossing) * per_part, 1)} s to hand over."
            )
    by_station = Counter[str]()
    for link in soaks:
        by_station[link.station or ""] += link.seconds  # type: ignore[assignment]
    if by_station:
        name = max(by_station, key=by_station.__getitem__)
        step = max((s for p in line.parts for s in p.route if name in s.at), key=lambda step: len(step.at))
        own = [link for link in soaks if link.station in step.at]
        if 2 * _sum(own) >= total and 5 * _sum(own) >= 4 * _sum(soaks):
            return _tank_sets_the_pace(line, name, step.at, own, total)
    return _hoist_sets_the_pace(line, circuit, per_part)


def _sum(links: Sequence[Link]) -> Fraction:
    """Adding Fractions one by one would be a good part of a quick solve."""
    unit = lcm(*{link.seconds.denominator for link in links})
    return Fraction(sum(link.seconds.numerator * (unit // link.seconds.denominator) for link in links), unit)


def _tank_sets_the_pace(
    line: Line, name: str, bank: Sequence[str], soaks: Sequence[Link], total: Fraction
) -> str:
    soak, change = _sum(soaks) / len(soaks), (total - _sum(soaks)) / len(soaks)
    places = line.capacities[line.station_index[name]] or 1
    where = (
        f", one of {len(bank)} alike," if bank[1:] else f", with its {places} places," if places > 1 else ""
    )
    on_average = "on average " if len({link.seconds for link in soaks}) > 1 else ""
    if name in line.loading_places:
        rest = f" and {plain(change, 1)} s to change the carrier" if change else ""
        return f"Loading at {name} sets the pace: {on_average}{plain(soak, 1)} s{rest}."
    return (
        f"{name}{where} sets the pace: "
        f"{on_average}{plain(soak, 1)} s of soak and {plain(change, 1)} s to change the part."
    )


def _hoist_sets_the_pace(line: Line, circuit: Sequence[Link], per_part: Fraction) -> str:
    work = {
        hoist: _sum([link for link in circuit if link.hoist == hoist and link.kind == "move"])
        for hoist in range(1, line.hoist_count + 1)
    }
    busy = [hoist for hoist, time in work.items() if 2 * time >= max(work.values())]
    subject = "The hoist sets" if line.hoist_count == 1 else f"Hoist {busy[0]} sets"
    if busy[1:]:
        subject = f"Hoists {', '.join(map(str, busy[:-1]))} and {busy[-1]} set"
    carrying, empty = (
        _sum([link for link in circuit if link.kind == kind]) for kind in ("move", "empty_trip")
    )
    waiting = _sum(circuit) - carrying - empty
    amounts = [
        (carrying, "of carrying"),
        (empty, "of empty travel"),
        (waiting, "of waiting for soaks" + " or each other" * (line.hoist_count > 1)),
    ]
    if waiting < 0 or any(link.kind == "max_soak" for link in circuit):
        tight = list(dict.fromkeys(link.station or "" for link in circuit if link.kind == "max_soak"))
        return (
            f"{subject} the pace, held to the maximum soak in "
            f"{', '.join(tight[:4])}{' and others' * (len(tight) > 4)}."
            if tight
            else f"{subject} the pace, keeping clear of each other."
        )
    listed = [f"{plain(time * per_part, 1)} s {what}" for time, what in amounts if time]
    return (
        f"{subject} the pace: for each part, "
        f"{', '.join(listed[:-1])}{' and ' * (len(listed) > 1)}{listed[-1]}."
    )
