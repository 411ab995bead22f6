"""The posted arcs, with a cycle time and start times that satisfy them all.

Arcs are named by their literals. A function that returns False has left a conflict in `s.conflict`:
literals that are all false, and of which one must hold.
"""

from solver.learning.compiler import compiled
from solver.learning.state import RING, State


@compiled
def post(s: State, literal: int) -> bool:
    tail = s.arc_tail[literal]
    s.next_out[literal] = s.first_out[tail]
    s.first_out[tail] = literal
    return not _push_from(s, literal) or (_follow_circuit(s) and settle(s))


@compiled
def _push_from(s: State, new: int) -> bool:
    """Push later whatever the new arc makes too early. True if that comes round to the arc's own tail."""
    period, scale = s.period, s.scale
    origin, node = s.arc_tail[new], s.arc_head[new]
    time = s.time[origin] + s.arc_weight[new] * scale - s.arc_laps[new] * period
    if time <= s.time[node]:
        return False
    s.pushed_by[node] = new
    if node == origin:
        read_circuit(s, origin)
        return True
    s.time[node] = time
    s.queue[0] = node
    done, waiting = 0, 1
    while done < waiting:
        node = s.queue[done & (RING - 1)]
        done += 1
        s.queued[node] = 0
        start = s.time[node]
        arc = s.first_out[node]
        while arc:
            head = s.arc_head[arc]
            time = start + s.arc_weight[arc] * scale - s.arc_laps[arc] * period
            if time > s.time[head]:
                s.pushed_by[head] = arc
                if head == origin:
                    empty_queue(s, done, waiting)
                    read_circuit(s, origin)
                    return True
                s.time[head] = time
                if not s.queued[head]:
                    s.queued[head] = 1
                    s.queue[waiting & (RING - 1)] = head
                    waiting += 1
            arc = s.next_out[arc]
    return False


@compiled
def empty_queue(s: State, done: int, waiting: int) -> None:
    for place in range(done, waiting):
        s.queued[s.queue[place & (RING - 1)]] = 0


@compiled
def read_circuit(s: State, origin: int) -> None:
    weight = laps = size = 0
    node = origin
    while size == 0 or node != origin:
        arc = s.pushed_by[node]
        weight += s.arc_weight[arc]
        laps += s.arc_laps[arc]
        s.conflict[size] = arc ^ 1
        size += 1
        node = s.arc_tail[arc]
    s.conflict_size, s.circuit_weight, s.circuit_laps = size, weight, laps


@compiled
def _follow_circuit(s: State) -> bool:
    """Move T to the nearest value that the circuit allows, if the ceiling, floor and roof let it."""
    weight, laps = s.circuit_weight, s.circuit_laps
    if laps == 0:
        return False
    if laps > 0:
        if weight * s.ceiling_scale >= s.ceiling_period * laps:
            return False
        if s.roof_laps and weight * s.roof_laps > s.roof_weight * laps:
            add_reason(s, s.roof_reason)
            return False
        s.floor_weight, s.floor_laps, s.floor_reason = weight, laps, _keep_reason(s)
    else:
        weight, laps = -weight, -laps
        if weight * s.floor_laps < s.floor_weight * laps:
            add_reason(s, s.floor_reason)
            return False
        s.roof_weight, s.roof_laps, s.roof_reason = weight, laps, _keep_reason(s)
    set_cycle_time(s, weight, laps)
    return True


@compiled
def _keep_reason(s: State) -> int:
    start: int = s.reason_words
    s.reasons[start] = s.conflict_size
    for index in range(s.conflict_size):
        s.reasons[start + 1 + index] = s.conflict[index]
    s.reason_words += 1 + s.conflict_size
    return start


@compiled
def add_reason(s: State, start: int) -> None:
    for index in range(s.reasons[start]):
        s.conflict[s.conflict_size] = s.reasons[start + 1 + index]
        s.conflict_size += 1


@compiled
def set_cycle_time(s: State, period: int, scale: int) -> None:
    """Stretch the times along with T. They are only a first guess for `settle`, so a float will do."""
    stretch = period / s.period
    zero = s.time[0]
    for node in range(s.size):
        s.time[node] = int((s.time[node] - zero) * stretch)
    s.period, s.scale = period, scale


@compiled
def settle(s: State) -> bool:
    """Repair all times after T has moved, moving it again for each circuit that shows."""
    while _push_all(s):
        if not _follow_circuit(s):
            return False
    return True


@compiled
def _push_all(s: State) -> bool:
    period, scale, size = s.period, s.scale, s.size
    for node in range(size):
        s.queue[node], s.queued[node], s.pushed_by[node] = node, 1, 0
    done, waiting, next_look = 0, size, size + size // 2
    while done < waiting:
        node = s.queue[done & (RING - 1)]
        done += 1
        s.queued[node] = 0
        start = s.time[node]
        arc = s.first_out[node]
        while arc:
            head = s.arc_head[arc]
            time = start + s.arc_weight[arc] * scale - s.arc_laps[arc] * period
            if time > s.time[head]:
                s.time[head], s.pushed_by[head] = time, arc
                if not s.queued[head]:
                    s.queued[head] = 1
                    s.queue[waiting & (RING - 1)] = head
                    waiting += 1
            arc = s.next_out[arc]
        if done == next_look:
            next_look += size // 2 + 1
            if _find_circuit(s):
                empty_queue(s, done, waiting)
                return True
    return False


@compiled
def _find_circuit(s: State) -> bool:
    """A circuit of arcs that pushed each other's heads is a positive one."""
    for node in range(s.size):
        s.visit[node] = 0
    for first in range(s.size):
        node = first
        while not s.visit[node] and s.pushed_by[node]:
            s.visit[node] = first + 1
            node = s.arc_tail[s.pushed_by[node]]
        if s.visit[node] == first + 1:
            read_circuit(s, node)
            return True
    return False
