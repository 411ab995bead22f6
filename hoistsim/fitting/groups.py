"""The usual time of each leg, how well that is known, and the moves that stray from it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np

from hoistsim.fitting.motion import Array
from hoistsim.fitting.samples import Leg, Sample
from hoistsim.model.line import Line

# So many moves must agree before their time counts as usual.
QUORUM = 3
_SIGMAS = 4
_CLIPPING_ROUNDS = 6
# Where too few moves repeat to show their spread, it is taken as this share of a move.
_USUAL_SPREAD = 0.02
# The spread of all legs counts for so many moves in that of each one.
_WEIGHT_OF_ALL = 4
_FINEST_ERROR = 0.002
_LONGEST_PATTERN = 12


class Noise(NamedTuple):
    """The step of the stamps, and the standard deviation of one leg's times, which includes it."""

    resolution: float
    deviation: float

    @property
    def cutoff(self) -> float:
        """A move that is further than this from its leg's usual time is an outlier."""
        return max(1.5 * self.resolution, _SIGMAS * self.deviation)

    @property
    def beyond_stamps(self) -> float:
        """The deviation that rounding cannot explain."""
        return sqrt(max(0.0, self.deviation**2 - self.resolution**2 / 4))

    @property
    def leeway(self) -> float:
        """By so much, the time between two stamps may look shorter than it was."""
        return 0.99 * self.resolution + 3 * self.beyond_stamps


class Group(NamedTuple):
    """Moves of one leg that agree, or a single one that has no such company.

    `variance` is that of their mean. If their stamps are in step with the line's rhythm, they are all rounded
    alike, which no number of them averages out; `in_step_variance` then comes on top.
    """

    leg: Leg
    samples: list[Sample]
    mean: float
    variance: float
    in_step_variance: float

    @property
    def is_single(self) -> bool:
        return len(self.samples) == 1


class Grouping(NamedTuple):
    groups: list[Group]
    strays: list[Sample]
    noise: Noise


def grouped(line: Line, samples: Sequence[Sample], resolution: float) -> Grouping:
    """By step where a product is common enough, or else with other products on the same way."""
    timed = [sample for sample in samples if sample.leg is not None and sample.seconds is not None]
    noise = _noise_of(_by_leg(timed, lambda leg: leg).values(), resolution)
    by_step, strays, rest = _agreeing(_by_leg(timed, lambda leg: leg), noise)
    shared, more_strays, rest = _agreeing(_by_leg(rest, lambda leg: _of_any_product(line, leg)), noise)
    singles = [_group(sample.leg, [sample], noise) for sample in rest if sample.leg is not None]
    return Grouping(by_step + shared + singles, strays + more_strays, noise)


def seconds_of(samples: Iterable[Sample]) -> Array:
    return np.array([sample.seconds for sample in samples], dtype=float)


def _by_leg(samples: Iterable[Sample], key: Callable[[Leg], Leg]) -> dict[Leg, list[Sample]]:
    by_leg = defaultdict(list)
    for sample in samples:
        if sample.leg is not None:
            by_leg[key(sample.leg)].append(sample)
    return by_leg


def _of_any_product(line: Line, leg: Leg) -> Leg:
    """A step with times of its own stays apart."""
    has_drip = leg.step is not None and leg.step.of(line).drip is not None
    return leg if has_drip or leg.is_measured(line) else leg._replace(step=None)


def _noise_of(legs: Iterable[list[Sample]], resolution: float) -> Noise:
    """It starts from a narrow cutoff and widens it, so that outliers never get a say."""
    times = [seconds_of(samples) for samples in legs]
    repeated = [own - _middle(own) for own in times if len(own) >= QUORUM]
    if sum(map(len, repeated)) < 2 * QUORUM:
        return Noise(resolution, _USUAL_SPREAD * _middle(np.concatenate(times)) if times else 0.0)
    offsets = np.concatenate(repeated)
    leg_of = np.repeat(np.arange(len(repeated)), [len(own) for own in repeated])
    noise = Noise(resolution, max(0.0, _middle(abs(offsets)) - resolution))
    for _ in range(_CLIPPING_ROUNDS):
        kept = abs(offsets) <= noise.cutoff
        means = np.bincount(leg_of[kept], offsets[kept]) / np.bincount(leg_of[kept])
        squares = ((offsets[kept] - means[leg_of[kept]]) ** 2).sum()
        noise = Noise(resolution, sqrt(squares / max(1, kept.sum() - len(repeated))))
    return noise


def _middle(values: Array) -> float:
    """The lower median, as a stoppage is likelier than a hurry."""
    return float(np.sort(values)[(len(values) - 1) // 2])


def _agreeing(
    by_leg: dict[Leg, list[Sample]], noise: Noise
) -> tuple[list[Group], list[Sample], list[Sample]]:
    """The groups, the moves that stray from them, and those of the legs that have no usual time."""
    groups, strays, rest = list[Group](), list[Sample](), list[Sample]()
    for leg, samples in by_leg.items():
        agrees = _near_the_middle(seconds_of(samples), noise)
        if sum(agrees) < QUORUM:
            rest += samples
            continue
        groups.append(_group(leg, [own for own, kept in zip(samples, agrees, strict=True) if kept], noise))
        strays += [own for own, kept in zip(samples, agrees, strict=True) if not kept]
    return groups, strays, rest


def _near_the_middle(times: Array, noise: Noise) -> list[bool]:
    """A leg that is seen often may show that it varies more than the others, as a long one does."""
    offsets = abs(times - _middle(times))
    own_deviation = 1.5 * (_middle(offsets) - noise.resolution) if len(times) >= 3 * QUORUM else 0
    return list(offsets <= max(noise.cutoff, _SIGMAS * own_deviation))


def _group(leg: Leg, samples: list[Sample], noise: Noise) -> Group:
    times, step = seconds_of(samples), noise.resolution
    count, spread = len(times), float(times.var())
    blended = (_WEIGHT_OF_ALL * noise.deviation**2 + count * spread) / (_WEIGHT_OF_ALL + count - 1)
    # Rounding both stamps gives a time a variance of up to a quarter of the step's square.
    of_the_mean = max(blended, step**2 / 5) / count
    # However many moves there are, a small share of a step is not worth a value of its own.
    variance = max(of_the_mean, (step / 12) ** 2, _FINEST_ERROR**2)
    # On average it is a sixth. What of that does not show among the moves is common to them.
    unseen = step**2 / 6 - spread
    is_in_step = unseen > step**2 / 12 and _keep_a_rhythm(samples)
    return Group(leg, samples, float(times.mean()), variance, unseen if is_in_step else 0.0)


def _keep_a_rhythm(samples: Sequence[Sample]) -> bool:
    """Whether most of them start a fixed time after an earlier one."""
    starts = np.array([float(sample.move.start) for sample in samples])
    for lag in range(1, min(_LONGEST_PATTERN, len(starts) // QUORUM) + 1):
        periods = Counter(np.round(starts[lag:] - starts[:-lag], 3).tolist())
        if max(periods.values()) > 2 / 3 * periods.total():
            return True
    return False
