"""Runs a table as a PLC would, from its JSON and the line's own keys alone."""

from itertools import pairwise

import numpy as np
from pytest import approx

SLACK = 1e-4


def run_table(line, timetable, document):
    period = document["cycle_time"]
    end = period or max(row["end"] for row in document["steps"])
    for track in line.tracks:
        hoists = [[row for row in document["steps"] if row["hoist"] == hoist + 1] for hoist in track.hoists]
        for index, rows in enumerate(hoists):
            assert rows[-1]["end"] - rows[0]["start"] == approx(end, abs=SLACK)
            check_joins(rows, period)
            check_moves(timetable, rows, period)
            for row in rows if track.has_positions else ():
                check_place(line, track, index, row)
                check_drive(line, track.hoist, row)
        corners = [row["start"] for rows in hoists for row in rows]
        times = np.union1d(np.linspace(0, end, 20_000), corners)
        for below, above in pairwise(hoists):
            room = positions(above, times, period) - positions(below, times, period)
            assert room.min() >= float(track.hoist.gap) - SLACK


def check_joins(rows, period):
    assert all(row["start"] <= row["end"] for row in rows)
    assert all(one["end"] == other["start"] for one, other in pairwise(rows))
    for one, other in pairwise(rows + rows[:1] if period else rows):
        assert one["to_position"] == approx(other["from_position"], abs=SLACK)
        assert one["to_y"] == approx(other["from_y"], abs=SLACK)


def check_moves(timetable, rows, period):
    moves = [move for move in timetable.moves if move.hoist == rows[0]["hoist"]]
    lifts = [row for row in rows if row["action"] == "lift"]
    assert [row["start"] for row in lifts] == approx([float(move.start) for move in moves], abs=SLACK)
    assert [(row["station"], row["part"]) for row in lifts] == [(move.source, move.part) for move in moves]
    assert sorted(row["station"] for row in rows if row["action"] == "lower") == sorted(
        m.target for m in moves
    )


def check_place(line, track, index, row):
    if row["station"] is not None:
        assert row["to_position"] == approx(float(track.at(line.station_index[row["station"]])), abs=SLACK)
    if track.hoist.reach:
        low, high = track.hoist.reach[index]
        assert low - SLACK <= row["to_position"] <= high + SLACK


def check_drive(line, hoist, row):
    distance, seconds = abs(row["to_position"] - row["from_position"]), row["end"] - row["start"]
    across = abs((row["to_y"] or 0) - (row["from_y"] or 0))
    if row["action"] not in ("travel", "carry"):
        assert distance < SLACK and across < SLACK
        return
    is_empty = row["action"] == "travel"
    if is_empty and hoist.empty_times:
        return
    if not is_empty and row["speed"] is None and any(step.move for p in line.parts for step in p.route):
        return
    assert across * (hoist.cross_seconds_per_unit or 0) <= seconds + SLACK
    if distance > SLACK:
        pace = hoist.empty_seconds_per_unit if is_empty else hoist.loaded_seconds_per_unit
        assert row["speed"] * pace <= 1 + SLACK
        assert distance / row["speed"] + ramp_of(row) <= seconds + SLACK
        if most := (is_empty and hoist.empty_acceleration) or hoist.acceleration:
            assert row["acceleration"] <= most * (1 + SLACK)
            assert ramp_of(row) <= distance / row["speed"] + SLACK


def ramp_of(row):
    return row["speed"] / row["acceleration"] if row["acceleration"] else 0


def positions(rows, times, period):
    if period:
        times = rows[0]["start"] + (times - rows[0]["start"]) % period
    position = np.full(len(times), rows[0]["from_position"], dtype=float)
    for row in rows:
        if way := row["to_position"] - row["from_position"]:
            position += way * share_made(row, abs(way), times - row["start"])
    return position


def share_made(row, distance, gone):
    if not row["speed"]:
        return np.clip(gone / max(row["end"] - row["start"], 1e-9), 0, 1)
    at_speed, ramp = distance / row["speed"], ramp_of(row)

    def from_rest(time):
        time = np.maximum(time, 0)
        return np.where(time < ramp, time**2 / (2 * ramp), time - ramp / 2) if ramp else time

    return (from_rest(gone) - from_rest(gone - at_speed)) / at_speed
