"""`Handover` facts.

A pick-up's window opens with some other move, so it gets a node tied to the one chosen.
"""

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from hoistsim.planning.encode.general.draft import Draft, Gap
from hoistsim.planning.encode.general.stays import Door, Stay, Stays, entries, exits
from hoistsim.planning.work.tasks import Place
from solver.problem import ALWAYS


class _Opener(NamedTuple):
    """A move that may open a window: a set-down through a `door`, or a pick-up, whose door has no way."""

    place: Place
    task: int
    door: Door


def add_handovers(draft: Draft) -> Stays:
    """Returns the windows as stays, which must not overlap in one place."""
    work = draft.work
    # For each opener, the options under which it opens some pick-up's window.
    opens: dict[_Opener, list[int]] = {opener: [] for opener in _openers(draft)}
    stays: Stays = defaultdict(list)
    jobs = len(work.products)
    draft.check_budget(jobs * len(opens) * (jobs + len(opens)) // 2)
    for first in (tasks.start for tasks in work.tasks_of):
        if any(place[0] in work.rules.takes_back for place in work.places[work.tasks[first]]):
            _add_window(draft, first, opens, stays)
    for opener, options in opens.items():
        # A move that is made opens exactly one.
        draft.implies(opener.door.option, options)
        for one, other in combinations(options, 2):
            draft.together_imply([one, other], [])
    return stays


def _openers(draft: Draft) -> list[_Opener]:
    work, openers = draft.work, []
    for station, takes_back in work.rules.takes_back.items():
        place = (station,)
        for tasks in work.tasks_of:
            if takes_back:
                openers += [_Opener(place, tasks[-1], door) for door in entries(draft, tasks[-1], place)]
            elif (option := draft.place_options[work.tasks[tasks.start]].get(place)) is not None:
                openers.append(_Opener(place, tasks.start, Door(option, None, 0)))
    return openers


def _add_window(draft: Draft, pick_up: int, opens: dict[_Opener, list[int]], stays: Stays) -> None:
    work = draft.work
    places = draft.place_options[work.tasks[pick_up]]
    openers = [opener for opener in opens if opener.place in places]
    elsewhere = [option for place, option in places.items() if place[0] not in work.rules.takes_back]
    options = draft.choose_one_of(len(openers) + bool(elsewhere))
    if elsewhere:
        draft.implies(options[-1], elsewhere)
    node = draft.new_node()
    draft.arc(Gap(node, pick_up, 0))
    draft.arc(Gap(pick_up, node, -max(way.longest for way in work.ways)), laps=1)
    doors: dict[Place, list[Door]] = defaultdict(list)
    for option, opener in zip(options, openers, strict=False):
        opens[opener].append(option)
        doors[opener.place].append(opener.door._replace(option=option))
        draft.implies(option, [opener.door.option])
        draft.implies(option, [places[opener.place]])
        draft.same_phase(opener.task, node, option)
        _limit_wait(draft, node, pick_up, opener, option)
    for place, coming in doors.items():
        if leaving := exits(draft, pick_up, place):
            if not work.rules.takes_back[place[0]]:  # The next window opens as this pick-up starts.
                leaving = [Door(ALWAYS, None, 0)]
            stays[place].append(Stay(node, pick_up, places[place], coming, leaving))


def _limit_wait(draft: Draft, node: int, pick_up: int, opener: _Opener, option: int) -> None:
    least, most = draft.work.stay(pick_up, opener.place)
    set_down = None if opener.door.way is None else draft.work.ways[opener.door.way]
    shortest, longest = (set_down.shortest, set_down.longest) if set_down else (0, 0)
    draft.arc(Gap(node, pick_up, longest + least), when=(option, ALWAYS))
    if most is not None:
        draft.arc(Gap(pick_up, node, -shortest - most), when=(option, ALWAYS))
