"""Schedules and replays as files. Their tables need a replay, which is why this is not in `files`."""

from pathlib import Path

from hoistsim.files.disk import PathLike, output_format, write_atomically
from hoistsim.files.save import TABLE_FORMATS, json_text, save_table
from hoistsim.model.line import Line
from hoistsim.model.schedule import Schedule
from hoistsim.simulation.replay import verify
from hoistsim.simulation.verdict import Verdict, move_columns, move_table

SCHEDULE_FORMATS = ("json", *TABLE_FORMATS)
REPLAY_TABLES = ("events", "soaks", "occupancy", "slack")
_BARE_COLUMNS = ("start", "hoist", "part", "from", "to", "step", "hold", "cycle_time")


def save_schedule(schedule: Schedule, path: PathLike, line: Line | None = None) -> None:
    """Write .json, .csv, .tsv or .xlsx.

    With the line, a table also shows set-downs, soaks and their windows.
    """
    kind = output_format(path, SCHEDULE_FORMATS)
    if kind == "json":
        write_atomically(path, json_text(schedule.to_dict()))
    elif line is None:
        rows = [move.to_dict() | {"cycle_time": schedule.cycle_time} for move in schedule.moves]
        save_table(rows, _BARE_COLUMNS, path, kind)
    else:
        replay = verify(line, schedule, cycles=1)
        save_table(move_table(replay), move_columns(replay), path, kind)


def save_replay_tables(replay: Verdict, folder: Path) -> None:
    for name in REPLAY_TABLES:
        table = getattr(replay, name)
        save_table(table.to_dict("records"), list(table.columns), folder / f"{name}.csv")
