"""The best plan.

Start at `planning.py`: `opening.py` turns loads into jobs, `search/` times them, `answer/` reports.
"""
