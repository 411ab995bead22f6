"""The tables on a sheet, and their cells as names, numbers and times.

Start at `finding.py`, which looks for headers and returns a `Table` (`table.py`) for each. `values.py`
reads one cell. `reading.py` holds what the user has said and what was done; `choices.py` applies the first.
"""
