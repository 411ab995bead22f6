"""The clause store, with two watched literals per clause.

A clause is its size, its glue (how many levels it spanned when learned; 0 keeps it for good),
the conflict count when it was last of use, then its literals. A watch is a clause and another of its
literals, which often shows that the clause is satisfied without looking at it.
"""

from solver.learning.compiler import compiled, uint
from solver.learning.state import NONE, State
from solver.learning.trail import assign

GLUE, USED, HEADER = 1, 2, 3


@compiled
def _watch(s: State, literal: int, clause: int, other: int) -> None:
    size, start = s.watch_size[literal], s.watch_start[literal]
    if size == s.watch_room[literal]:
        for index in range(size):
            s.watches[s.watch_words + index] = s.watches[start + index]
        start = s.watch_start[literal] = s.watch_words
        s.watch_room[literal] = 2 * size + 8
        s.watch_words += 2 * size + 8
    s.watches[start + size], s.watches[start + size + 1] = clause, other
    s.watch_size[literal] = size + 2


@compiled
def store_lesson(s: State, glue: int) -> int:
    """Add `s.lesson` as a clause, watching its first two literals."""
    clause: int = s.clause_words
    s.clauses[clause], s.clauses[clause + GLUE], s.clauses[clause + USED] = s.lesson_size, glue, s.conflicts
    for index in range(s.lesson_size):
        s.clauses[clause + HEADER + index] = s.lesson[index]
    s.clause_words += HEADER + s.lesson_size
    s.learned += glue > 0
    _watch(s, s.lesson[0], clause, s.lesson[1])
    _watch(s, s.lesson[1], clause, s.lesson[0])
    return clause


@compiled
def add_at_root(s: State, glue: int) -> bool:
    """Add `s.lesson` less its false literals, at level 0. False if none is left."""
    size = 0
    for index in range(s.lesson_size):
        literal = s.lesson[index]
        if s.value[literal] > 0:
            return True
        if s.value[literal] == 0:
            s.lesson[size] = literal
            size += 1
    s.lesson_size = size
    if size == 1:
        assign(s, s.lesson[0], NONE)
    elif size > 1:
        store_lesson(s, glue)
    return size > 0


@compiled
def propagate(s: State) -> bool:
    """Assign every literal that a clause forces. False on a conflict, left in `s.conflict`."""
    while s.propagated < s.trail_size:
        false = s.trail[s.propagated] ^ 1
        s.propagated += 1
        start = read = write = s.watch_start[false] + 0
        end = start + s.watch_size[false]
        failed = NONE
        while read < end:
            clause, other = s.watches[uint(read)], s.watches[uint(read + 1)]
            read += 2
            if s.value[other] <= 0 and failed == NONE:
                first = clause + HEADER
                other = s.clauses[uint(first)] ^ s.clauses[uint(first + 1)] ^ false
                if s.value[uint(other)] <= 0:
                    s.clauses[uint(first)], s.clauses[uint(first + 1)] = other, false
                    place, stop = first + 2, first + s.clauses[clause]
                    while place < stop and s.value[s.clauses[uint(place)]] < 0:
                        place += 1
                    if place < stop:
                        s.clauses[uint(first + 1)], s.clauses[uint(place)] = s.clauses[uint(place)], false
                        _watch(s, s.clauses[uint(first + 1)], clause, other)
                        continue
                    if s.value[uint(other)] < 0:
                        failed = clause
                    else:
                        assign(s, other, clause)
            s.watches[uint(write)], s.watches[uint(write + 1)] = clause, other
            write += 2
        s.watch_size[false] = write - start
        if failed != NONE:
            s.conflict_size = s.clauses[failed]
            s.clauses[failed + USED] = s.conflicts
            for index in range(s.conflict_size):
                s.conflict[index] = s.clauses[failed + HEADER + index]
            return False
    return True


@compiled
def _staleness(s: State, clause: int) -> int:
    """From 0 to 255; clauses that spanned many levels and have long been of no use score highest."""
    age = (s.conflicts - s.clauses[clause + USED]) & 0xFFFFFFFF
    return int(min(255, 3 * s.clauses[clause + GLUE] + 3 * age // s.keep_learned))


@compiled
def forget_stale_half(s: State) -> bool:
    """At level 0, rebuild the store without the staler half of the learned clauses."""
    for score in range(256):
        s.histogram[score] = 0
    clause = 0
    while clause < s.clause_words:
        if s.clauses[clause + GLUE]:
            s.histogram[_staleness(s, clause)] += 1
        clause += HEADER + s.clauses[clause]
    cut = kept = 0
    while cut < 255 and 2 * kept < s.learned:
        kept += s.histogram[cut]
        cut += 1
    for literal in range(2 * s.variables):
        s.watch_size[literal] = s.watch_room[literal] = 0
    end = s.clause_words
    clause = s.clause_words = s.watch_words = s.learned = 0
    while clause < end:
        size, glue, used = s.clauses[clause], s.clauses[clause + GLUE], s.clauses[clause + USED]
        if not glue or _staleness(s, clause) < cut:
            s.lesson_size = size
            for index in range(size):
                s.lesson[index] = s.clauses[clause + HEADER + index]
            moved_to = s.clause_words
            if not add_at_root(s, glue):
                return False
            if s.clause_words > moved_to:
                s.clauses[moved_to + USED] = used
        clause += HEADER + size
    return True
