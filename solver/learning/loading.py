"""Writes a problem into a worker's state."""

from fractions import Fraction
from itertools import combinations

import numpy as np

from solver.learning.state import CLAUSE_WORDS, DISJUNCTIONS, NODES, VARIABLES, State, blank_state
from solver.problem import FINEST, Integers, Overflow, Problem, TooLarge

_LARGEST = 2**62
# How far beyond the heaviest given weight a pair may be widened.
_WIDEST = 8


def load(problem: Problem, ceiling: Fraction | None) -> State:
    """A state that will search below `ceiling`."""
    disjunctions = len(problem.pairs) + len(problem.spans)
    if (
        problem.size > NODES
        or disjunctions > DISJUNCTIONS
        or problem.options + len(problem.arcs) > VARIABLES // 2
    ):
        raise TooLarge(f"it has {problem.size:,} start times and {disjunctions:,} either-or rules")
    longest_cycle, most_laps = check_magnitudes(problem)
    states = blank_state()
    s = states[0]
    s["size"], s["options"] = problem.size, problem.options
    s["early_options"] = problem.options - problem.late_options
    s["by_phase"][: problem.size] = np.arange(problem.size)
    s["period"] = s["floor_weight"] = problem.lower_bound.numerator
    s["scale"] = s["floor_laps"] = problem.lower_bound.denominator
    s["reason_words"] = 1  # Word 0 is the empty reason of the problem's own lower bound.
    s["bump"], s["keep_learned"] = 1.0, 5000
    set_ceiling(
        s, Fraction(longest_cycle + 1) if ceiling is None else min(ceiling, Fraction(longest_cycle + 1))
    )
    _load_clauses(s, problem)
    _load_disjunctions(s, problem)
    _index_pairs(s, problem.pairs, problem.size)
    _load_links(s, problem.arcs)
    s["widest"] = _WIDEST * longest_cycle // problem.size
    if work := problem.workload:
        s["work_nodes"], s["work_service"], s["work_scale"] = len(work.travel), work.service, most_laps
        # With much time to spare the bound never bites, and would only cost.
        s["work_from"] = (work.service + int((work.travel + work.travel.T).max())) * 7 // 4
        s["work_travel"][: work.travel.size] = work.travel.ravel() * most_laps
    return states


def set_ceiling(s: State, ceiling: Fraction) -> None:
    s["ceiling_period"], s["ceiling_scale"], s["ceiling_moved"] = ceiling.numerator, ceiling.denominator, 1


def check_magnitudes(problem: Problem) -> tuple[int, int]:
    """Bounds on any circuit's weight and laps; every product in the search is within a few times theirs."""
    weights = (problem.arcs[:, 2], problem.pairs[:, 2:4], problem.spans[:, 2], problem.spans[:, 6])
    heaviest = max(int(np.abs(column).max(initial=1)) for column in weights)
    longest_cycle = max(problem.size * heaviest, problem.lower_bound.numerator)
    # An arc never spans more cycles than lie between the first start and the last.
    own_laps = int(np.abs(problem.arcs[:, 3]).max(initial=1)) + int(problem.spans[:, 8].max(initial=0))
    forward = sum(np.maximum(problem.arcs[:, 2], 0).tolist())
    spread = (problem.size + 2) * own_laps + forward // problem.lower_bound
    most_laps = max(problem.size * spread, problem.lower_bound.denominator, FINEST)
    if spread >= 2**30 or 4 * _WIDEST * longest_cycle * most_laps >= _LARGEST:
        raise Overflow("its times are so long or so finely divided that 64-bit integers could overflow")
    return longest_cycle, most_laps


def _load_clauses(s: State, problem: Problem) -> None:
    """Each arc gets a variable, and a clause by which its guards imply it."""
    arcs, first = problem.arcs, problem.options
    end = s["variables"] = s["given_variables"] = first + len(arcs)
    literals = slice(2 * first, 2 * end, 2)
    s["has_arc"][literals] = 1
    for column, name in enumerate(("arc_tail", "arc_head", "arc_weight", "arc_laps")):
        s[name][literals] = arcs[:, column]
    clauses = [[0]]
    for variable, guards in enumerate(arcs[:, 4:].tolist(), first):
        clauses.append([variable, *{-guard for guard in guards if guard}])
    for choice in problem.choices:
        clauses.append(list(choice))
        clauses.extend([-one, -other] for one, other in combinations(choice, 2))
    words: list[int] = []
    for clause in clauses + problem.clauses:
        words += (len(clause), 0, 0)
        words += (2 * option if option >= 0 else 1 - 2 * option for option in clause)
    if len(words) > CLAUSE_WORDS // 4:
        raise TooLarge(f"it has {problem.options:,} options to choose from")
    s["clauses"][: len(words)] = words
    s["clause_words"] = len(words)


def _load_disjunctions(s: State, problem: Problem) -> None:
    pairs, spans = problem.pairs, problem.spans
    split, end = len(pairs), len(pairs) + len(spans)
    s["first_span"], s["disjunctions"] = split, end
    u, v, forward, backward = pairs[:, :4].T
    of_pairs = (u, v, forward, 0, v, u, backward, 1, 1, 2 * pairs[:, 4], 2 * pairs[:, 5])
    of_spans = (*spans[:, :9].T, 2 * spans[:, 9], 2 * spans[:, 10])
    names = "tail1 head1 weight1 laps1 tail2 head2 weight2 laps2 stride guard1 guard2"
    for name, pair_column, span_column in zip(names.split(), of_pairs, of_spans, strict=True):
        column = s[name]
        column[:split], column[split:end] = pair_column, span_column


def _index_pairs(s: State, pairs: Integers, size: int) -> None:
    u, v = pairs[:, 0], pairs[:, 1]
    cells = np.concatenate((u * size + v, v * size + u))
    needs = np.concatenate((pairs[:, 2], pairs[:, 3]))
    order = np.argsort(cells, kind="stable")
    s["pair_id"][: len(order)] = order % max(1, len(pairs))
    s["pair_need"][: len(order)] = needs[order]
    s["pair_start"][1 : size * size + 1] = np.bincount(cells, minlength=size * size).cumsum()
    np.maximum.at(s["horizon"], np.concatenate((u, v)), needs)


def _load_links(s: State, arcs: Integers) -> None:
    """Pairs of nodes whose offset is bounded both ways, whatever T and the choices are."""
    least = {(u, v): weight for u, v, weight, *others in arcs.tolist() if not any(others)}
    links = [(u, v, weight, -least[v, u]) for (u, v), weight in least.items() if (v, u) in least][: 4 * NODES]
    s["links"] = len(links)
    for name, column in zip(
        ("link_from", "link_to", "link_least", "link_most"), zip(*links, strict=True), strict=False
    ):
        s[name][: len(links)] = column
