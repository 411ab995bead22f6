"""A heap of variables, those seen in recent conflicts first. Places count from 1; 0 means absent."""

from solver.learning.compiler import compiled
from solver.learning.state import State

_TOO_LARGE = 1e100
_RECENT = 0.02


@compiled
def is_recent(s: State, variable: int) -> bool:
    return bool(s.activity[variable] > _RECENT * s.bump)


@compiled
def offer(s: State, variable: int) -> None:
    if not s.heap_place[variable] and is_recent(s, variable):
        s.heap_size += 1
        _sift_up(s, variable, s.heap_size)


@compiled
def bump(s: State, variable: int) -> None:
    s.activity[variable] += s.bump
    if s.heap_place[variable]:
        _sift_up(s, variable, s.heap_place[variable])


@compiled
def decay(s: State) -> None:
    s.bump /= s.decay
    if s.bump > _TOO_LARGE:
        s.bump /= _TOO_LARGE
        for variable in range(s.variables):
            s.activity[variable] /= _TOO_LARGE


@compiled
def _sift_up(s: State, variable: int, place: int) -> None:
    activity = s.activity[variable]
    while place > 1 and s.activity[s.heap[place >> 1]] < activity:
        s.heap[place] = s.heap[place >> 1]
        s.heap_place[s.heap[place]] = place
        place >>= 1
    s.heap[place], s.heap_place[variable] = variable, place


@compiled
def drop_top(s: State) -> None:
    s.heap_place[s.heap[1]] = 0
    variable = s.heap[s.heap_size]
    s.heap_size -= 1
    if not s.heap_size:
        return
    place = 1
    while 2 * place <= s.heap_size:
        child = 2 * place
        if child < s.heap_size and s.activity[s.heap[child + 1]] > s.activity[s.heap[child]]:
            child += 1
        if s.activity[s.heap[child]] <= s.activity[variable]:
            break
        s.heap[place] = s.heap[child]
        s.heap_place[s.heap[place]] = place
        place = child
    s.heap[place], s.heap_place[variable] = variable, place
