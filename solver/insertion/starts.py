"""Carries the set of possible starts along a job's route, as intervals."""

from solver.insertion import tables as c
from solver.insertion.booking import (
    first_move_after,
    first_spell,
    first_stand_after,
    free_from,
    last_joined,
    leave_by,
    stand_until,
)
from solver.insertion.tables import NEVER, NONE, Tables
from solver.learning.compiler import compiled


@compiled
def _unite(t: Tables, low: int, high: int) -> None:
    """Add an interval to `raw`, which stays in order of lower end."""
    raw, row = t.raw, t.registers[c.RAW]
    if row and raw[row - 1, 0] <= low <= raw[row - 1, 1] + 1:
        raw[row - 1, 1] = max(raw[row - 1, 1], high)
    elif row < len(raw):
        t.registers[c.RAW] += 1
        while row and raw[row - 1, 0] > low:
            raw[row, 0], raw[row, 1] = raw[row - 1, 0], raw[row - 1, 1]
            row -= 1
        raw[row, 0], raw[row, 1] = low, high


@compiled
def soak(t: Tables, way: int, overrun: int, wanted: int, style: int) -> None:
    """Through the way's source, within one free spell.

    Forward, it collects the starts that can be reached. Given a `wanted` start, it picks the move before.
    """
    own, registers = t.way[way], t.registers
    room = own[c.SOURCE]
    first, stays = t.room[room, c.ROW], t.room[room, c.STAYS]
    for link in range(own[c.LINKS], own[c.LINKS_END]):
        before, least, most = t.links[link, c.BEFORE], t.links[link, c.LEAST], t.links[link, c.MOST] + overrun
        arrives, rail = t.way[before, c.ARRIVES], t.way[before, c.RAIL]
        for row in range(t.possible_of[before, 0], t.possible_of[before, 1]):
            low, high = t.possible[row, 0], t.possible[row, 1]
            if wanted != NONE:
                low, high = max(low, wanted - most), min(high, wanted - least)
            if low > high:
                continue
            spell = first_spell(t, room, low + arrives)
            in_the_way = stand_until(t, way, low + t.way[before, c.DURATION])
            while spell < stays:
                if spell >= 0 and t.ends[first + spell, 0] >= min(NEVER, high + arrives + 1):
                    break
                free = free_from(t, room, spell, rail)
                spell = last_joined(t, room, spell)
                latest = min(leave_by(t, room, spell, way), in_the_way)
                spell += 1
                since = max(low, free - arrives)
                if since > high or since + least > latest:
                    continue
                if wanted == NONE:
                    if least <= most:
                        _unite(t, since + least, min(high + most, latest))
                elif wanted <= latest:
                    start = since if style & c.LONG_SOAKS else high
                    fit = -free if style & c.IDLE_TANKS else free
                    gain = (registers[c.BEST_START] - start) * (1 if style & c.LONG_SOAKS else -1)
                    best = registers[c.BEST_WAY]
                    if best == NONE or (t.favour[before] - t.favour[best], gain, fit) > (
                        0,
                        0,
                        registers[c.BEST_FREE],
                    ):
                        registers[c.BEST_START], registers[c.BEST_WAY] = start, before
                        registers[c.BEST_FREE] = fit


@compiled
def _cut(t: Tables, way: int) -> None:
    """Move `raw` to the way's possible starts, less those that are closed or that placed moves forbid."""
    own, moves, apart = t.way[way], t.moves, t.apart
    kind, count, reach = own[c.KIND], t.registers[c.PLACED], t.registers[c.REACH]
    used = t.possible_of[way, 0] = t.registers[c.STARTS_USED]
    time = -NEVER
    for row in range(t.registers[c.RAW]):
        time, high = max(time, t.raw[row, 0]), t.raw[row, 1]
        near = first_move_after(t, time - reach)
        while time <= high and used < len(t.possible):
            while near < count and moves[near, 0] <= time - reach:
                near += 1
            began, until, move = time, high, near
            while move < count and moves[move, 0] - reach < (until if time == began else time):
                start, other = moves[move, 0], moves[move, 1]
                ahead, after = start - apart[kind, other], start + apart[other, kind]
                if after > time and ahead < after:
                    if ahead < time:
                        time = after
                    else:
                        until = min(until, ahead)
                move += 1
            for stand in range(first_stand_after(t, time - reach), t.registers[c.STANDING]):
                other = t.stands[stand, 2]
                ahead, after = (
                    t.stands[stand, 1] - apart[kind, other],
                    t.stands[stand, 0] + apart[other, kind],
                )
                if after > time > ahead:
                    time = after
                elif after > time:
                    until = min(until, ahead)
            for outage in range(own[c.CLOSED], own[c.CLOSED_END]):
                if t.closed[outage, 0] >= time:
                    until = min(until, t.closed[outage, 0])
                elif t.closed[outage, 1] > time:
                    time = t.closed[outage, 1]
            if time == began and time < NEVER // 2:
                t.possible[used, 0], t.possible[used, 1] = time, until
                used += 1
            if time == began:
                time = until + 1
    t.registers[c.STARTS_USED] = t.possible_of[way, 1] = used


@compiled
def carry_forward(t: Tables, job: int, earliest: int) -> int:
    """The way to make the last move that ends soonest, if there is one."""
    first, move = t.job[job, c.TASK], t.job[job, c.MOVE]
    t.registers[c.STARTS_USED], task = 0, first
    for task in range(first, first + t.job[job, c.MOVES]):
        before, overrun = t.registers[c.STARTS_USED], t.overrun[move + task - first]
        for way in range(t.ways_of[task], t.ways_of[task + 1]):
            t.registers[c.RAW] = 0
            if t.favour[way] < t.registers[c.LEAST_FAVOUR]:
                pass
            elif task == first:
                latest = min(t.way[way, c.LATEST] + overrun, stand_until(t, way, t.job[job, c.HELD_SINCE]))
                _unite(t, max(earliest, t.way[way, c.EARLIEST]), latest)
            else:
                soak(t, way, overrun, NONE, 0)
            _cut(t, way)
        if t.registers[c.STARTS_USED] == before:
            return NONE
    best, soonest = NONE, NEVER
    for way in range(t.ways_of[task], t.ways_of[task + 1]):
        row = t.possible_of[way, 0]
        if row < t.possible_of[way, 1]:
            end = t.possible[row, 0] + t.way[way, c.DURATION]
            if end < soonest or (end == soonest and t.favour[way] > t.favour[best]):
                best, soonest = way, end
    return best
