"""The controller of a running line. Start at `controller.py`.

`floor.py` is what it knows of the line, `logbook.py` what has happened, and `replanning.py` its searches.
`reasons.py` says when to search, and `hopes.py` how long to wait for a stop without an end.
"""
