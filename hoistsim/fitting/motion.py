"""Travel times as in `model/travel.py`, but in floating point and for many trips at once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hoistsim.model.track import Track

Array = NDArray[Any]


def distances(track: Track, source: int, target: int) -> tuple[float, float]:
    """Along the rail, and across it."""
    return float(abs(track.at(source) - track.at(target))), float(abs(track.ys[source] - track.ys[target]))


def bridge_seconds(distance: Array, pace: Array | float, inertia: Array | float) -> Array:
    """From rest to rest. `inertia` is one over the acceleration, and 0 where that is not given."""
    cruise, run_up = distance * pace, inertia / np.maximum(pace, 1e-12)
    return np.where(cruise >= run_up, cruise + run_up, 2 * np.sqrt(distance * inertia))
