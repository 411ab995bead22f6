"""A loading place takes one carrier at a time, and each pick-up there has its window."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from hoistsim.model.travel import Run
from hoistsim.planning.rules.draft import Draft
from hoistsim.planning.rules.kept import Kept
from hoistsim.planning.rules.tanks import Door, Stay, Stays, doors, keep_room, span_of
from hoistsim.planning.work.cycle import Bank, Workshop
from hoistsim.planning.work.jobs import Made
from solver.problem import ALWAYS

Takers = dict[tuple[Bank, int, Door], list[int]]


def add(draft: Draft) -> Stays:
    """A loading window opens with some other move, so it gets a node that is tied to the one chosen."""
    cycle, line = draft.cycle, draft.cycle.shop.line
    stays: Stays = defaultdict(list)
    if not line.loading_places:
        return stays
    firsts = [task for task, (_, step) in enumerate(cycle.tasks) if step == 0]
    lasts = [task for task in range(len(cycle.tasks)) if cycle.is_last(task)]
    takers: Takers = {}
    for name, takes_back in line.loading_places.items():
        place = (line.station_index[name],)
        if takes_back:
            takers |= {(place, task, door): [] for task in lasts for door in doors(draft, task, place, True)}
        else:
            starters = [(task, draft.place_options[cycle.tasks[task]].get(place)) for task in firsts]
            takers |= {
                (place, task, Door(option, None, 0)): [] for task, option in starters if option is not None
            }
    draft.check_budget(len(firsts) * len(takers) * (len(firsts) + len(takers)) // 2)
    for task in firsts:
        if any(
            line.stations[place[0]].name in line.loading_places for place in cycle.places[cycle.tasks[task]]
        ):
            _add_window(draft, task, takers, stays)
    for (_, _, door), options in takers.items():
        draft.implies(door.option, options)
        for one, other in combinations(options, 2):
            draft.implies(one, [-other] if other != ALWAYS else [])
    return stays


def _add_window(draft: Draft, task: int, takers: Takers, stays: Stays) -> None:
    cycle, line, margin = draft.cycle, draft.cycle.shop.line, draft.cycle.shop.margin
    places = draft.place_options[cycle.tasks[task]]
    candidates = [key for key in takers if key[0] in places]
    elsewhere = [o for place, o in places.items() if line.stations[place[0]].name not in line.loading_places]
    options = draft.choose_one_of(len(candidates) + bool(elsewhere))
    if elsewhere:
        draft.implies(options[-1], elsewhere)
    node, (low, high) = draft.new_node(), cycle.window(*cycle.tasks[task])
    draft.arc(node, task, 0)
    draft.arc(task, node, -max(way.longest for way in cycle.ways), 1)
    entries: dict[Bank, list[Door]] = defaultdict(list)
    for option, (place, opener, door) in zip(options, candidates, strict=False):
        takers[place, opener, door].append(option)
        entries[place].append(door._replace(option=option))
        draft.implies(option, [door.option])
        draft.implies(option, [places[place]])
        draft.same_phase(opener, node, option)
        shortest, longest = (0, 0) if door.way is None else cycle.ways[door.way][-2:]
        draft.arc(node, task, longest + low + margin, 0, (option, ALWAYS))
        if high is not None:
            draft.arc(task, node, margin - shortest - high, 0, (option, ALWAYS))
    for place, own in entries.items():
        if exits := doors(draft, task, place, False):
            stays[place].append(Stay(node, task, places[place], own, exits))


class Visit(NamedTuple):
    """In a plan: a pick-up at a loading place, which `needs` its time since the last visit, or a set-down."""

    station: int
    time: int
    needs: int | None
    is_kept: bool = False


def visits(shop: Workshop, product: int | None, step: int, run: Run) -> tuple[Visit, ...]:
    if product is None or not shop.line.loading_places:
        return ()
    windows = shop.windows[product]
    own = [Visit(run.source, 0, windows[0][0])] * (step == 0)
    own += [Visit(run.target, run.duration, None)] * (step + 2 == len(windows))
    return tuple(visit for visit in own if shop.line.stations[visit.station].name in shop.line.loading_places)


def offsets(shop: Workshop, one: Visit, other: Visit) -> tuple[int, int] | None:
    """The least from the start of one's move to the other's, either way round.

    A tie counts as set-down first.
    """
    if one.station != other.station or not (one.needs or other.needs):
        return None
    lag = one.time - other.time
    return (
        lag + max((other.needs or 0) + (0 if one.is_kept else shop.margin), 1),
        -lag + max((one.needs or 0) + (0 if other.is_kept else shop.margin), 1),
    )


def add_to_plan(draft: Draft, origin: int, made: Sequence[Made]) -> None:
    cycle, shop = draft.cycle, draft.cycle.shop
    found = [
        (origin, ALWAYS, visit._replace(time=visit.time + move.start, is_kept=True))
        for move in made
        for visit in visits(shop, move.product, move.step, move.run)
    ]
    for way, option in zip(cycle.ways, draft.way_options, strict=True):
        job, step = cycle.tasks[way.task]
        found += [(way.task, option, visit) for visit in visits(shop, cycle.jobs[job], step, way.runs[0])]
    draft.check_budget(len(found) ** 2 // 2)
    for (node, option, one), (other_node, other_option, other) in combinations(found, 2):
        if node != other_node and (both := offsets(shop, one, other)):
            draft.either((node, other_node, both[0]), (other_node, node, both[1]), (option, other_option))


def keep(kept: Kept) -> None:
    line = kept.shop.line
    for name, takes_back in line.loading_places.items():
        station = line.station_index[name]
        leaving = [i for i in kept.by_phase if kept.moves[i].source == station and not kept.moves[i].step]
        if not takes_back:
            for turn, (before, move) in enumerate(pairwise(leaving[-1:] + leaving)):
                _keep_window(kept, before, move, 0, (turn == 0) + kept.laps[before] - kept.laps[move])
        elif leaving:
            _keep_returns(kept, station, leaving)


def _keep_returns(kept: Kept, station: int, leaving: list[int]) -> None:
    period, old = kept.period, kept.old_travel
    lands = {
        index: kept.time(index, kept.old_runs[index].duration)
        for index, move in enumerate(kept.moves)
        if move.target == station and kept.is_last(index)
    }
    coming = sorted(lands, key=lambda index: lands[index] % period)
    phases, spans = [lands[index] % period for index in coming], []
    # A file's rounded numbers may put a pick-up a hair before the set-down that it follows.
    hair = 0 if old is kept.shop.travel else old.per_second * kept.scale // 1_000_000
    for move in leaving:
        low = old.ticks(kept.shop.line.parts[kept.moves[move].product].route[0].min)
        lap, phase = divmod(kept.starts[move] - (low * kept.scale + 1) // 2 + hair, period)
        earlier, turn = divmod(bisect_right(phases, phase) - 1, len(coming))
        opener = coming[turn]
        laps = lands[opener] // period - lap - earlier
        _keep_window(kept, opener, move, kept.runs[opener].duration, laps)
        spans.append(span_of(kept, opener, move, laps))
    if len({span.entry for span in spans}) < len(spans):
        # Two pick-ups want one carrier, which no timing of this order can mend.
        kept.arc(leaving[0], leaving[0], 1, 0, "tank_free")
    keep_room(kept, station, spans, 1)


def _keep_window(kept: Kept, opener: int, move: int, delay: int, laps: int) -> None:
    (low, high), margin = kept.shop.windows[kept.moves[move].product][0], kept.shop.margin
    kept.arc(opener, move, delay + low + margin, laps, "min_soak")
    if high is not None:
        kept.arc(move, opener, margin - delay - high, -laps, "max_soak")
