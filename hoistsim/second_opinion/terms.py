"""Small helpers that keep z3's terms exact and short."""

from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from itertools import combinations
from typing import Any, TypeAlias

import z3

# A z3 real, or an exact number. Times are seconds.
Term: TypeAlias = Any
# A z3 formula, or a bool that is known already.
Fact: TypeAlias = Any
Facts: TypeAlias = Iterator[Fact]


def exact(value: Term) -> Term:
    return value if z3.is_expr(value) else z3.RealVal(str(Fraction(value)))


def all_of(*facts: Fact) -> Fact:
    if any(fact is False for fact in facts):
        return False
    left = [fact for fact in facts if fact is not True]
    return z3.And(left) if left[1:] else left[0] if left else True


def any_of(facts: Iterable[Fact]) -> Fact:
    left = [fact for fact in facts if fact is not False]
    if any(fact is True for fact in left):
        return True
    return z3.Or(left) if left[1:] else left[0] if left else False


def negated(fact: Fact) -> Fact:
    return not fact if isinstance(fact, bool) else z3.Not(fact)


def one_of(facts: Collection[Fact]) -> Fact:
    return all_of(any_of(facts), *(negated(all_of(*both)) for both in combinations(facts, 2)))


def implies(condition: Fact, fact: Fact) -> Fact:
    return any_of([negated(condition), fact])


def shared(one: dict[int, Fact], other: dict[int, Fact]) -> Fact:
    """Two choices, each given as its values and when it has them, come out the same."""
    return any_of(all_of(one[value], other[value]) for value in one if value in other)


def either(condition: Fact, then: Term, otherwise: Term) -> Term:
    if isinstance(condition, bool):
        return then if condition else otherwise
    return z3.If(condition, exact(then), exact(otherwise))


def count(facts: Iterable[Fact]) -> Term:
    return sum(either(fact, 1, 0) for fact in facts)
