"""Fits a line's speeds and handling times to its log. Start at `fit` in `fit.py`.

- `samples.py`    the log's moves, each with its leg of a route and its time
- `groups.py`     the usual time of each leg, and the moves that stray from it
- `values.py`     the line's values that a fit may change, and the draft that holds the changes
- `motion.py`     travel times in floating point
- `terms.py`      the changes that could explain a log, and the move times that they give
- `selection.py`  least squares that takes only the terms that are worth their price
- `search.py`     looks for the cheapest choice of terms, within the values' bounds
- `computed.py`   fits the moves whose time comes from speeds and handling
- `measured.py`   fits the steps that have a measured `move`
- `trips.py`      what lies between two moves of a hoist
- `underside.py`  finds the trips without waiting
- `empty.py`      fits or bounds empty travel
- `doubts.py`     what the log cannot tell apart
- `estimate.py`   runs those fits in turn
- `comparison.py` the log against the stated line and the fitted one
- `rows.py`, `notes.py`, `result.py`  the answer
"""
