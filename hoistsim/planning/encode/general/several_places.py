"""A `Room` for several parts, and the `Pool`: as each part comes, those that are there are counted."""

from collections.abc import Sequence
from itertools import product

from hoistsim.planning.encode.general.draft import Draft
from hoistsim.planning.encode.general.stays import Stay
from solver.problem import ALWAYS

# With more stays than this, a draft that need not be exact has them leave in the order they came.
_MOST_COUNTED = 3


def add_tank(draft: Draft, stays: list[Stay], places: int) -> None:
    work = draft.work
    bringing = [work.ways[door.way] for stay in stays for door in stay.entries if door.way is not None]
    taking = [work.ways[door.way] for stay in stays for door in stay.exits if door.way is not None]
    hoists = {way.hoist for way in bringing + taking}
    are_kept_apart = len(hoists) == 1 or all(work.shop.travel.rail_of[hoist].gap for hoist in hoists)
    # With no time to lift and lower, one hoist would seem to swap two parts in an instant.
    lifts_at_once = any(not work.rules.frees(way.run) for way in taking)
    lowers_at_once = any(way.run.arrives == way.run.duration for way in bringing)
    add(draft, stays, places, spare=int(are_kept_apart and lifts_at_once and lowers_at_once))


def add(draft: Draft, stays: Sequence[Stay], places: int, spare: int = 0) -> None:
    count = len(stays)
    if draft.repeats:
        has_one_a_job = count == len(draft.work.products) and all(stay.option == ALWAYS for stay in stays)
        if count == 1 or (has_one_a_job and count > _MOST_COUNTED and not draft.exact):
            _take_turns(draft, stays, places, spare)
            return
    elif count <= places:
        return
    draft.check_budget(count * count * (places + 1) ** 2 // (2 if draft.repeats else places))
    for rank, coming in enumerate(stays):
        if not _was_there_at_time_0(draft, coming):
            _count_on_arrival(draft, stays, rank, places, spare)


def _was_there_at_time_0(draft: Draft, stay: Stay) -> bool:
    """No plan is to blame for how many those are. A new load may take its place in the pool before time 0."""
    longest_lead = max(draft.rules.pool.leads) if draft.rules.pool else 0
    return stay.is_settled and stay.entries[0].time < -longest_lead


def _take_turns(draft: Draft, stays: Sequence[Stay], places: int, spare: int) -> None:
    """Each stay hands its place on to the one that is so many `places` later."""
    for rank, stay in enumerate(stays):
        laps, heir = divmod(rank + places, len(stays))
        is_gone = stay.end(draft).no_later_than(stays[heir].begin(draft), by=spare)
        draft.arc(is_gone, laps, when=(stay.option, ALWAYS))


def _count_on_arrival(draft: Draft, stays: Sequence[Stay], rank: int, places: int, spare: int) -> None:
    coming = stays[rank]
    totals: Sequence[int] = (ALWAYS,)
    for other_rank, other in enumerate(stays):
        if other is not coming:
            # Of two that come at one instant, the one listed first counts as being there.
            tie = int(other_rank < rank)
            counts = _count_other(draft, coming, other, places, spare, tie)
        elif draft.repeats:
            counts = _count_own_repeats(draft, coming, places, spare)
        else:
            continue
        totals = _sum(draft, totals, counts, most=places - 1)


def _count_own_repeats(draft: Draft, stay: Stay, places: int, spare: int) -> Sequence[int]:
    """Options for at most 0, 1, ... of its parts from earlier cycles still being there."""
    is_gone = stay.end(draft).no_later_than(stay.begin(draft), by=spare)
    options = draft.choose_one_of(places)
    for number, option in enumerate(options):
        draft.arc(is_gone, laps=number + 1, when=(option, stay.option))
    return options


def _count_other(draft: Draft, coming: Stay, other: Stay, places: int, spare: int, tie: int) -> Sequence[int]:
    """Options for at most 0, 1, ... parts of the `other` stay being there. In a plan it has only one."""
    now = coming.begin(draft)
    is_yet_to_come = now.no_later_than(other.begin(draft), by=tie)
    is_gone = other.end(draft).no_later_than(now, by=spare)
    both = draft.both(coming.option, other.option)
    options = draft.choose_one_of(places if draft.repeats else 2)
    for number, option in enumerate(options if draft.repeats else options[:1]):
        draft.span(is_gone, is_yet_to_come, laps=(number, 1), when=(option, both))
    return options


def _sum(draft: Draft, totals: Sequence[int], counts: Sequence[int], most: int) -> Sequence[int]:
    """Options for the sum of two counts, which may not pass `most`."""
    sums = draft.choose_one_of(min(most + 1, len(totals) + len(counts) - 1))
    for (total, one), (count, other) in product(enumerate(totals), enumerate(counts)):
        draft.together_imply([one, other], sums[total + count : total + count + 1])
    return sums
