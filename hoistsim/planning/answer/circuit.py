"""The arcs of a re-timed order in plant terms."""

from collections.abc import Sequence

from hoistsim.planning.result import Link
from hoistsim.planning.rules.kept import Kept
from solver.cycle_time import Arc


def links_of(kept: Kept, circuit: Sequence[Arc]) -> tuple[Link, ...]:
    """From the move that comes first in the cycle."""
    first = min(range(len(circuit)), key=lambda index: kept.phases[circuit[index].tail], default=0)
    arcs = (*circuit[first:], *circuit[:first])
    return tuple(link for arc in arcs for link in _explain(kept, arc) if link.seconds)


def _explain(kept: Kept, arc: Arc) -> list[Link]:
    """An arc as the moves, trips and soaks that make it up, and the margin."""
    terms = _terms(kept, arc)
    if not kept.shop.margin:
        return terms
    rest = kept.shop.travel.seconds(arc.weight) - sum(link.seconds for link in terms)
    return [*terms, Link("margin", "safety margin", rest)]


def _terms(kept: Kept, arc: Arc) -> list[Link]:
    shop, line, seconds = kept.shop, kept.shop.line, kept.shop.travel.seconds
    tail, head = kept.moves[arc.tail], kept.moves[arc.head]
    here, there, onward = (line.stations[index].name for index in (tail.source, tail.target, head.source))
    weight, hoist = arc.weight - shop.margin, tail.hoist + 1
    if arc.label == "empty_trip":
        trip = seconds(weight - kept.runs[arc.tail].duration)
        return [
            _move(kept, arc.tail, 1),
            Link("empty_trip", f"empty from {there} to {onward}", trip, hoist=hoist),
        ]
    if arc.label == "carriers":
        loading = Link(
            "carriers",
            "loading time of the carrier that has come back",
            line.parts[head.product].route[0].min,
        )
        return [_move(kept, arc.tail, 1, "carriers"), loading]
    if arc.label == "shuttle":
        crossing = shop.travel.crossing[tail.source]
        run, coming = kept.runs[arc.tail], kept.runs[arc.head]
        return [
            Link("shuttle", f"lift and drip at {here}", seconds(run.leaves), here),
            Link("crossing", f"{here} crosses back empty", seconds(crossing), here),
            Link(
                "shuttle",
                f"meanwhile the next part is on its way from {onward}",
                seconds(-coming.arrives),
                here,
            ),
        ]
    if arc.label in ("clearance", "tank_free"):
        other = f"hoist {head.hoist + 1}"
        if weight < 0:
            text = f"{other} may start at {onward} this much before hoist {hoist} starts at {here}"
        else:
            text = f"{other} waits at {onward} while hoist {hoist} takes a part from {here} to {there}"
        reason = "to keep the gap" if arc.label == "clearance" else f"so that {here} is empty in time"
        return [Link("clearance", f"{text}, {reason}", seconds(weight), here, head.hoist + 1)]
    forward = arc.label in ("min_soak", "crossing")
    waiting, opener, sign = (head, arc.tail, 1) if forward else (tail, arc.head, -1)
    part, station = line.parts[waiting.product], line.stations[waiting.source].name
    step, what = part.route[waiting.step], "soak" if waiting.step else "loading time"
    if arc.label == "crossing":
        soak = Link(
            "crossing",
            f"{station} crosses with {part.name}",
            seconds(shop.travel.crossing[waiting.source]),
            station,
        )
    elif arc.label == "max_soak":
        soak = Link(
            "max_soak", f"maximum {what} of {part.name} in {station}", -(step.max or 0 * step.min), station
        )
    else:
        soak = Link("min_soak", f"minimum {what} of {part.name} in {station}", sign * step.min, station)
    is_brought = waiting.step or line.loading_places[station]
    return [*([_move(kept, opener, sign)] if is_brought else []), soak][::sign]


def _move(kept: Kept, index: int, sign: int, kind: str = "move") -> Link:
    move, line = kept.moves[index], kept.shop.line
    source, target = line.stations[move.source].name, line.stations[move.target].name
    text = f"move {line.parts[move.product].name} from {source} to {target}"
    return Link(
        kind, text, kept.shop.travel.seconds(sign * kept.runs[index].duration), source, move.hoist + 1
    )
