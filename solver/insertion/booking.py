"""The moves and stays that are placed, each list in order of time."""

from solver.insertion import tables as c
from solver.insertion.tables import NEVER, NONE, Tables
from solver.learning.compiler import compiled


@compiled
def book_move(t: Tables, start: int, kind: int) -> None:
    row = t.registers[c.PLACED]
    t.registers[c.PLACED] += 1
    while row and t.moves[row - 1, 0] > start:
        t.moves[row, 0], t.moves[row, 1] = t.moves[row - 1, 0], t.moves[row - 1, 1]
        row -= 1
    t.moves[row, 0], t.moves[row, 1] = start, kind


@compiled
def book_stand(t: Tables, since: int, until: int, kind: int) -> None:
    row = t.registers[c.STANDING]
    t.registers[c.STANDING] += 1
    while row and t.stands[row - 1, 0] > until:
        for column in range(3):
            t.stands[row, column] = t.stands[row - 1, column]
        row -= 1
    t.stands[row, 0], t.stands[row, 1], t.stands[row, 2] = until, since, kind


@compiled
def book_stay(t: Tables, room: int, begin: int, rail_in: int, end: int, crossed: int, rail_out: int) -> None:
    first, begins, ends = t.room[room, c.ROW], t.begins, t.ends
    row = other = first + t.room[room, c.STAYS]
    t.room[room, c.STAYS] += 1
    while row > first and begins[row - 1, 0] > begin:
        begins[row, 0], begins[row, 1] = begins[row - 1, 0], begins[row - 1, 1]
        row -= 1
    begins[row, 0], begins[row, 1] = begin, rail_in
    while other > first and ends[other - 1, 0] > end:
        for column in range(3):
            ends[other, column] = ends[other - 1, column]
        other -= 1
    ends[other, 0], ends[other, 1], ends[other, 2] = end, crossed, rail_out


@compiled
def end_of(t: Tables, job: int) -> int:
    last = t.job[job, c.MOVE] + t.job[job, c.MOVES] - 1
    return int(t.starts[last] + t.way[t.chosen[last], c.DURATION])


@compiled
def book_job(t: Tables, job: int) -> None:
    first, pool = t.job[job, c.MOVE], len(t.room) - 1
    room, begin, rail = t.job[job, c.HELD], t.job[job, c.HELD_SINCE], NONE
    if t.room[pool, c.COUNTS]:
        since = t.starts[first] - t.job[job, c.LEAD] if room == NONE else t.job[job, c.POOLED_SINCE]
        end = end_of(t, job) + t.registers[c.SPARE]
        book_stay(t, pool, since, NONE, end, end, NONE)
    landed = begin
    for move in range(first, first + t.job[job, c.MOVES]):
        start, way = t.starts[move], t.way[t.chosen[move]]
        book_move(t, start, way[c.KIND])
        if way[c.STANDS] != NONE:
            book_stand(t, landed, start, way[c.STANDS])
        landed = start + way[c.DURATION]
        if room != NONE and t.room[room, c.COUNTS]:
            book_stay(t, room, begin, rail, start + way[c.CLEAR], start + way[c.CROSSED], way[c.RAIL])
        room, begin, rail = way[c.TARGET], start + way[c.ARRIVES], way[c.RAIL]


@compiled
def book_all(t: Tables, floor: int, coming: int) -> None:
    """All that could matter to moves from `floor` on. A job in the line that has no moves yet stays put."""
    pool, since = len(t.room) - 1, floor - t.registers[c.REACH]
    t.registers[c.PLACED] = t.registers[c.STANDING] = 0
    for room in range(len(t.room)):
        t.room[room, c.STAYS] = 0
    for row in range(len(t.fixed_stays)):
        stay = t.fixed_stays[row]
        book_stay(
            t, stay[c.FIXED_ROOM], stay[c.FIXED_BEGIN], NONE, stay[c.FIXED_END], stay[c.FIXED_END], NONE
        )
    for job in range(len(t.job)):
        room = t.job[job, c.HELD]
        if t.chosen[t.job[job, c.MOVE]] != NONE:
            if end_of(t, job) >= since:
                book_job(t, job)
        elif room != NONE and job != coming:
            if t.room[room, c.COUNTS]:
                book_stay(t, room, t.job[job, c.HELD_SINCE], NONE, NEVER, NEVER, NONE)
            if t.room[pool, c.COUNTS]:
                book_stay(t, pool, t.job[job, c.POOLED_SINCE], NONE, NEVER, NEVER, NONE)


@compiled
def first_spell(t: Tables, room: int, time: int) -> int:
    """Free spell i of a room with n places runs from the i-th end to the (i + n)-th begin, from i = -1."""
    first = low = t.room[room, c.ROW]
    high = low + t.room[room, c.STAYS]
    while low < high:
        middle = (low + high) >> 1
        if t.begins[middle, 0] < time:
            low = middle + 1
        else:
            high = middle
    return int(max(-1, low - first - t.room[room, c.CAPACITY]))


@compiled
def last_joined(t: Tables, room: int, spell: int) -> int:
    """Spells run into each other where the room is never full in between."""
    first, places = t.room[room, c.ROW], t.room[room, c.CAPACITY]
    while (
        places > 1
        and spell + places < t.room[room, c.STAYS]
        and t.begins[first + spell + places, 0] >= t.ends[first + spell + 1, 0]
    ):
        spell += 1
    return spell


@compiled
def free_from(t: Tables, room: int, spell: int, rail: int) -> int:
    """When a spell begins for a part from this rail. A shuttle may still be crossing after an outage."""
    if spell < 0:
        return -NEVER
    first = t.room[room, c.ROW]
    row = first + spell
    free = t.ends[row, 0]
    while row > first and t.ends[row, 2] == NONE:
        row -= 1
    return int(free if t.ends[row, 2] == rail else max(free, t.ends[row, 1]))


@compiled
def leave_by(t: Tables, room: int, spell: int, way: int) -> int:
    """The latest start of a way that ends a stay in this spell, with time for a shuttle to cross back."""
    own, last = t.way[way], t.room[room, c.ROW] + t.room[room, c.STAYS] - 1
    row = t.room[room, c.ROW] + spell + t.room[room, c.CAPACITY]
    if row > last:
        return NEVER
    latest = t.begins[row, 0] - own[c.CLEAR]
    while row < last and t.begins[row, 1] == NONE:
        row += 1
    if t.begins[row, 1] in (NONE, own[c.RAIL]):
        return int(latest)
    return int(min(latest, t.begins[row, 0] - own[c.CROSSED]))


@compiled
def first_move_after(t: Tables, time: int) -> int:
    low, high = 0, t.registers[c.PLACED]
    while low < high:
        middle = (low + high) >> 1
        if t.moves[middle, 0] <= time:
            low = middle + 1
        else:
            high = middle
    return int(low)


@compiled
def first_stand_after(t: Tables, time: int) -> int:
    """It goes by their ends. Those that matter are among the last, so it looks from there."""
    row = t.registers[c.STANDING]
    while row and t.stands[row - 1, 0] > time:
        row -= 1
    return int(row)


@compiled
def stand_until(t: Tables, way: int, since: int) -> int:
    """The latest start of a way whose hoist has stood over the part `since` then, in no move's way."""
    kind, reach, until = t.way[way, c.STANDS], t.registers[c.REACH], NEVER
    if kind == NONE:
        return NEVER
    for move in range(first_move_after(t, since - reach), t.registers[c.PLACED]):
        start, other = t.moves[move, 0], t.moves[move, 1]
        if start - reach >= until:
            break
        if start + t.apart[other, kind] > since:
            until = min(until, start - t.apart[kind, other])
    return int(until)
