"""The arcs of a re-timed order in plant terms."""

from dataclasses import dataclass
from fractions import Fraction

from hoistsim.model.line import Line
from hoistsim.model.travel import Travel
from hoistsim.planning.result import Link
from hoistsim.planning.work.timetable import Placed
from solver.cycle_time import Arc


@dataclass(frozen=True)
class Explainer:
    """An arc's ends index `moves` and `durations`, and its label says which rule it stands for."""

    line: Line
    travel: Travel
    margin: int
    moves: list[Placed]
    durations: list[int]

    def explain(self, arc: Arc) -> list[Link]:
        """An arc as the moves, trips and soaks that make it up."""
        line, seconds = self.line, self.travel.seconds
        tail, head = self.moves[arc.tail], self.moves[arc.head]
        names = [line.stations[index].name for index in (tail.source, tail.target, head.source)]
        rest = arc.weight - self.margin
        margin = [Link("margin", "safety margin", seconds(self.margin))] if self.margin else []
        if arc.label == "clearance":
            waits, first = f"hoist {head.hoist + 1}", f"hoist {tail.hoist + 1} lifts at {names[0]}"
            text = (
                f"{waits} lifts at {names[2]} "
                f"{'at most this long before' if rest < 0 else 'this long after'} {first}"
            )
            text += ", to keep the gap"
            return [Link("clearance", text, seconds(rest)), *margin]
        if arc.label == "tank_free":
            return [Link("clearance", f"the next part is on its way to {names[0]}", seconds(rest)), *margin]
        if arc.label == "empty_trip":
            trip = Link(
                "empty_trip",
                f"empty from {names[1]} to {names[2]}",
                seconds(rest - self.durations[arc.tail]),
            )
            return [self._move(arc.tail, 1), trip, *margin]
        waiting, opener, sign = (head, arc.tail, 1) if arc.label == "min_soak" else (tail, arc.head, -1)
        part = line.parts[waiting.product]
        step, station = part.route[waiting.step], line.stations[waiting.source].name
        limit, word = (step.min, "minimum") if sign > 0 else (-(step.max or Fraction(0)), "maximum")
        what = "soak" if waiting.step else "loading time"
        soak = Link(str(arc.label), f"{word} {what} of {part.name} in {station}", limit)
        move = [self._move(opener, sign)] if rest != self.travel.ticks(limit) else []
        return [*[*move, soak][::sign], *margin]

    def _move(self, node: int, sign: int) -> Link:
        move, line = self.moves[node], self.line
        ends = f"{line.stations[move.source].name} to {line.stations[move.target].name}"
        text = f"move {line.parts[move.product].name} from {ends}"
        return Link("move", text, self.travel.seconds(sign * self.durations[node]))
