"""Follows each name in a plan or log along its route: a flight bar that comes round again is another load."""

from collections import defaultdict, deque
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, count, takewhile

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.part import Part
from hoistsim.model.remarks import listed
from hoistsim.model.schedule import UNNAMED, Move, Plan
from hoistsim.model.travel import Travel

Passage = list[Move]
"""One load's moves through the line."""


def moves_by_passage(line: Line, plan: Plan, products: Mapping[str | None, str]) -> list[Move] | None:
    """With a name for each passage, and nothing left `UNNAMED`; None if that is so already.

    `products` is what the orders say of each load.
    """
    by_name: dict[str, list[Move]] = defaultdict(list)
    for move in plan.moves:
        by_name[move.load or ""].append(move)
    follower = _Follower(line, plan)
    loads_of = {name: _loads_of_order(name, products) for name in by_name}
    if all(map(follower.is_one_passage, by_name.values())) and not any(loads_of.values()):
        return None
    moves: list[Move] = []
    for name, own in by_name.items():
        loads = [load for load in loads_of[name] if load not in by_name]
        carriers = follower.by_carrier(own) if loads else [own]
        first_names = loads or [name]
        names, product = chain(first_names, _later_names(name, by_name)), products.get(first_names[0])
        for passage in chain.from_iterable(follower.passages(carrier, product) for carrier in carriers):
            load = next(names)
            moves += (replace(move, load=load) for move in passage)
    # Moves with one stamp keep the order of their rows.
    rows = {(move.start, move.source): row for row, move in enumerate(plan.moves)}
    return sorted(moves, key=lambda move: rows.get((move.start, move.source), 0))


def _later_names(name: str, taken: Container[str]) -> Iterator[str]:
    return (other for other in (f"{name} ({turn})" for turn in count(2)) if other not in taken)


def _loads_of_order(name: str, products: Mapping[str | None, str]) -> list[str]:
    """A log may name an order of several loads, which the orders number."""
    numbered = (f"{name}-{number}" for number in count(1))
    return [] if name in products else list(takewhile(products.__contains__, numbered))


def step_of(part: Part, move: Move, least: int = 0) -> int | None:
    """The first step, from `least` on, that the move could be leaving."""
    route = part.route
    fitting = (
        step
        for step in range(least, len(route) - 1)
        if move.source in (UNNAMED, *route[step].at)
        and move.target in (UNNAMED, *route[step + 1].at)
        and move.step in (None, step)
    )
    return next(fitting, None)


def first_step_of(part: Part, moves: Sequence[Move]) -> int | None:
    """Where on the route a load's moves begin. The next move tells two visits to one tank apart."""
    first = step = step_of(part, moves[0])
    while step is not None and len(moves) > 1 and step_of(part, moves[1], step + 1) != step + 1:
        step = step_of(part, moves[0], step + 1)
    return first if step is None else step


class _Follower:
    def __init__(self, line: Line, plan: Plan) -> None:
        self._line, self._parts = line, {part.name: part for part in line.parts}
        self._is_log = plan.stamps is not None
        # Only a log of stays has neither hoists nor first moves. Its reader joins any two rows with one name.
        self._joins_stays = plan.stamps is not None and not plan.stamps.names_hoists
        self._joins_stays &= any(move.source == UNNAMED for move in plan.moves)

    @cached_property
    def _travel(self) -> Travel:
        return Travel(self._line)

    def is_one_passage(self, moves: list[Move]) -> bool:
        if any(UNNAMED in (move.part, move.source, move.target) for move in moves):
            return False
        return not any(move.source in self._parts[move.part].route[0].at for move in moves[1:])

    def by_carrier(self, moves: list[Move]) -> list[list[Move]]:
        """Loads of one name may be in the line together.

        A move takes the one that was put where it starts.
        """
        carriers: list[list[Move]] = []
        waiting: dict[str, deque[list[Move]]] = defaultdict(deque)
        for move in moves:
            if not waiting[move.source]:
                carriers.append([])
            carrier = waiting[move.source].popleft() if waiting[move.source] else carriers[-1]
            carrier.append(move)
            if move.target != UNNAMED and move.target not in self._line.platforms:
                waiting[move.target].append(carrier)
        return carriers

    def passages(self, moves: list[Move], product: str | None) -> Iterator[Passage]:
        if any(move.part == UNNAMED for move in moves):
            name = product or self._only_product_for(moves)
            moves = [replace(move, part=name) if move.part == UNNAMED else move for move in moves]
        carried = [own for move in moves for own in self._unjoined(move) if not self._is_off_the_line(own)]
        while carried:
            length = self._length_of_passage(carried)
            yield self._with_both_ends(carried[:length])
            del carried[:length]

    def _only_product_for(self, moves: list[Move]) -> str:
        stations = {name for move in moves for name in (move.source, move.target)} - {UNNAMED}
        fitting = [
            part.name
            for part in self._line.parts
            if stations <= {name for step in part.route for name in step.at}
        ]
        if len(fitting) == 1 or len(self._parts) == 1:
            return next(iter(fitting or self._parts))
        raise InputError(
            f"the log does not say whether {moves[0].load} is {listed(fitting or self._parts)}; "
            f"add a column for the product, or orders that name each load"
        )

    def _unjoined(self, move: Move) -> list[Move]:
        """What leads from the end of a route to its beginning is one load leaving and the next coming."""
        part = self._parts[move.part]
        if not self._joins_stays or move.end is None or step_of(part, move) is not None:
            return [move]
        route, leaving = part.route, replace(move, target=UNNAMED, end=None)
        coming = replace(move, source=UNNAMED, start=move.end)
        # It may also just be off its route.
        if move.source not in (*route[-2].at, *route[-1].at) or move.target not in (
            *route[0].at,
            *route[1].at,
        ):
            return [move]
        if move.source in route[-2].at and move.target in route[1].at:
            out = self._duration(part, len(route) - 2, replace(move, target=route[-1].at[0]))
            back_in = self._duration(part, 0, replace(move, source=route[0].at[0]))
            if move.end - move.start < out + back_in:  # Too quick for that: it went back for rework.
                return [move]
        return [leaving, coming]

    def _is_off_the_line(self, move: Move) -> bool:
        """No hoist brings a load to where its route starts, or takes it from where that ends."""
        route = self._parts[move.part].route
        is_hung = move.source == UNNAMED and move.target in route[0].at
        return is_hung or (move.target == UNNAMED and move.source in route[-1].at)

    def _length_of_passage(self, moves: list[Move]) -> int:
        """Until the name starts afresh: after its route's end, or in a log, wherever it was last seen."""
        part = self._parts[moves[0].part]
        step = first_step_of(part, moves) or 0
        for index in range(1, len(moves)):
            before, move = moves[index - 1], moves[index]
            is_done = step == len(part.route) - 2
            starts_afresh = move.source in (UNNAMED, *self._parts[move.part].route[0].at)
            if starts_afresh and (is_done or (self._is_log and move.source != before.target)):
                return index
            step = step_of(part, move, step + 1) or step
        return len(moves)

    def _with_both_ends(self, passage: Passage) -> Passage:
        """Mid-route, a move of no length stands for one whose other half is not in the log."""
        part = self._parts[passage[0].part]
        step, last, named = (first_step_of(part, passage) or 0) - 1, len(part.route) - 2, []
        for move in passage:
            fitting = step_of(part, move, step + 1)
            step = max(step, 0) if fitting is None else fitting
            if move.source == UNNAMED:
                named.append(self._brought(part, step, move))
            elif move.target == UNNAMED:
                end = None if step == last else move.start
                named.append(replace(move, target=part.route[step + 1].at[0], end=end))
            else:
                named.append(move)
        return named

    def _brought(self, part: Part, step: int, move: Move) -> Move:
        move = replace(move, source=part.route[step].at[0])
        if step:
            return move
        start = move.start - self._duration(part, step, move)
        return replace(move, start=start, end=None) if start >= 0 else replace(move, start=Fraction(0))

    def _duration(self, part: Part, step: int, move: Move) -> Fraction:
        source, target = (self._line.station_index[name] for name in (move.source, move.target))
        rails = self._travel.rails
        rail = next((own for own in rails if {source, target} <= own.track.positions.keys()), rails[0])
        return self._travel.seconds(rail.run(part.route[step], source, target).duration)
