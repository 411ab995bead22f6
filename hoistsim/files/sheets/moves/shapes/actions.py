"""Which texts in a log's event column are pick-ups, and which are put-downs."""

from collections import Counter, defaultdict
from itertools import pairwise
from typing import Literal

from hoistsim.files.sheets.moves.shapes.entries import Entry, by_load
from hoistsim.files.sheets.moves.words import concepts_of
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model.errors import InputError

Action = Literal["pick", "put"]
Actions = dict[str, Action]
# A move runs from when its pick-up begins to when its put-down ends.
_WRONG_PHASE = {"pick": "ended", "put": "begun"}
_ACTIONS: tuple[Action, ...] = ("pick", "put")


def actions_by_words(texts: set[str]) -> Actions:
    """Empty unless both are found. Of several texts for one action, only the most telling count."""
    ranked: dict[Action, dict[str, tuple[bool, bool]]] = defaultdict(dict)
    for text in texts:
        concepts = concepts_of(text, "events")
        if action := _action_in(concepts):
            ranked[action][text] = action in concepts, _WRONG_PHASE[action] not in concepts
    if len(ranked) < 2:
        return {}
    return {
        text: action
        for action, ranks in ranked.items()
        for text, rank in ranks.items()
        if rank == max(ranks.values())
    }


def _action_in(concepts: frozenset[str | None]) -> Action | None:
    """An unknown word makes it some other event, as in "Pick failed"."""
    strong = [action for action in _ACTIONS if action in concepts]
    found = strong or [action for action in _ACTIONS if f"weak_{action}" in concepts]
    return found[0] if len(found) == 1 and None not in concepts else None


def commonest_two(texts: list[str]) -> set[str]:
    return {text for text, _ in Counter(texts).most_common(2)}


def actions_by_pattern(table: Table, entries: list[Entry], event: Column, station: Column | None) -> Actions:
    """For two texts in words that are not known. In one station, a load is put down and then picked up."""
    stays, trips = set[tuple[str, str]](), set[tuple[str, str]]()
    for one, other in (pair for own in by_load(entries) for pair in pairwise(own)):
        texts = table.cell(one.row, event).text, table.cell(other.row, event).text
        is_a_stay = table.cell(one.row, station).text == table.cell(other.row, station).text
        (stays if is_a_stay else trips).add(texts)
    if len(stays) == 1:
        ((put, pick),) = stays
        if put != pick and trips == {(pick, put)}:
            table.note(f"going by the stations, {pick!r} is a pick-up and {put!r} a put-down")
            return {pick: "pick", put: "put"}
    seen = ", ".join(sorted({repr(table.cell(entry.row, event).text[:40]) for entry in entries}))
    raise InputError(
        f"{table.place(table.header, event)}: it is not clear which events are pick-ups and which "
        f"put-downs, as the commonest are {seen or 'empty'}; write pick and put"
    )
