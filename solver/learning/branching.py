"""What to decide next."""

from solver.learning.activity import drop_top, is_recent
from solver.learning.atoms import atom_for, second_side
from solver.learning.compiler import compiled, uint
from solver.learning.state import NONE, State


@compiled
def next_decision(s: State) -> int:
    """A literal, or NONE if the present times and options are a schedule."""
    option = _next_option(s, 1, s.early_options)
    if option != NONE and not s.explores:
        return option
    while s.heap_size and is_recent(s, s.heap[1]):
        variable = s.heap[1]
        drop_top(s)
        if s.value[2 * variable] == 0:
            if variable < s.early_options:
                return int(2 * variable + s.last_sign[variable])
            if s.has_arc[2 * variable + 1]:
                return _nearer(s, 2 * variable, 2 * variable + 1)
    if option != NONE:
        return option
    disjunction = _worst_violation(s)
    if disjunction == NONE:
        return _next_option(s, s.early_options, s.options)
    atom = atom_for(s, disjunction, _least_turn(s, disjunction) - 1)
    return _nearer(s, 2 * atom, second_side(s, atom))


@compiled
def _next_option(s: State, first: int, end: int) -> int:
    """An open option, by preference one that held before."""
    literal = NONE
    for option in range(first, end):
        if s.value[2 * option] == 0:
            if s.last_sign[option] == 0:
                return 2 * option
            if literal == NONE:
                literal = 2 * option
    return literal


@compiled
def _nearer(s: State, one: int, other: int) -> int:
    return one if _shortfall(s, one) <= _shortfall(s, other) else other


@compiled
def _shortfall(s: State, literal: int) -> int:
    need = s.arc_weight[literal] * s.scale - s.arc_laps[literal] * s.period
    return int(need - s.time[s.arc_head[literal]] + s.time[s.arc_tail[literal]])


@compiled
def _least_turn(s: State, d: int) -> int:
    """The least K at which the present times satisfy the disjunction's first arc."""
    spare = s.time[s.head1[d]] - s.time[s.tail1[d]] - s.weight1[d] * s.scale + s.laps1[d] * s.period
    return int(-(spare // (s.stride[d] * s.period)))


@compiled
def _violation(s: State, d: int) -> int:
    """By how much the present times miss the nearer side of the disjunction; 0 if they satisfy it."""
    if s.value[s.guard1[d]] <= 0 or s.value[s.guard2[d]] <= 0:
        return 0
    step = s.stride[d] * s.period
    spare1 = s.time[s.head1[d]] - s.time[s.tail1[d]] - s.weight1[d] * s.scale + s.laps1[d] * s.period
    spare2 = s.time[s.head2[d]] - s.time[s.tail2[d]] - s.weight2[d] * s.scale + s.laps2[d] * s.period
    left = spare1 % step
    return int(max(0, min(left - spare1 - spare2, step - left)))


@compiled
def _worst_violation(s: State) -> int:
    """Splitting the worst first gives far smaller proofs than splitting a slight one.

    Looking at all is slow, so those that were violated at the last look serve for `look_every` decisions.
    """
    s.since_look += 1
    if s.since_look < s.look_every:
        worst = _worst_suspect(s)
        if worst != NONE:
            return worst
    _look_at_all(s)
    return _worst_suspect(s)


@compiled
def _worst_suspect(s: State) -> int:
    worst, most, kept = NONE, 0, 0
    for index in range(s.suspects):
        d = s.suspect[index]
        size = _violation(s, d)
        if size:
            s.suspect[kept] = d
            kept += 1
            if size > most:
                worst, most = d, size
    s.suspects = kept
    return worst


@compiled
def _look_at_all(s: State) -> None:
    found = most = s.since_look = 0
    for d in range(s.first_span, s.disjunctions):
        size = _violation(s, d)
        if size > most * s.least_share // 4:
            s.suspect[found], most = d, max(most, size)
            found += 1
    # Only moves that start close together on the cycle can violate a pair.
    _sort_by_phase(s)
    nodes, period, scale = s.size, s.period, s.scale
    least = most * s.least_share // 4
    for place in range(nodes):
        node = s.by_phase[place]
        horizon = s.horizon[node] * scale
        for ahead in range(place + 1, place + nodes):
            other = s.by_phase[uint(ahead)]
            offset = s.phase[other] - s.phase[node] + (period if ahead >= nodes else 0)
            if offset + least >= horizon:
                break
            cell = uint(node * nodes + other)
            for entry in range(s.pair_start[cell], s.pair_start[cell + uint(1)]):
                if s.pair_need[entry] * scale - offset > least:
                    size = _violation(s, s.pair_id[entry])
                    if size > least:
                        s.suspect[found], most = s.pair_id[entry], max(most, size)
                        least = most * s.least_share // 4
                        found += 1
    s.suspects = found


@compiled
def _sort_by_phase(s: State) -> None:
    """Insertion sort, since little moves between two calls. The order is then written out twice."""
    for node in range(s.size):
        s.phase[node] = s.time[node] % s.period
    for index in range(1, s.size):
        node, place = s.by_phase[index], index
        while place and s.phase[s.by_phase[uint(place - 1)]] > s.phase[node]:
            s.by_phase[uint(place)] = s.by_phase[uint(place - 1)]
            place -= 1
        s.by_phase[uint(place)] = node
    for index in range(s.size):
        s.by_phase[uint(s.size + index)] = s.by_phase[index]
