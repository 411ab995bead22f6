"""The bound on the hoist's work.

Take every move's handling time off the clock, and what is left of the cycle must hold all travel.
The arcs that order two moves are posted a second time on that shorter clock, with travel alone as
their weight. A positive circuit there names only the few moves at which the hoist turns round,
whereas the same conflict in the main graph would name every move, in one particular order.
"""

from solver.learning.compiler import compiled
from solver.learning.graph import empty_queue, read_circuit
from solver.learning.state import RING, State


@compiled
def orders_two_moves(s: State, literal: int) -> bool:
    return bool(
        s.arc_weight[literal] > 0
        and max(s.arc_tail[literal], s.arc_head[literal]) < s.work_size
        and s.arc_tail[literal] != s.arc_head[literal]
    )


@compiled
def reset_work(s: State) -> None:
    """Forget the posted arcs and set the short clock just under the ceiling, rounded up to a tick."""
    ceiling = (s.ceiling_period + s.ceiling_scale - 1) // s.ceiling_scale
    s.work_size = s.work_nodes if ceiling <= s.work_from else 0
    s.work_period = (ceiling - s.work_service) * s.work_scale - 1
    for node in range(s.work_size):
        s.work_time[node] = s.work_first_out[node] = 0


@compiled
def post_work(s: State, new: int) -> bool:
    origin, node = s.arc_tail[new], s.arc_head[new]
    s.work_next_out[new] = s.work_first_out[origin]
    s.work_first_out[origin] = new
    period, size = s.work_period, s.work_size
    time = s.work_time[origin] + s.work_travel[origin * size + node] - s.arc_laps[new] * period
    if time <= s.work_time[node]:
        return True
    s.work_time[node], s.pushed_by[node], s.queue[0] = time, new, node
    done, waiting = 0, 1
    while done < waiting:
        node = s.queue[done & (RING - 1)]
        done += 1
        s.queued[node] = 0
        arc = s.work_first_out[node]
        while arc:
            head = s.arc_head[arc]
            time = s.work_time[node] + s.work_travel[node * size + head] - s.arc_laps[arc] * period
            if time > s.work_time[head]:
                s.work_time[head], s.pushed_by[head] = time, arc
                if head == origin:
                    empty_queue(s, done, waiting)
                    read_circuit(s, origin)
                    return False
                if not s.queued[head]:
                    s.queued[head] = 1
                    s.queue[waiting & (RING - 1)] = head
                    waiting += 1
            arc = s.work_next_out[arc]
    return True
