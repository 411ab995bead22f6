"""What the compiled insertion reads and writes: tables of 64-bit integers, and their columns."""

from typing import Any, NamedTuple

NEVER = 2**60
NONE = -1

# A way to make a move. Offsets are from its start; a part that next needs the other rail's end of a
# shuttle finds it free at CROSSED, not CLEAR. The last four are ranges of `links` and `closed`.
KIND, SOURCE, TARGET, RAIL, ARRIVES, DURATION, CLEAR, CROSSED, EARLIEST, LATEST = range(10)
LINKS, LINKS_END, CLOSED, CLOSED_END = range(10, 14)
# A link: the way before, and the window from its start to this one's.
BEFORE, LEAST, MOST = range(3)
# A job. One that is already in the line has held a station and a carrier since these times.
TASK, MOVES, MOVE, RELEASE, LOADING, LEAD, HELD, HELD_SINCE, CARRIED_SINCE = range(9)
# A room is a station, or in the last row the carriers. One without limit only keeps its outages.
CAPACITY, COUNTS, ROW, STAYS = range(4)
# The registers: what a call is asked, then its own.
HORIZON, SPARE, LOOKBACK, FIRST, LAST, SEPARATELY, CUTOFF = range(7)
PLACED, POOL, RAW, BEST_START, BEST_WAY, BEST_FREE, LEAST_FAVOUR = range(7, 14)
REGISTERS = 14
# How welcome a way is. The first is only for a job that does not fit otherwise.
SHUNNED, ALLOWED, FAVOURED = range(3)
# Bits of a job's style: soak as long as the job's end allows, and take the tank that has been free longest.
LONG_SOAKS, IDLE_TANKS = 1, 2
STYLES = 4


class Tables(NamedTuple):
    """`starts`, `chosen` and `overrun` have an entry for each move of each job."""

    way: Any
    links: Any
    closed: Any
    # Each task's first way; the next task's ends the range.
    ways_of: Any
    job: Any
    # Kind j may not start in the open interval from apart[j, i] before kind i starts to apart[i, j] after.
    apart: Any
    # Rows (start, kind), and (room, begin, rail in, end, end for the other rail, rail out).
    fixed_moves: Any
    fixed_stays: Any
    overrun: Any
    favour: Any
    registers: Any
    order: Any
    style: Any
    starts: Any
    chosen: Any
    # For each job tried separately, when it leaves each room.
    leaves: Any
    room: Any
    # Each in order of time: (start, kind), (begin, rail) and (end, end for the other rail, rail).
    moves: Any
    begins: Any
    ends: Any
    # Intervals of possible starts: all ways' in one pool, each way's range of it, and one way's so far.
    pool: Any
    pool_of: Any
    raw: Any
