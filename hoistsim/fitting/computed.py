"""Fits the moves whose time comes from speeds and handling, with due regard to how stamps are rounded."""

from collections.abc import Sequence

import numpy as np

from hoistsim.fitting.doubts import Doubts, doubts_of
from hoistsim.fitting.groups import Group, seconds_of
from hoistsim.fitting.search import Held, Solution, cheapest
from hoistsim.fitting.terms import Design
from hoistsim.fitting.values import DRIVES, Change, Draft

# Rounding alone is at work if the moves of this share of the groups are within a step of each other.
_STEADY_SHARE = 0.9
# Rounding in step with the line is believed if it saves the exceptions of this share of such groups, and two.
_LEAST_SAVING = 0.15
# Such rounding itself shows that the times are not the stated ones, so a change to all needs little evidence.
_PRICE_IN_STEP = 1


def fit_computed(
    groups: Sequence[Group], resolution: float, draft: Draft, tolerance: float, keeps_speeds: bool = False
) -> Doubts:
    """Changes the draft. Rounding a value may alter a move by `tolerance` seconds.

    With `keeps_speeds`, those of the draft stay, and only the handling is fitted.
    """
    if not groups:
        return Doubts([], {})
    design = Design(draft.line, groups)
    held = _offsets_of_speeds(design, draft) if keeps_speeds else {}
    solution = cheapest(design, np.array([group.variance for group in groups]), held)
    solution = _within_a_step(design, solution, resolution, held)
    solution = _rounded_in_step(design, solution, resolution, held)
    travel = design.travel(solution.offsets)
    for value, amount in design.amounts(solution.offsets).items():
        if value.key in DRIVES:
            longest = max(travel[design.rows[value]].max(), 100 * tolerance)
            draft.changes.setdefault(value, Change(amount, amount * tolerance / longest))
        else:
            draft.changes[value] = Change(max(0.0, amount), tolerance)
    return doubts_of(design, solution)


def _offsets_of_speeds(design: Design, draft: Draft) -> Held:
    """A rail's own speed counts from the hoist's."""
    offsets = {}
    for index, term in enumerate(design.terms[: design.drives]):
        chain = design.chains[term.value]
        base = draft.amount(chain[1:]) if chain[1:] else design.before(term.value)
        offsets[index] = draft.amount(chain) - base
    return offsets


def _within_a_step(design: Design, solution: Solution, resolution: float, held: Held) -> Solution:
    """Where moves vary by rounding alone, none is a step from its time. A few that are prove a difference."""
    times = [seconds_of(group.samples) for group in design.groups]
    is_repeated = np.array([len(own) > 1 for own in times])
    is_steady = is_repeated & np.array([np.ptp(own) < 1.01 * resolution for own in times])
    fitted = design.times(solution.offsets)
    furthest = np.array([abs(own - time).max() for own, time in zip(times, fitted, strict=True)])
    is_refuted = is_steady & (furthest > 1.05 * resolution)
    if is_steady.sum() < _STEADY_SHARE * is_repeated.sum() or not is_refuted.any():
        return solution
    return cheapest(design, np.where(is_refuted, solution.variances / 9, solution.variances), held)


def _rounded_in_step(design: Design, plain: Solution, resolution: float, held: Held) -> Solution:
    """Stamps that are in step with the line are the cause, if that saves many exceptions."""
    variances = np.array([group.variance for group in design.groups])
    in_step = np.array([group.in_step_variance for group in design.groups])
    least_saving = max(2, _LEAST_SAVING * np.count_nonzero(in_step))
    if not in_step.any() or plain.exceptions < least_saving:
        return plain
    rounded = cheapest(design, variances + in_step, held, _PRICE_IN_STEP)
    # No rounding is as large as a whole step.
    beyond = abs(design.means - design.times(rounded.offsets)) > 0.95 * resolution
    if beyond.any():
        rounded = cheapest(design, variances + np.where(beyond, 0, in_step), held, _PRICE_IN_STEP)
    return rounded if plain.exceptions - rounded.exceptions >= least_saving else plain
