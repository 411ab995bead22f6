"""The report's own tables of moves and loads. On the clock, their times are times of day."""

from fractions import Fraction

from hoistsim.model.clock import Clock
from hoistsim.model.display import clock_text
from hoistsim.plots.frames import guesses_hoists
from hoistsim.plots.outcomes import doubt_of, outcome_of
from hoistsim.report.tables import Grid, record_grid
from hoistsim.simulation.audit import Audit, clock_of_audit, loading_list, record_rows
from hoistsim.simulation.findings.verdict import Verdict, move_table

_MOVE_TIMES = {"start": "start", "pick_up": "picked up", "set_down": "set down"}


def _when(clock: Clock | None, time: Fraction | None) -> str | None:
    if time is None:
        return None
    return clock_text(time) if clock is None else clock.text(time)


def move_grid(replay: Verdict, clock: Clock | None) -> Grid:
    """On the clock it keeps each start in seconds too, which is exact."""
    header = [f"{words} (s)" if clock is None else words for words in _MOVE_TIMES.values()]
    header += ["start (s)"] if clock else []
    is_guessed, rows = guesses_hoists(replay), []
    for move in move_table(replay):
        times = [move[key] for key in _MOVE_TIMES]
        if clock is not None:
            times = [*(clock.text(time) for time in times), move["start"]]
        part = f"{move['load']} ({move['part']})" if move["load"] else move["part"]
        rows.append([*times, None if is_guessed else move["hoist"], part, move["from"], move["to"]])
    return Grid([*header, "hoist", "part", "from", "to"], rows)


def loading_grid(replay: Audit) -> Grid:
    clock, loads, rows = clock_of_audit(replay), {load.load: load for load in replay.loads}, []
    for row in loading_list(replay):
        load = loads[row.load]
        ready, done, due = (_when(clock, time) for time in (load.start, load.end, load.due))
        rows.append([ready, row.start, row.load, row.part, row.station, done, due, row.late])
    return Grid(["hang by", "seconds", "load", "product", "at", "done at", "due", "late (s)"], rows)


def outcome_grid(replay: Audit) -> Grid:
    clock = clock_of_audit(replay)
    rows = [
        [load.load, load.part, _when(clock, load.start), _when(clock, load.end), outcome_of(load)]
        for load in replay.loads
    ]
    return Grid(["load", "product", "first move", "done at", "outcome"], rows)


def soak_grid(replay: Audit) -> Grid:
    return record_grid(record_rows(replay))


def doubt_grid(replay: Audit) -> Grid:
    return record_grid(soak for soak in record_rows(replay) if doubt_of(soak))
