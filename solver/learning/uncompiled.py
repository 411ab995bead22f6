"""A worker's state for NUMBA_DISABLE_JIT=1, where the search runs as plain Python for debugging."""

from typing import Any

import numpy as np


class PlainState:
    """Gives Python's own integers, as numpy's narrow ones would wrap round where compiled code widens
    them.
    """

    def __init__(self, states: Any) -> None:
        fields = {name: states[name] for name in states.dtype.names}
        self.__dict__["_scalars"] = {name: field for name, field in fields.items() if field.ndim == 1}
        for name, field in fields.items():
            if field.ndim > 1:
                self.__dict__[name] = np.ascontiguousarray(field[0]).data.cast("B").cast(field.dtype.char)

    def __getattr__(self, name: str) -> Any:
        return self._scalars[name].item()

    def __setattr__(self, name: str, value: Any) -> None:
        self._scalars[name][0] = value
