"""A log with a row for each pick-up or put-down."""

from hoistsim.files.sheets.moves.columns.layout import Layout
from hoistsim.files.sheets.moves.rows import note_skipped
from hoistsim.files.sheets.moves.shapes.actions import (
    Actions,
    actions_by_pattern,
    actions_by_words,
    commonest_two,
)
from hoistsim.files.sheets.moves.shapes.entries import Entry, by_load, with_parts
from hoistsim.files.sheets.moves.shapes.halves import Half, joined
from hoistsim.files.sheets.tables.table import Column, Table
from hoistsim.model.schedule import Move

_MOST_NAMED = 4
_WORDS = {"pick": "picked up", "put": "put down"}


def rows_of_events(table: Table, rows: list[int], layout: Layout) -> list[int]:
    """Without alarms and other events."""
    texts = {row: table.cell(row, layout.event).text for row in rows}
    of_loads = [text for row, text in texts.items() if not table.is_blank(row, layout.load)]
    wanted = set(actions_by_words(set(texts.values()))) or commonest_two(of_loads)
    kept = [row for row in rows if texts[row] in wanted]
    others = [repr(text[:30]) for text in dict.fromkeys(texts.values()) if text not in wanted]
    named = ", ".join(others[:_MOST_NAMED]) + (", ..." if others[_MOST_NAMED:] else "")
    note_skipped(table, rows, kept, f"no pick-up or put-down ({named})")
    return kept


def moves_of_events(table: Table, entries: list[Entry], layout: Layout) -> list[Move]:
    assert layout.event is not None
    actions = actions_by_words({table.cell(entry.row, layout.event).text for entry in entries})
    actions = actions or actions_by_pattern(table, entries, layout.event, layout.station)
    loads = (with_parts(table, own, layout.part) for own in by_load(entries))
    return [move for own in loads for move in _moves_of_load(table, own, layout, layout.event, actions)]


def _moves_of_load(
    table: Table, entries: list[Entry], layout: Layout, event: Column, actions: Actions
) -> list[Move]:
    """Only its first event and its last may lack their other half, where the log cuts them off."""
    moves: list[Move] = []
    pick, last_action, last_row = None, None, None
    for entry in entries:
        action = actions[table.cell(entry.row, event).text]
        if action == last_action:
            problem = f"load {entry.load!r} is {_WORDS[action]} here, and just before in row {last_row}"
            table.problem(entry.row, event, f"{problem}; add the event between them, or remove one")
        last_action, last_row = action, entry.row
        column = layout.station or (layout.source if action == "pick" else layout.target)
        half = Half(entry, table.name(entry.row, column, "station") or "", entry.time)
        if not half.station:
            return []
        if action == "put":
            moves += joined(pick, half)
        pick = half if action == "pick" else None
    return moves + joined(pick, None)
