"""Widens the pairs before the search, with what the soak windows imply.

If a move v cannot fit between two moves u and x of one part, then "v after u" means "v after x", and
v must stay that much further from u. The search would learn each such case from a conflict of its own.
"""

from solver.learning.atoms import is_guarded
from solver.learning.compiler import compiled
from solver.learning.state import NO_PAIR, State

_MOST_ROUNDS = 30


@compiled
def widen_pairs(s: State) -> None:
    size = s.size
    for cell in range(size * size):
        s.apart[cell] = NO_PAIR
    for d in range(s.first_span):
        if not is_guarded(s, d):
            s.apart[s.tail1[d] * size + s.head1[d]] = s.weight1[d]
            s.apart[s.head1[d] * size + s.tail1[d]] = s.weight2[d]
    for sweep in range(_MOST_ROUNDS):
        changes = 0
        for index in range(s.links):
            changes += _widen_along(s, s.links - 1 - index if sweep & 1 else index)
        if not changes:
            break
    for u in range(size):
        for v in range(size):
            for entry in range(s.pair_start[u * size + v], s.pair_start[u * size + v + 1]):
                if not is_guarded(s, s.pair_id[entry]):
                    _write_back(s, entry, u, v)


@compiled
def _widen_along(s: State, link: int) -> int:
    size, u, x, least, most = (
        s.size,
        s.link_from[link],
        s.link_to[link],
        s.link_least[link],
        s.link_most[link],
    )
    changes = 0
    for v in range(size):
        u_v, v_u, x_v, v_x = u * size + v, v * size + u, x * size + v, v * size + x
        if s.apart[u_v] == NO_PAIR or s.apart[x_v] == NO_PAIR:
            continue
        if s.apart[u_v] + s.apart[v_x] > most and s.apart[u_v] < s.apart[x_v] + least <= s.widest:
            s.apart[u_v] = s.apart[x_v] + least
            changes += 1
        if s.apart[u_v] + s.apart[v_x] > most and s.apart[v_x] < s.apart[v_u] + least <= s.widest:
            s.apart[v_x] = s.apart[v_u] + least
            changes += 1
    return changes


@compiled
def _write_back(s: State, entry: int, u: int, v: int) -> None:
    d, need = s.pair_id[entry], s.apart[u * s.size + v]
    s.pair_need[entry], s.horizon[u] = need, max(s.horizon[u], need)
    if s.tail1[d] == u:
        s.weight1[d] = need
    else:
        s.weight2[d] = need
    # A cycle must have room for the whole of any interval that it keeps clear.
    width = need + s.apart[v * s.size + u]
    if width * s.floor_laps > s.floor_weight:
        s.floor_weight, s.floor_laps = width, 1
