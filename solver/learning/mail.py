"""Learned clauses on their way between workers.

Workers number their atoms differently, so a literal travels as three words: its disjunction, its
turn, and its offset from the atom's first literal. A literal of the problem's own has NONE as disjunction.
"""

from solver.learning.atoms import atom_for
from solver.learning.clauses import add_at_root
from solver.learning.compiler import compiled
from solver.learning.state import MAIL_WORDS, NONE, State


@compiled
def send_lesson(s: State, glue: int) -> None:
    at = s.outbox_words
    if at + 2 + 3 * s.lesson_size > MAIL_WORDS:
        return
    s.outbox[at], s.outbox[at + 1] = s.lesson_size, glue
    at += 2
    for index in range(s.lesson_size):
        literal = s.lesson[index]
        variable = literal >> 1
        if variable < s.given_variables:
            s.outbox[at], s.outbox[at + 2] = NONE, literal
        else:
            disjunction, turn = s.atom_of[variable], s.atom_turn[variable]
            s.outbox[at], s.outbox[at + 1] = disjunction, turn
            s.outbox[at + 2] = literal - 2 * atom_for(s, disjunction, turn)
        at += 3
    s.outbox_words = at


@compiled
def read_mail(s: State) -> bool:
    """At level 0, add the clauses in the inbox. False if one of them cannot hold."""
    at, end, s.inbox_words = 0, s.inbox_words, 0
    while at < end:
        size, glue = s.inbox[at], s.inbox[at + 1]
        at += 2
        for index in range(size):  # Making an atom uses s.lesson, so the literals wait in s.conflict.
            first = 0 if s.inbox[at] == NONE else 2 * atom_for(s, s.inbox[at], s.inbox[at + 1])
            s.conflict[index] = first + s.inbox[at + 2]
            at += 3
        for index in range(size):
            s.lesson[index] = s.conflict[index]
        s.lesson_size = size
        if not add_at_root(s, glue):
            return False
    return True
