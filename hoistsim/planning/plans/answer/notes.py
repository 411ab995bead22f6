"""Why a plan is not valid, or not proved the best."""

from collections.abc import Iterator, Sequence

from hoistsim.model.display import counted
from hoistsim.model.quantities import plain
from hoistsim.model.remarks import listed
from hoistsim.planning.insertion.board import PlanBoard
from hoistsim.planning.notes import why_stopped
from hoistsim.planning.plans.answer.checking import left_out, overrunning
from hoistsim.planning.result import Status
from hoistsim.planning.rules.facts import Closed, Parked, Unstaffed
from hoistsim.planning.work.tasks import Work, impossible_moves
from hoistsim.simulation.audit import Audit
from hoistsim.simulation.faults.violations import Violation


def obstacles(board: PlanBoard) -> list[str]:
    """What leaves no valid plan, without any search."""
    work = board.routes.work
    notes = [*impossible_moves(work), *_stations_down(work, board.situation.now), *_narrow_windows(work)]
    down = {
        own.hoist
        for own in work.rules.of_kind(Parked)
        if own.end is None and own.begin <= board.situation.now
    }
    if work.tasks and len(down) == work.shop.line.hoist_count:
        notes.append("Every hoist is down for good.")
    return list(dict.fromkeys(notes))


def on_the_past(verdict: Audit, to_come: Sequence[Violation]) -> Iterator[str]:
    if past := len(verdict.violations) - len(to_come):
        yield f"The kept moves have {counted(past, 'violation')}. The status is that of the moves to come."


def _down_for_good(work: Work) -> list[Closed]:
    return [closed for closed in work.rules.of_kind(Closed) if closed.end is None]


def _stations_down(work: Work, now: int) -> Iterator[str]:
    down = {closed.station for closed in _down_for_good(work) if closed.begin <= now}
    for task in work.tasks if down else ():
        product = work.products[task.job]
        for needed in (task.next,) if task.step else (task, task.next):
            if down.issuperset(work.shop.stations[product][needed.step]):
                stations = " or ".join(work.step(needed).at)
                yield f"{work.shop.line.parts[product].name} needs {stations}, which is down for good."


def _narrow_windows(work: Work) -> Iterator[str]:
    for number in work.soaks:
        task = work.tasks[number]
        stays = [work.stay(number, place) for place in work.places[task]]
        if all(stay.most is not None and stay.most < stay.least for stay in stays):
            step, part = work.step(task), work.shop.line.parts[work.products[task.job]].name
            window = f"The window of {part} in {' or '.join(step.at)}"
            width = (step.max or step.min) - step.min
            if width < 2 * work.shop.travel.seconds(work.rules.margin):
                yield f"{window} is only {plain(width)} s wide, less than twice the margin."
            else:
                yield f"{window} ends before the part's wet time and any margin have passed."


def shortcomings(board: PlanBoard, verdict: Audit, status: Status) -> Iterator[str]:
    """What the plan leaves out, assumes or harms, and why it has no proof."""
    overran = overrunning(board)
    yield from _on_loads_left_out(board)
    yield from _on_hoists_without_a_place(board.routes.work)
    yield from _on_overruns(overran, verdict, status)
    if status != "optimal" and board.control.must_stop:
        yield why_stopped(board.control)
    elif status == "feasible" and not overran:
        yield "No proof is in reach for this list, and the search had stopped gaining."


def _on_loads_left_out(board: PlanBoard) -> Iterator[str]:
    unplaced, situation = left_out(board, board.best), board.situation
    if unplaced:
        others = "; the plan is for the other loads" if len(unplaced) < len(situation.jobs) else ""
        yield f"No moves were found for {listed(unplaced)}{_likely_causes(board.routes.work)}{others}."
    attended = [job.name for job in situation.jobs if job.name in unplaced and situation.is_attended(job)]
    if attended:
        yield f"With keep_hoist, a hoist must stand over {listed(attended)}, and take it out next."


def _likely_causes(work: Work) -> str:
    """Clauses for the end of a sentence, each with its comma."""
    down = [work.shop.line.stations[closed.station].name for closed in _down_for_good(work)]
    down += [f"hoist {parked.hoist + 1}" for parked in work.rules.of_kind(Parked) if parked.end is None]
    outages = f", with {listed(down)} down for good" if down else ""
    hours = ", to start and end in the staffed hours" if work.rules.of_kind(Unstaffed) else ""
    return outages + hours


def _on_hoists_without_a_place(work: Work) -> Iterator[str]:
    hoists = [str(own.hoist + 1) for own in work.rules.of_kind(Parked) if own.station is None]
    if hoists and work.rules.clearances:
        yield (
            f"The place of hoist {listed(hoists)} is not known, so it counts as pushed out of the "
            f"way. To have it block the rail, write 'hoist {hoists[0]} over STATION'."
        )


def _on_overruns(overran: set[str], verdict: Audit, status: Status) -> Iterator[str]:
    failed = {load.load for load in verdict.loads if load.passed is False}
    if harmed := sorted(overran & failed):
        opening = "Not every load in the line can be saved"
        if status != "infeasible":
            opening = "No plan was found that saves every load in the line"
        yield f"{opening}. This plan harms {listed(harmed)}, and as little as could be found."
    if tight := sorted(overran - failed):
        yield f"The margin cannot be kept for {listed(tight)}, already in the line."
