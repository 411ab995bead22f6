"""A solver problem while it is being written."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from solver.problem import ALWAYS


@dataclass
class Draft:
    """Rows are as in `solver.problem.Problem`."""

    size: int
    arcs: list[tuple[int, ...]] = field(default_factory=list)
    spans: list[tuple[int, ...]] = field(default_factory=list)
    # Rows (u, v, w) that widen a pair: once v starts after u, it starts at least w after.
    implied: list[tuple[int, int, int]] = field(default_factory=list)
    choices: list[range] = field(default_factory=list)
    clauses: list[list[int]] = field(default_factory=list)

    def new_node(self) -> int:
        self.size += 1
        return self.size - 1

    def choose_one_of(self, count: int) -> Sequence[int]:
        if count == 1:
            return (ALWAYS,)
        first = self.choices[-1].stop if self.choices else 1
        self.choices.append(range(first, first + count))
        return self.choices[-1]

    def implies(self, option: int, any_of: Sequence[int]) -> None:
        if ALWAYS not in any_of:
            self.clauses.append([*any_of] if option == ALWAYS else [-option, *any_of])

    def arc(self, tail: int, head: int, weight: int, laps: int = 0, guards: Sequence[int] = (0, 0)) -> None:
        self.arcs.append((tail, head, weight, laps, *guards))

    def arc_by_option(self, tail: int, head: int, weights: Sequence[tuple[int, int]], laps: int = 0) -> None:
        """One of the (option, weight) holds, so the least weight binds before the choice is made."""
        least = min(weight for _, weight in weights)
        self.arc(tail, head, least, laps)
        for option, weight in weights:
            if weight > least:
                self.arc(tail, head, weight, laps, (option, ALWAYS))

    def same_phase(self, node: int, other: int, option: int) -> None:
        """While the option holds, the two nodes lie a whole number of cycles apart."""
        self.spans.append((node, other, 0, 0, other, node, 0, 0, 1, option, ALWAYS))
