"""Fits the steps that have a measured `move`, each by itself."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean, median_low

from hoistsim.fitting.groups import Group, Noise
from hoistsim.fitting.search import PRICE_OF_A_CHANGE
from hoistsim.fitting.values import Change, Draft, Value


def fit_measured(groups: Iterable[Group], noise: Noise, draft: Draft, tolerance: float) -> None:
    by_step = defaultdict(list)
    for group in groups:
        by_step[Value("move", step=group.leg.step)].append(group)
    for value, own in by_step.items():
        trusted = _trusted(own, noise)
        counts = [len(group.samples) for group in trusted]
        mean = fmean([group.mean for group in trusted], counts)
        evidence = (mean - draft.amount((value,))) ** 2 * sum(1 / group.variance for group in trusted)
        # One move alone may be a stoppage.
        if sum(counts) > 1 and evidence > PRICE_OF_A_CHANGE and mean > tolerance:
            draft.changes[value] = Change(mean, tolerance)


def _trusted(groups: Sequence[Group], noise: Noise) -> list[Group]:
    """Without the single moves that are far from the others of the step."""
    usual = median_low(group.mean for group in groups for _ in group.samples)
    return [group for group in groups if not group.is_single or abs(group.mean - usual) <= noise.cutoff]
