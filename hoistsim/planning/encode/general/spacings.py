"""`Spacing` facts: of any two visits to a station, one keeps its time from the other."""

from itertools import combinations, product
from typing import NamedTuple

from hoistsim.planning.encode.general.draft import Draft, Gap
from hoistsim.planning.rules.book import Visit
from solver.problem import ALWAYS


class _PossibleVisit(NamedTuple):
    """A visit that is made while the option holds. Its move starts `shift` after the task."""

    task: int
    option: int
    shift: int
    visit: Visit


def add_spacings(draft: Draft) -> None:
    work, rules = draft.work, draft.rules
    if not rules.spacings:
        return
    choices = [
        _PossibleVisit(way.task, option, shift, visit)
        for way, option in zip(work.ways, draft.way_options, strict=True)
        for shift, run in zip(way.shifts, way.runs, strict=True)
        for visit in rules.visits(*work.product_and_step(way.task), way.hoist, run)
    ]

    def gap(earlier: _PossibleVisit, later: _PossibleVisit) -> Gap | None:
        spacing = rules.spacing(earlier.visit, later.visit)
        return (
            None if spacing is None else Gap(earlier.task, later.task, spacing + earlier.shift - later.shift)
        )

    draft.check_budget(len(choices) ** 2 // 2)
    for one, other in combinations(choices, 2):
        if one.task != other.task and (one_first := gap(one, other)) and (other_first := gap(other, one)):
            draft.either(one_first, other_first, when=(one.option, other.option))
    if draft.repeats:
        for one, its_repeat in product(choices, repeat=2):
            if (one.task, one.option) == (its_repeat.task, its_repeat.option) and (
                own := gap(one, its_repeat)
            ):
                draft.arc(own, laps=1, when=(one.option, ALWAYS))
