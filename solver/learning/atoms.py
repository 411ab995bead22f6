"""Atoms: the variables that split a disjunction between K <= turn and K > turn, made when first needed.

Without guards, one variable serves: true posts the first arc and false the second. With guards, each
arc has its own variable, and a clause asks for one of the two while the guards hold.
"""

from solver.learning.clauses import store_lesson
from solver.learning.compiler import compiled
from solver.learning.state import State


@compiled
def is_guarded(s: State, disjunction: int) -> bool:
    return bool(s.guard1[disjunction] or s.guard2[disjunction])


@compiled
def second_side(s: State, atom: int) -> int:
    """The literal that posts the atom's second arc; `2 * atom` posts the first."""
    return 2 * atom + 2 if is_guarded(s, s.atom_of[atom]) else 2 * atom + 1


@compiled
def atom_for(s: State, disjunction: int, turn: int) -> int:
    atom: int = s.first_atom[disjunction] + 0
    while atom:
        if s.atom_turn[atom] == turn:
            return atom
        atom = s.next_atom[atom]
    atom = int(s.variables)
    s.variables += 2 if is_guarded(s, disjunction) else 1
    for variable in range(atom, s.variables):
        s.atom_of[variable], s.atom_turn[variable] = disjunction, turn
    s.next_atom[atom], s.first_atom[disjunction] = s.first_atom[disjunction], atom
    first, second, stride = 2 * atom, second_side(s, atom), s.stride[disjunction]
    s.has_arc[first] = s.has_arc[second] = 1
    s.arc_tail[first], s.arc_head[first] = s.tail1[disjunction], s.head1[disjunction]
    s.arc_tail[second], s.arc_head[second] = s.tail2[disjunction], s.head2[disjunction]
    s.arc_weight[first], s.arc_weight[second] = s.weight1[disjunction], s.weight2[disjunction]
    s.arc_laps[first] = s.laps1[disjunction] + turn * stride
    s.arc_laps[second] = s.laps2[disjunction] - (turn + 1) * stride
    if is_guarded(s, disjunction):
        s.lesson[0], s.lesson[1], s.lesson_size = first, second, 2
        for guard in (s.guard1[disjunction], s.guard2[disjunction]):
            if guard and s.lesson[s.lesson_size - 1] != guard ^ 1:
                s.lesson[s.lesson_size] = guard ^ 1
                s.lesson_size += 1
        store_lesson(s, 0)
    return atom
