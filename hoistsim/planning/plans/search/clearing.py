"""Gets the loads that are in the line out of it by insertion, which is quick but may harm some needlessly."""

from collections.abc import Iterator
from random import Random

from hoistsim.planning.insertion.board import PlanBoard
from hoistsim.planning.insertion.inserter import Inserter
from hoistsim.planning.insertion.zoning import favours, overlaps_for
from hoistsim.planning.plans import tuning
from hoistsim.planning.plans.search.harm import harm_of, overruns_of
from hoistsim.planning.work.timing import Timing, empty_timing
from solver.insertion.tables import NEVER, STYLES


def cleared_by_insertion(board: PlanBoard, inserter: Inserter) -> Timing:
    usual_favour, random = inserter.favour.copy(), Random(0)
    timings: list[Timing] = []
    for overlap in overlaps_for(board.routes):
        inserter.favour[:] = favours(board.routes, overlap)
        timings += _tries(board, inserter, random)
    inserter.favour[:] = usual_favour
    best = min(timings, key=lambda timing: harm_of(board, timing))
    # The insertion does not see to it that a load leaves a large tank before a kept move needs the room.
    is_doubtful = board.situation.is_crowded and not overruns_of(board, best).any()
    return empty_timing(board.routes) if is_doubtful and not board.accepts(best) else best


def _tries(board: PlanBoard, inserter: Inserter, random: Random) -> Iterator[Timing]:
    """Loads with a hoist over them go first, then those furthest on.

    One that is harmed is tried earlier, with other styles.
    """
    routes = board.routes
    situation = board.situation
    order = sorted(
        situation.running,
        key=lambda job: (not situation.is_attended(situation.jobs[job]), routes.lead_time(job)),
    )
    inserter.styles[:] = 0
    for _ in range(tuning.RESCUE_TRIES):
        timing = _inserted_in_turn(board, inserter, order)
        yield timing
        overruns = overruns_of(board, timing)
        harmed = [job for job in order if overruns[routes.moves_of(job)].any()]
        if not harmed or board.control.must_stop:
            return
        rank = order.index(random.choice(harmed))
        order.insert(random.randint(0, rank), order.pop(rank))
        inserter.styles[random.choice(order)] = random.randrange(STYLES)


def _inserted_in_turn(board: PlanBoard, inserter: Inserter, order: list[int]) -> Timing:
    """Each time the first that can move on. When none can, one may overrun its present soak, or else any."""

    def moves_on(job: int, soaks_let_go: int | None) -> bool:
        inserter.overrun[board.routes.moves_of(job)[:soaks_let_go]] = NEVER
        inserter.insert([job])
        inserter.overrun[:] = 0
        return inserter.is_placed(job)

    inserter.take(empty_timing(board.routes))
    left = list(order)
    while left:
        moved = next(
            (job for soaks_let_go in (0, 1, None) for job in left if moves_on(job, soaks_let_go)), None
        )
        if moved is None:
            break
        left.remove(moved)
    return inserter.timing.copy()
