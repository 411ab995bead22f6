"""`Attended` facts: what would meet the standing hoist comes before it arrives, or after it has left."""

from functools import cache, partial

from hoistsim.planning.encode.general.draft import Draft, Gap
from hoistsim.planning.rules.facts import Array
from hoistsim.planning.work.trips import ways_that_meet
from solver.problem import ALWAYS


def add_attendance(draft: Draft, apart: Array) -> None:
    work, options = draft.work, draft.way_options
    if not work.rules.attended:
        return
    meeting = cache(partial(ways_that_meet, work))
    for task in filter(work.is_attended, work.soaks):
        for into in work.ways_of[task - 1]:
            place, hoist = work.ways[into].target, work.ways[into].hoist
            onward = [
                out
                for out in work.ways_of[task]
                if work.ways[out].source == place and work.ways[out].hoist == hoist
            ]
            draft.implies(options[into], [options[out] for out in onward])
            others = [
                other for other in meeting(place, hoist) if work.ways[other].task not in (task - 1, task)
            ]
            draft.check_budget(len(onward) * len(others))
            for out in onward:
                both = draft.both(options[into], options[out])
                if draft.repeats:
                    draft.arc(Gap(task, task - 1, apart.item(out, into)), laps=1, when=(both, ALWAYS))
                for other in others:
                    is_after = Gap(task, work.ways[other].task, apart.item(out, other))
                    is_before = Gap(work.ways[other].task, task - 1, apart.item(other, into))
                    draft.either(is_after, is_before, when=(both, options[other]))
