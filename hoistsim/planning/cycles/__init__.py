"""The best cycle.

Start at `solving.py`: `search/` puts its finds on the `board`, and `answer/` reads them off.
"""
