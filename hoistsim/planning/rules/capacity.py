"""Room for several at once: the places of a large tank, and the line's carriers."""

from collections.abc import Sequence
from itertools import product

from hoistsim.planning.rules.draft import Draft
from hoistsim.planning.rules.kept import Kept, Span
from hoistsim.planning.rules.tanks import Door, Stay
from solver.problem import ALWAYS

# With more stays than this, a draft that need not be exact has them leave in the order they came.
_MOST_COUNTED = 3


def add_tank(draft: Draft, stays: list[Stay], capacity: int) -> None:
    cycle = draft.cycle
    ways = [
        [cycle.ways[door.way] for doors in side for door in doors if door.way is not None]
        for side in ([stay.entries for stay in stays], [stay.exits for stay in stays])
    ]
    hoists = {way.hoist for own in ways for way in own}
    are_kept_apart = len(hoists) == 1 or all(cycle.shop.travel.rail_of[hoist].gap for hoist in hoists)
    # With no time to lift and lower, one hoist would seem to swap two parts in an instant.
    is_instant = any(not way.runs[0].lifted for way in ways[1]) and any(
        way.runs[0].arrives == way.runs[0].duration for way in ways[0]
    )
    _add(draft, stays, capacity, cycle.shop.margin or int(is_instant and are_kept_apart))


def add_carriers(draft: Draft) -> None:
    """A carrier is in use from its loading time to the end of its last move."""
    cycle, stays = draft.cycle, []
    if cycle.shop.line.carriers is None:
        return
    firsts = [task for task in range(len(cycle.tasks)) if cycle.is_first(task)]
    for first, last in zip(firsts, [*(task - 1 for task in firsts[1:]), len(cycle.tasks) - 1], strict=True):
        exits = [Door(draft.way_options[way], way, cycle.ways[way].longest) for way in cycle.ways_of[last]]
        job = cycle.tasks[first].job
        entry, before = first, cycle.window(job, 0)[0]
        if job in draft.carried_since and draft.origin is not None:
            entry, before = draft.origin, -draft.carried_since[job]
        stays.append(Stay(entry, last, ALWAYS, [Door(ALWAYS, None, -before)], exits))
    if (origin := draft.origin) is not None:
        stays += [
            Stay(origin, origin, ALWAYS, [Door(ALWAYS, None, since)], [Door(ALWAYS, None, until)])
            for since, until in draft.other_carriers
        ]
    _add(draft, stays, cycle.shop.line.carriers, cycle.shop.margin)


def _add(draft: Draft, stays: Sequence[Stay], capacity: int, spare: int) -> None:
    count, in_a_cycle = len(stays), draft.origin is None
    if not in_a_cycle and count <= capacity:
        return
    one_each = count == len(draft.cycle.jobs) and all(stay.option == ALWAYS for stay in stays)
    if in_a_cycle and (count == 1 or (one_each and count > _MOST_COUNTED and not draft.exact)):
        for index, stay in enumerate(stays):
            laps, turn = divmod(index + capacity, count)
            end, begin = stay.end(draft), stays[turn].begin(draft)
            draft.arc(end.node, begin.node, end.offset - begin.offset + spare, laps, (stay.option, ALWAYS))
        return
    draft.check_budget(count * count * (capacity + 1) ** 2 // (2 if in_a_cycle else capacity))
    for index, coming in enumerate(stays):
        if coming.entry == draft.origin and coming.entries[0].time < draft.settled_before:
            continue
        totals: Sequence[int] = (ALWAYS,)
        for other, present in enumerate(stays):
            if in_a_cycle or other != index:
                # Of two that come at one instant, the one listed first counts as being there.
                tie = int(other < index)
                numbers = _count(draft, coming, present, capacity if in_a_cycle else 2, spare, tie)
                totals = _sum(draft, totals, numbers, capacity - 1)


def _count(draft: Draft, coming: Stay, present: Stay, most: int, spare: int, tie: int) -> Sequence[int]:
    """Options for at most 0, 1, ... parts of the stay `present` being there as another is `coming`."""
    now, begin, end = coming.begin(draft), present.begin(draft), present.end(draft)
    gone = end.node, now.node, end.offset - now.offset + spare
    if present is coming:
        options = draft.choose_one_of(most)
        for number, option in enumerate(options):
            draft.arc(*gone, number + 1, (option, coming.option))
        return options
    yet_to_come = now.node, begin.node, now.offset - begin.offset + tie
    both = coming.option or present.option
    if coming.option and present.option:
        both, _ = draft.choose_one_of(2)
        draft.clauses.append([both, -coming.option, -present.option])
    options = draft.choose_one_of(most)
    for number, option in enumerate(options):
        if not number or draft.origin is None:
            draft.spans.append((*gone, number, *yet_to_come, 1, 1, option, both))
    return options


def _sum(draft: Draft, totals: Sequence[int], numbers: Sequence[int], most: int) -> Sequence[int]:
    """Options for the sum of two counts, which may not pass `most`."""
    sums = draft.choose_one_of(min(most + 1, len(totals) + len(numbers) - 1))
    for (total, one), (number, other) in product(enumerate(totals), enumerate(numbers)):
        follows = sums[total + number : total + number + 1]
        if ALWAYS not in follows:
            draft.clauses.append([*follows, *(-option for option in (one, other) if option != ALWAYS)])
    return sums


def keep_carriers(kept: Kept) -> None:
    shop, moves = kept.shop, kept.moves
    if shop.line.carriers is None:
        return
    firsts = [index for index, move in enumerate(moves) if not move.step]
    lasts = [index for index in range(len(moves)) if kept.is_last(index)]
    loading = [kept.old_travel.ticks(part.route[0].min) for part in shop.line.parts]
    spans = [
        Span(
            first,
            kept.time(first, -loading[moves[first].product]),
            last,
            kept.time(last, kept.old_runs[last].duration),
        )
        for first, last in zip(firsts, lasts, strict=True)
    ]
    for last, first, laps in kept.turns(spans, shop.line.carriers):
        weight = kept.runs[last].duration + shop.windows[moves[first].product][0][0] + shop.margin
        kept.arc(last, first, weight, laps, "carriers")
