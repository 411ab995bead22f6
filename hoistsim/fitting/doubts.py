"""What the log cannot tell apart, among the values behind the computed moves."""

from typing import NamedTuple

import numpy as np

from hoistsim.fitting.search import Solution
from hoistsim.fitting.selection import Tableau
from hoistsim.fitting.terms import Design
from hoistsim.fitting.values import Value


class DriveDoubt(NamedTuple):
    """Of a speed or an acceleration.

    `share` is two standard errors over its amount, and infinite if handling could explain as much. It had an
    effect on `moves` moves. Its change could as well be one of any of the `twins`.
    """

    value: Value
    share: float
    moves: int
    twins: list[Value]


class Doubts(NamedTuple):
    """`twins` has, for each changed value of a place, those of other stations that would do as well."""

    drives: list[DriveDoubt]
    twins: dict[Value, list[Value]]


def doubts_of(design: Design, solution: Solution) -> Doubts:
    """Handling counts as unknown even where the stated one fits."""
    terms, offsets = design.terms, solution.offsets
    slopes, chosen = design.slopes(offsets), [int(index) for index in np.flatnonzero(offsets)]
    tableau = Tableau(slopes, design.means, solution.variances)
    tableau.take(i for i, term in enumerate(terms) if term.kind == "handling" and not term.is_exception)
    tableau.take(reversed(chosen))

    def other_stations(index: int) -> list[Value]:
        twins = [terms[twin].value for twin in tableau.twins(index) if terms[twin].kind == "station"]
        return [twin for twin in twins if twin.key != "drip" and twin.station != terms[index].value.station]

    amounts, counts = design.amounts(offsets), np.array([len(group.samples) for group in design.groups])
    excused = [group for index in chosen if (group := terms[index].group) is not None]
    counts[excused] = 0
    drives = [
        DriveDoubt(
            term.value,
            2 * tableau.error(index) / abs(amounts.get(term.value) or design.before(term.value)),
            int(counts[slopes[:, index] > 0].sum()),
            other_stations(index) if tableau.chosen[index] else [],
        )
        for index, term in enumerate(terms[: design.drives])
        if index in chosen or not design.is_inherited(term.value)
    ]
    places = [index for index in chosen if terms[index].kind == "station" and tableau.chosen[index]]
    return Doubts(drives, {terms[index].value: other_stations(index) for index in places})
