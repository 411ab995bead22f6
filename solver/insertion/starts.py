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
def _consider(t: Tables, way: int, start: int, free: int, style: int) -> None:
    """Keeps the best move into a tank that is `free` since then: by favour, by start, then by that time."""
    registers, best = t.registers, t.registers[c.BEST_WAY]
    earlier = registers[c.BEST_START] - start
    gain = earlier if style & c.LONG_SOAKS else -earlier
    fit = -free if style & c.IDLE_TANKS else free
    if best == NONE or (t.favour[way] - t.favour[best], gain, fit) > (0, 0, registers[c.BEST_FREE]):
        registers[c.BEST_START], registers[c.BEST_WAY], registers[c.BEST_FREE] = start, way, fit


@compiled
def soak(t: Tables, way: int, overrun: int, wanted: int, style: int) -> None:
    """Through the way's source, within one free spell.

    Forward, it collects the starts that can be reached. Given a `wanted` start, it picks the move before.
    """
    own = t.way[way]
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
                    _consider(t, before, since if style & c.LONG_SOAKS else high, free, style)


@compiled
def _avoid(t: Tables, low: int, high: int) -> None:
    """Keeps the stretch from FROM to UNTIL out of an open interval: it begins after that, or ends before."""
    if high > t.registers[c.FROM] and low < high:
        if low < t.registers[c.FROM]:
            t.registers[c.FROM] = high
        else:
            t.registers[c.UNTIL] = min(t.registers[c.UNTIL], low)


@compiled
def _avoid_all(t: Tables, way: int, first_move: int) -> None:
    """One pass over the placed moves, the standing hoists and the closed times.

    If FROM moves, it needs another.
    """
    own, moves, stands, apart, registers = t.way[way], t.moves, t.stands, t.apart, t.registers
    kind, reach, began = own[c.KIND], registers[c.REACH], registers[c.FROM]
    for move in range(first_move, registers[c.PLACED]):
        start, other = moves[move, 0], moves[move, 1]
        if start - reach >= registers[c.UNTIL if registers[c.FROM] == began else c.FROM]:
            break
        _avoid(t, start - apart[kind, other], start + apart[other, kind])
    for stand in range(first_stand_after(t, registers[c.FROM] - reach), registers[c.STANDING]):
        other = stands[stand, 2]
        _avoid(t, stands[stand, 1] - apart[kind, other], stands[stand, 0] + apart[other, kind])
    for row in range(own[c.CLOSED], own[c.CLOSED_END]):
        _avoid(t, t.closed[row, 0], t.closed[row, 1])


@compiled
def _cut(t: Tables, way: int) -> None:
    """Move `raw` to the way's possible starts, less those that are closed or that placed moves forbid."""
    registers, reach = t.registers, t.registers[c.REACH]
    used = t.possible_of[way, 0] = registers[c.STARTS_USED]
    time = -NEVER
    for row in range(registers[c.RAW]):
        time, high = max(time, t.raw[row, 0]), t.raw[row, 1]
        near = first_move_after(t, time - reach)
        while time <= high and used < len(t.possible):
            while near < registers[c.PLACED] and t.moves[near, 0] <= time - reach:
                near += 1
            registers[c.FROM], registers[c.UNTIL] = time, high
            _avoid_all(t, way, near)
            if registers[c.FROM] > time:
                time = registers[c.FROM]
                continue
            if time < NEVER // 2:
                t.possible[used, 0], t.possible[used, 1] = time, registers[c.UNTIL]
                used += 1
            time = registers[c.UNTIL] + 1
    registers[c.STARTS_USED] = t.possible_of[way, 1] = used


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
