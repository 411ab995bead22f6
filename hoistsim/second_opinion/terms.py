"""Exact terms and formulas, built as SMT-LIB text. z3 reads that far sooner than its Python API builds it."""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import combinations
from typing import Any, NoReturn, TypeAlias

# An `Expression` that is a real, or an exact number. Times are seconds.
Term: TypeAlias = Any
# An `Expression` that is true or false, or a bool that is known already.
Formula: TypeAlias = Any
Formulas: TypeAlias = Iterator[Formula]

# An unknown's name opens with its sort, so a text says by itself what must be declared.
_UNKNOWN = re.compile(r"(?:Real|Bool)\.\w+")


class Expression:
    """Something whose value depends on the unknowns."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    def __add__(self, other: Term) -> Term:
        return self if _is_zero(other) else _applied("+", self, other)

    __radd__ = __add__

    def __sub__(self, other: Term) -> Term:
        return self if _is_zero(other) else _applied("-", self, other)

    def __rsub__(self, other: Term) -> Term:
        return _applied("-", other, self)

    def __rmul__(self, factor: int) -> Term:
        return 0 if factor == 0 else self if factor == 1 else _applied("*", factor, self)

    def __lt__(self, other: Term) -> Formula:
        return _applied("<", self, other)

    def __le__(self, other: Term) -> Formula:
        return _applied("<=", self, other)

    def __eq__(self, other: Term) -> Formula:
        return _applied("=", self, other)

    def __ge__(self, other: Term) -> Formula:
        return _applied(">=", self, other)

    def __gt__(self, other: Term) -> Formula:
        return _applied(">", self, other)

    def __bool__(self) -> NoReturn:
        raise TypeError(f"only z3 can tell the value of {self.text}")


def unknown_number(name: str) -> Term:
    return Expression(f"Real.{name}")


def unknown_choice(name: str) -> Formula:
    return Expression(f"Bool.{name}")


def unknowns_in(text: str) -> Iterable[str]:
    """In order of appearance, so that the same question always reads the same."""
    return dict.fromkeys(_UNKNOWN.findall(text))


def declaration(unknown: str) -> str:
    sort, _ = unknown.split(".")
    return f"(declare-const {unknown} {sort})"


def assertion(formula: Formula) -> str:
    return f"(assert {str(formula).lower() if isinstance(formula, bool) else formula.text})"


def _text(term: Term) -> str:
    if isinstance(term, Expression):
        return term.text
    above, below = term.numerator, term.denominator
    size = f"{abs(above)}.0" if below == 1 else f"(/ {abs(above)}.0 {below}.0)"
    return f"(- {size})" if above < 0 else size


def _is_zero(term: Term) -> bool:
    return not isinstance(term, Expression) and not term


def _applied(operator: str, left: Term, right: Term) -> Expression:
    return Expression(f"({operator} {_text(left)} {_text(right)})")


def _joined(operator: str, formulas: list[Formula]) -> Formula:
    if len(formulas) == 1:
        return formulas[0]
    return Expression(f"({operator} {' '.join([formula.text for formula in formulas])})")


def all_of(*formulas: Formula) -> Formula:
    if any(formula is False for formula in formulas):
        return False
    left = [formula for formula in formulas if formula is not True]
    return _joined("and", left) if left else True


def any_of(formulas: Iterable[Formula]) -> Formula:
    left = [formula for formula in formulas if formula is not False]
    if any(formula is True for formula in left):
        return True
    return _joined("or", left) if left else False


def negated(formula: Formula) -> Formula:
    return not formula if isinstance(formula, bool) else Expression(f"(not {formula.text})")


def one_of(formulas: Collection[Formula]) -> Formula:
    return all_of(any_of(formulas), *(negated(all_of(*both)) for both in combinations(formulas, 2)))


def implies(condition: Formula, formula: Formula) -> Formula:
    return any_of([negated(condition), formula])


def shared(one: dict[int, Formula], other: dict[int, Formula]) -> Formula:
    """Two choices, each given as its values and when it has them, come out the same."""
    return any_of(all_of(one[value], other[value]) for value in one if value in other)


def either(condition: Formula, then: Term, otherwise: Term) -> Term:
    if isinstance(condition, bool):
        return then if condition else otherwise
    return Expression(f"(ite {condition.text} {_text(then)} {_text(otherwise)})")


def count(formulas: Iterable[Formula]) -> Term:
    return sum(either(formula, 1, 0) for formula in formulas)
