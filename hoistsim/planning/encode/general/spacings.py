"""`Spacing` facts: of any two visits to a station, one keeps its time from the other."""

from itertools import combinations

from hoistsim.planning.encode.general.draft import Draft, Gap


def add_spacings(draft: Draft) -> None:
    work, rules = draft.work, draft.rules
    if not rules.spacings:
        return
    visits = [
        (way.task, option, visit)
        for way, option in zip(work.ways, draft.way_options, strict=True)
        for visit in rules.visits(*work.product_and_step(way.task), way.hoist, way.run)
    ]
    draft.check_budget(len(visits) ** 2 // 2)
    for (task, option, one), (other_task, other_option, other) in combinations(visits, 2):
        after, before = rules.spacing(one, other), rules.spacing(other, one)
        if task != other_task and after is not None and before is not None:
            draft.either(
                Gap(task, other_task, after), Gap(other_task, task, before), when=(option, other_option)
            )
