"""A cycle in the general form."""

import numpy as np

from hoistsim.planning.encode.general import windows
from hoistsim.planning.encode.general.draft import Gap
from hoistsim.planning.encode.general.form import KNOWN_TO_BOTH, Form
from hoistsim.planning.encode.general.handovers import add_handovers
from hoistsim.planning.encode.general.one_place import OnePlace
from hoistsim.planning.encode.general.stays import Stay, pool_stay, stays_in_rooms
from hoistsim.planning.rules.facts import Handover
from hoistsim.planning.work.tasks import Work
from hoistsim.planning.work.trips import services
from solver.control import Control
from solver.problem import Workload


class CycleForm(Form):
    """In one that is not `exact`, the jobs also enter in their order."""

    def __init__(self, work: Work, control: Control, exact: bool) -> None:
        work.rules.require("the search for a cycle", (*KNOWN_TO_BOTH, Handover))
        super().__init__(work, control, exact, repeats=True)
        draft, has_one_hoist = self.draft, work.shop.line.hoist_count == 1
        shortest_stays = windows.add_windows(draft)
        windows.limit_waits_in_queues(draft)
        one_place = OnePlace(draft, self._apart, shortest_stays)
        stays = stays_in_rooms(draft)
        for place, own in add_handovers(draft).items():
            one_place.add(place, own)
        self._enter_within_one_cycle(has_one_hoist)
        if not has_one_hoist or len(work.tasks) == 1:
            self._return_in_time()
        self._add_the_rest(one_place, stays)
        if has_one_hoist and not self.has_shortcuts and work.run_count == len(work.ways):
            self._workload = self._work_of_the_one_hoist()

    def _pool_stays(self) -> list[Stay]:
        return [pool_stay(self.draft, job) for job in range(len(self.work.products))]

    def _enter_within_one_cycle(self, has_one_hoist: bool) -> None:
        """Every job enters within a cycle of the first, and jobs of one product in order."""

        def after(one: int, other: int) -> Gap:
            return Gap(one, other, self.least_apart.item(one, other) if has_one_hoist else 0)

        latest: dict[int, int] = {}
        for product, tasks in zip(self.work.products, self.work.tasks_of, strict=True):
            group, first = product if self.draft.exact else 0, tasks.start
            if first:
                self.draft.arc(after(latest.get(group, 0), first))
                self.draft.arc(after(first, 0), laps=1)
            latest[group] = first

    def _return_in_time(self) -> None:
        """A hoist with a single move has no pair to make it come back."""
        for task, ways in enumerate(self.work.ways_of):
            rounds = [(self.draft.way_options[way], self._apart.item(way, way)) for way in ways]
            self.draft.arc_by_option(task, task, rounds, laps=1)

    def _work_of_the_one_hoist(self) -> Workload:
        service = services(self.work, *self.work.rules.trips.values())
        return Workload(sum(service), self.least_apart - np.array(service, dtype=np.int64)[:, None])
