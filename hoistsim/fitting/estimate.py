"""Fits the loaded moves and then the empty trips, and settles what one says of the other."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hoistsim.fitting.comparison import compare
from hoistsim.fitting.computed import fit_computed
from hoistsim.fitting.doubts import Doubts
from hoistsim.fitting.empty import EmptyFit, fit_empty
from hoistsim.fitting.groups import Grouping
from hoistsim.fitting.measured import fit_measured
from hoistsim.fitting.samples import Sample
from hoistsim.fitting.trips import Trips, trips_of
from hoistsim.fitting.values import DRIVES, Change, Draft, Value, rail_chain
from hoistsim.model.line import Line

# Rounding a fitted value alters a move by at most this share of a step of the stamps, or of a second.
_ROUNDING = 0.02


class Estimate(NamedTuple):
    """`empty` goes by rail."""

    draft: Draft
    doubts: Doubts
    trips: Trips
    empty: dict[int, EmptyFit]


def estimate(line: Line, samples: Sequence[Sample], grouping: Grouping, names_hoists: bool) -> Estimate:
    draft, noise = Draft(line), grouping.noise
    tolerance = _ROUNDING * min(noise.resolution, 1)
    measured = [group for group in grouping.groups if group.leg.is_measured(line)]
    computed = [group for group in grouping.groups if not group.leg.is_measured(line)]
    fit_measured(measured, noise, draft, tolerance)
    of_measured = dict(draft.changes)
    doubts = fit_computed(computed, noise.resolution, draft, tolerance)
    speeds = _speeds(draft)

    outliers = compare(line, draft.finished(), samples, grouping).outliers
    trips = trips_of(line, samples, outliers, names_hoists, noise.resolution)
    tried = {rail: fit_empty(draft, rail, own, noise) for rail, own in trips.timed.items()}
    empty = {rail: own for rail, own in tried.items() if own is not None}
    _keep_loaded_behind_empty(draft, doubts, empty)

    if _speeds(draft) != speeds:  # The handling must make up for that.
        of_trips = {value: own for value, own in draft.changes.items() if value.key.startswith("empty")}
        draft.changes = of_measured | of_trips | _speeds(draft)
        again = fit_computed(computed, noise.resolution, draft, tolerance, keeps_speeds=True)
        doubts = doubts._replace(twins=again.twins)
    return Estimate(draft, doubts, trips, empty)


def _speeds(draft: Draft) -> dict[Value, Change]:
    """The changes that bear on loaded travel."""
    return {value: change for value, change in draft.changes.items() if value.key in DRIVES}


def _keep_loaded_behind_empty(draft: Draft, doubts: Doubts, empty: Mapping[int, EmptyFit]) -> None:
    """On a shared rail, a measured empty speed limits the loaded one, if the moves leave that so far open."""
    shares = {doubt.value: doubt.share for doubt in doubts.drives}
    for rail, fit in empty.items():
        hoist, chain = draft.line.tracks[rail].hoist, rail_chain(draft.line, rail, "loaded_pace")
        if hoist.count == 1 or hoist.empty_times or fit.outcome != "tight":
            continue
        loaded, least = draft.amount(chain), draft.on_rail(rail, "empty_pace")
        share = next((shares[value] for value in chain if value in shares), 0)
        if loaded < least < loaded * (1 + 2 * share):
            draft.changes[chain[0]] = Change(least, least / 1000)
