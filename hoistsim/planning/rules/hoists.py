"""A hoist makes one move at a time and travels between them, and hoists on one rail keep clear."""

from itertools import pairwise

import numpy as np

from hoistsim.planning.rules.draft import Draft
from hoistsim.planning.rules.kept import Kept
from hoistsim.planning.rules.rail import NEVER_MEET, Table
from hoistsim.planning.rules.separation import Kinds, direct_trips
from solver.problem import ALWAYS, Integers

# In a long kept order, a move is held against so many of each neighbour's next moves that could hit it.
_ALL_PAIRS_UP_TO, _NEAREST = 150, 3


def least_by_task(draft: Draft, apart: Table) -> Table:
    cycle = draft.cycle
    if len(cycle.ways) == len(cycle.tasks):
        return apart
    firsts = [ways.start for ways in cycle.ways_of]
    return np.minimum.reduceat(np.minimum.reduceat(apart, firsts, axis=0), firsts, axis=1)


def pairs(draft: Draft, apart: Table, least: Table) -> Integers:
    """What holds for two tasks however they are done, then what more holds for two particular ways."""
    cycle, wide = draft.cycle, least.copy()
    if draft.implied:
        first, second, offset = np.array(draft.implied).T
        ordered = (least[first, second] > 0) & (least[second, first] > 0)
        np.maximum.at(wide, (first[ordered], second[ordered]), offset[ordered])
    u, v = np.nonzero(np.triu(least + least.T > 0, 1))
    rows = np.zeros((len(u), 6), dtype=np.int64)
    rows[:, 0], rows[:, 1], rows[:, 2], rows[:, 3] = u, v, wide[u, v], wide[v, u]
    if len(cycle.ways) == len(cycle.tasks):
        return rows
    task, option = np.array([way.task for way in cycle.ways]), np.array(draft.way_options)
    stricter = apart > least[task[:, None], task]
    i, j = np.nonzero((task[:, None] < task) & (apart != NEVER_MEET) & (stricter | stricter.T))
    return np.vstack(
        (rows, np.column_stack((task[i], task[j], apart[i, j], apart[j, i], option[i], option[j])))
    )


def return_in_time(draft: Draft, apart: Table) -> None:
    """A hoist with a single move has no pair to make it come back."""
    if draft.cycle.shop.line.hoist_count > 1 or len(draft.cycle.tasks) == 1:
        for task, ways in enumerate(draft.cycle.ways_of):
            draft.arc_by_option(
                task, task, [(draft.way_options[way], apart.item(way, way)) for way in ways], 1
            )


def follow_successors(draft: Draft, direct: Table, apart: Table, least: Table) -> None:
    """Where a detour is quicker than going direct, the pairs of a single hoist only know the detour's time.

    The direct time must still hold for the very next move, so that move becomes a choice: a new node
    is tied to it, and no other move may start before that node.
    """
    cycle, options = draft.cycle, draft.way_options
    slower = (direct - apart).max(axis=1) > 0
    for task, ways in enumerate(cycle.ways_of):
        if not slower[ways.start : ways.stop].any():
            continue
        draft.check_budget(len(cycle.tasks) * len(cycle.ways) // 2)
        others = [other for other in range(len(cycle.tasks)) if other != task] or [task]
        node = draft.new_node()
        draft.arc(task, node, 1)
        draft.arc(node, task, 0, 1)
        for other, chosen in zip(others, draft.choose_one_of(len(others)), strict=True):
            draft.same_phase(other, node, chosen)
            if other != task:
                draft.either((node, other, 0), (other, task, least.item(other, task)))
            for following in cycle.ways_of[other]:
                both = chosen
                if options[following] != ALWAYS:
                    both, _ = draft.choose_one_of(2)
                    draft.clauses.append([both, *(-o for o in (chosen, options[following]) if o != ALWAYS)])
                for way in ways:
                    draft.arc(task, node, direct.item(way, following), 0, (both, options[way]))


def keep(kept: Kept) -> None:
    moves, travel = kept.moves, kept.shop.travel
    by_hoist: list[list[int]] = [[] for _ in travel.rail_of]
    for move in kept.by_phase:
        by_hoist[moves[move].hoist].append(move)
    for rail, own in zip(travel.rail_of, by_hoist, strict=True):
        for turn, (move, following) in enumerate(pairwise(own + own[:1]), 1):
            weight = kept.runs[move].duration + rail.empty[moves[move].target][moves[following].source]
            laps = (turn == len(own)) + kept.laps[move] - kept.laps[following]
            kept.arc(move, following, weight + kept.shop.margin, laps, "empty_trip")
    if len(travel.rail_of) > len(travel.rails):
        _keep_clear(kept)


def _keep_clear(kept: Kept) -> None:
    """Two moves that could collide stay on the side of each other that they were on."""
    travel, hoists, count = kept.shop.travel, [move.hoist for move in kept.moves], len(kept.moves)
    kinds = old_kinds = Kinds(travel, direct_trips(travel), zip(kept.runs, hoists, strict=True))
    table = old_table = kinds.table()
    if kept.old_travel is not travel:
        old_kinds = Kinds(
            kept.old_travel, direct_trips(kept.old_travel), zip(kept.old_runs, hoists, strict=True)
        )
        old_table = old_kinds.table()
    meets = (table != NEVER_MEET) & (kinds.hoist[:, None] != kinds.hoist)
    if count <= _ALL_PAIRS_UP_TO:
        i, j = np.nonzero(meets[kinds.of[:, None], kinds.of])
    else:
        i, j = _nearest(kept, kinds, meets)
    weights = (table[kinds.of[i], kinds.of[j]] + kept.shop.margin).tolist()
    after, before = (old_table[old_kinds.of[a], old_kinds.of[b]].tolist() for a, b in ((i, j), (j, i)))
    for one, other, weight, behind, ahead in zip(i.tolist(), j.tolist(), weights, after, before, strict=True):
        kept.arc(one, other, weight, kept.laps_between(one, other, behind, ahead), "clearance")


def _nearest(kept: Kept, kinds: Kinds, meets: Table) -> tuple[Table, Table]:
    by_phase = np.array(kept.by_phase)
    kind_at, around = kinds.of[by_phase], np.arange(-1, _NEAREST)
    firsts, seconds = [np.zeros(0, dtype=np.intp)], [np.zeros(0, dtype=np.intp)]
    for kind in np.flatnonzero(meets.any(axis=1)):
        own, rivals = np.flatnonzero(kind_at == kind), np.flatnonzero(meets[kind][kind_at])
        for hoist in np.unique(kinds.hoist[meets[kind]]):
            theirs = rivals[kinds.hoist[kind_at[rivals]] == hoist]
            near = (np.searchsorted(theirs, own)[:, None] + around) % len(theirs)
            firsts.append(np.repeat(by_phase[own], len(around)))
            seconds.append(by_phase[theirs[near.ravel()]])
    return np.concatenate(firsts), np.concatenate(seconds)
