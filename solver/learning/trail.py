"""The literals that hold, by decision level, and the times to go back to."""

from solver.learning.activity import offer
from solver.learning.compiler import compiled, uint
from solver.learning.state import State

_SAVED_SCALARS = 9


@compiled
def assign(s: State, literal: int, reason: int) -> None:
    s.value[literal], s.value[literal ^ 1] = 1, -1
    s.level_of[literal >> 1], s.reason[literal >> 1] = s.level, reason
    s.trail[s.trail_size] = literal
    s.trail_size += 1


@compiled
def saved_words(s: State) -> int:
    return int(_SAVED_SCALARS + s.size + s.work_size)


@compiled
def open_level(s: State) -> None:
    at = s.level * saved_words(s)
    s.saved[at], s.saved[at + 1], s.saved[at + 2] = s.period, s.scale, s.reason_words
    s.saved[at + 3], s.saved[at + 4], s.saved[at + 5] = s.floor_weight, s.floor_laps, s.floor_reason
    s.saved[at + 6], s.saved[at + 7], s.saved[at + 8] = s.roof_weight, s.roof_laps, s.roof_reason
    at += _SAVED_SCALARS
    for node in range(s.size):
        s.saved[uint(at + node)] = s.time[node]
    at += s.size
    for node in range(s.work_size):
        s.saved[uint(at + node)] = s.work_time[node]
    s.level_start[s.level] = s.trail_size
    s.level += 1


@compiled
def backtrack(s: State, level: int) -> None:
    if s.level <= level:
        return
    start = s.level_start[level]
    for place in range(s.trail_size - 1, start - 1, -1):
        literal = s.trail[place]
        if place < s.posted and s.has_arc[literal]:
            s.first_out[s.arc_tail[literal]] = s.next_out[literal]
            if s.work_first_out[s.arc_tail[literal]] == literal:
                s.work_first_out[s.arc_tail[literal]] = s.work_next_out[literal]
        s.value[literal] = s.value[literal ^ 1] = 0
        s.last_sign[literal >> 1] = literal & 1
        offer(s, literal >> 1)
    s.trail_size = s.propagated = s.posted = start
    at = level * saved_words(s)
    s.reason_words = s.saved[at + 2]
    s.floor_weight, s.floor_laps, s.floor_reason = s.saved[at + 3], s.saved[at + 4], s.saved[at + 5]
    s.roof_weight, s.roof_laps, s.roof_reason = s.saved[at + 6], s.saved[at + 7], s.saved[at + 8]
    # The latest times that fitted still fit with fewer arcs, and they keep the progress made.
    at = (s.level - 1) * saved_words(s)
    s.period, s.scale = s.saved[at], s.saved[at + 1]
    at += _SAVED_SCALARS
    for node in range(s.size):
        s.time[node] = s.saved[uint(at + node)]
    at += s.size
    for node in range(s.work_size):
        s.work_time[node] = s.saved[uint(at + node)]
    s.level = level
