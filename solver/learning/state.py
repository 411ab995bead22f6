"""All that one worker knows, as one numpy record.

Compiled code passes the record as a single pointer and finds each array at a fixed offset, with no
reference counts. The arrays are sized for the largest problem, and only touched pages take memory.

A variable `x` has the literals `2*x` (true) and `2*x + 1` (false). A literal may carry an arc, which
is posted while the literal holds. The first variables are the problem's options; 0 always holds.
"""

import mmap
from contextlib import suppress
from typing import Any

import numpy as np

State = Any

NODES = 2048
RING = NODES  # The queue of nodes wraps round at this power of two.
VARIABLES = 1 << 19
DISJUNCTIONS = 1 << 20
LEVELS = 1 << 15
CLAUSE_WORDS = 1 << 23
WATCH_WORDS = 1 << 24
SAVED_WORDS = 1 << 23
REASON_WORDS = 1 << 20
MAIL_WORDS = 1 << 17
NONE = -1
NO_PAIR = -(2**61)

# What a slice of search ends with.
PAUSED, FINISHED, OUT_OF_ROOM = range(3)


def _arrays(dtype: type, length: int, names: str) -> list[tuple[str, type, tuple[int]]]:
    # The odd padding keeps the arrays' first entries from all competing for one cache set.
    return [(name, dtype, (length + 168,)) for name in names.split()]


def _scalars(dtype: type, names: str) -> list[tuple[str, type]]:
    return [(name, dtype) for name in names.split()]


_PROBLEM = [
    *_scalars(
        np.int64,
        "size options early_options first_span disjunctions work_size "
        "work_nodes work_service work_scale work_from",
    ),
    *_arrays(np.uint16, DISJUNCTIONS, "tail1 head1 tail2 head2"),
    *_arrays(np.int64, DISJUNCTIONS, "weight1 weight2"),
    *_arrays(np.int32, DISJUNCTIONS, "laps1 laps2 stride"),
    *_arrays(np.uint32, DISJUNCTIONS, "guard1 guard2"),
    # The pairs on nodes u and v are pair_id[pair_start[u*size + v]:...]; v is clear of one once it
    # starts pair_need after u, and of all of u's once it starts horizon[u] after.
    *_arrays(np.uint32, NODES * NODES, "pair_start"),
    *_arrays(np.uint32, 2 * DISJUNCTIONS, "pair_id"),
    *_arrays(np.int64, 2 * DISJUNCTIONS, "pair_need"),
    *_arrays(np.int64, NODES, "horizon"),
    *_arrays(np.int64, NODES * NODES, "work_travel apart"),
    # Link i says that link_to[i] starts from link_least[i] to link_most[i] after link_from[i].
    *_scalars(np.int64, "links widest"),
    *_arrays(np.int64, 4 * NODES, "link_from link_to link_least link_most"),
]
_ATOMS = [
    *_scalars(np.int64, "variables given_variables"),
    *_arrays(np.uint32, DISJUNCTIONS, "first_atom"),
    *_arrays(np.uint32, VARIABLES, "next_atom atom_of"),
    *_arrays(np.int32, VARIABLES, "atom_turn"),
    *_arrays(np.uint8, 2 * VARIABLES, "has_arc"),
    *_arrays(np.uint16, 2 * VARIABLES, "arc_tail arc_head"),
    *_arrays(np.int64, 2 * VARIABLES, "arc_weight"),
    *_arrays(np.int32, 2 * VARIABLES, "arc_laps"),
]
_TRAIL = [
    *_scalars(np.int64, "level trail_size propagated posted"),
    *_arrays(np.int8, 2 * VARIABLES, "value"),
    *_arrays(np.uint32, VARIABLES, "trail level_of"),
    *_arrays(np.int32, VARIABLES, "reason"),
    *_arrays(np.uint8, VARIABLES, "last_sign"),
    *_arrays(np.uint32, LEVELS, "level_start"),
    *_arrays(np.int64, SAVED_WORDS, "saved"),
]
_CLAUSES = [
    *_scalars(np.int64, "clause_words watch_words learned keep_learned conflict_size lesson_size stamp"),
    *_arrays(np.uint32, CLAUSE_WORDS, "clauses"),
    *_arrays(np.uint32, WATCH_WORDS, "watches"),
    *_arrays(np.uint32, 2 * VARIABLES, "watch_start watch_size watch_room"),
    *_arrays(np.uint32, VARIABLES, "conflict lesson marked"),
    *_arrays(np.uint8, VARIABLES, "seen"),
    *_arrays(np.int64, LEVELS, "level_stamp"),
    *_arrays(np.int64, 256, "histogram"),
]
_GRAPH = [
    # T is period / scale, and times are multiplied by scale. Circuits hold T between floor and roof.
    *_scalars(np.int64, "period scale floor_weight floor_laps roof_weight roof_laps"),
    *_scalars(np.int64, "floor_reason roof_reason reason_words circuit_weight circuit_laps work_period"),
    *_arrays(np.int64, NODES, "time work_time"),
    *_arrays(np.uint32, NODES, "first_out work_first_out pushed_by queue visit"),
    *_arrays(np.uint8, NODES, "queued"),
    *_arrays(np.uint32, 2 * VARIABLES, "next_out work_next_out"),
    *_arrays(np.uint32, REASON_WORDS, "reasons"),
]
_BRANCHING = [
    *_scalars(np.int64, "heap_size suspects since_look look_every least_share"),
    *_arrays(np.uint32, 2 * DISJUNCTIONS, "suspect"),
    *_scalars(np.float64, "bump decay"),
    *_arrays(np.float64, VARIABLES, "activity"),
    *_arrays(np.uint32, VARIABLES, "heap heap_place"),
    *_arrays(np.int64, NODES, "phase"),
    *_arrays(np.uint16, 2 * NODES, "by_phase"),
]
_SEARCH = [
    *_scalars(np.int64, "started conflicts next_restart restarts restart_unit starts_high explores"),
    # Only a T below the ceiling is of interest.
    *_scalars(np.int64, "ceiling_period ceiling_scale ceiling_moved best_period best_scale"),
    *_arrays(np.int64, NODES, "best_time"),
    *_arrays(np.uint8, VARIABLES, "best_option"),
    *_scalars(np.int64, "shares outbox_words inbox_words"),
    *_arrays(np.int32, MAIL_WORDS, "outbox inbox"),
]
LAYOUT = np.dtype([*_PROBLEM, *_ATOMS, *_TRAIL, *_CLAUSES, *_GRAPH, *_BRANCHING, *_SEARCH], align=True)


def blank_state() -> State:
    """An array of one zeroed record. numpy's own allocator would ask for huge pages, and clear them all."""
    if hasattr(mmap, "MAP_PRIVATE"):
        memory = mmap.mmap(-1, LAYOUT.itemsize, flags=mmap.MAP_PRIVATE)
    else:
        memory = mmap.mmap(-1, LAYOUT.itemsize)
    if hasattr(mmap, "MADV_NOHUGEPAGE"):
        with suppress(OSError):
            memory.madvise(mmap.MADV_NOHUGEPAGE)
    return np.frombuffer(memory, dtype=LAYOUT)
