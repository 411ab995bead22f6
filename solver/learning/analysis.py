"""From a conflict to a learned clause: first unique implication point, then minimisation."""

from solver.learning.activity import bump, decay
from solver.learning.clauses import HEADER, USED, store_lesson
from solver.learning.compiler import compiled, uint
from solver.learning.state import NONE, State
from solver.learning.trail import assign, backtrack


@compiled
def learn(s: State) -> int:
    """Learn from `s.conflict`, jump back and assert the lesson. Returns its glue; 0 ends the search."""
    top = 0
    for index in range(s.conflict_size):
        top = max(top, s.level_of[s.conflict[index] >> 1])
    if top == 0:
        return 0
    _resolve(s, top)
    _minimise(s)
    s.stamp += 1
    glue, level = 1, 0
    for index in range(1, s.lesson_size):
        literal = s.lesson[index]
        found = s.level_of[literal >> 1]
        if s.level_stamp[found] != s.stamp:
            s.level_stamp[found] = s.stamp
            glue += 1
        if found > level:
            level, s.lesson[index], s.lesson[1] = found, s.lesson[1], literal
    backtrack(s, level)
    assign(s, s.lesson[0], store_lesson(s, glue) if s.lesson_size > 1 else NONE)
    decay(s)
    return glue


@compiled
def _note(s: State, literal: int, top: int) -> int:
    """Take a false literal into account; 1 if it is still to be resolved."""
    variable = literal >> 1
    if s.seen[variable] or not s.level_of[variable]:
        return 0
    s.seen[variable] = 1
    bump(s, variable)
    if s.level_of[variable] == top:
        return 1
    s.lesson[s.lesson_size] = literal
    s.lesson_size += 1
    return 0


@compiled
def _resolve(s: State, top: int) -> None:
    s.lesson_size = 1
    pending = 0
    for index in range(s.conflict_size):
        pending += _note(s, s.conflict[index], top)
    place = s.trail_size
    while True:
        place -= 1
        literal = s.trail[place]
        if not s.seen[literal >> 1]:
            continue
        s.seen[literal >> 1] = 0
        pending -= 1
        if not pending:
            s.lesson[0] = literal ^ 1
            return
        clause = s.reason[literal >> 1]
        s.clauses[clause + USED] = s.conflicts
        for index in range(1, s.clauses[clause]):
            pending += _note(s, s.clauses[uint(clause + HEADER + index)], top)


@compiled
def _minimise(s: State) -> None:
    """Drop the literals that the others imply."""
    marked = 0
    s.stamp += 1
    for index in range(1, s.lesson_size):
        s.marked[marked] = s.lesson[index] >> 1
        s.level_stamp[s.level_of[s.marked[marked]]] = s.stamp
        marked += 1
    size = 1
    for index in range(1, s.lesson_size):
        literal = s.lesson[index]
        implied = False
        if s.reason[literal >> 1] != NONE:
            implied, marked = _is_implied(s, literal >> 1, marked)
        if not implied:
            s.lesson[size] = literal
            size += 1
    s.lesson_size = size
    for index in range(marked):
        s.seen[s.marked[index]] = 0


@compiled
def _is_implied(s: State, variable: int, marked: int) -> tuple[bool, int]:
    """Walk back through reasons; `s.marked` from its old end on serves as the list still to do."""
    first = next_to_do = marked
    while True:
        clause = s.reason[variable]
        for index in range(1, s.clauses[clause]):
            cause = s.clauses[uint(clause + HEADER + index)] >> 1
            if s.seen[cause] or not s.level_of[cause]:
                continue
            if s.reason[cause] == NONE or s.level_stamp[s.level_of[cause]] != s.stamp:
                for undo in range(first, marked):
                    s.seen[s.marked[undo]] = 0
                return False, first
            s.seen[cause], s.marked[marked] = 1, cause
            marked += 1
        if next_to_do == marked:
            return True, marked
        variable = s.marked[next_to_do]
        next_to_do += 1
