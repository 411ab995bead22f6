"""A table of moves to a schedule, a plan or a log.

Start at `schedule_from_sheets` in `read.py`. `clock.py` turns a log's dates and times of day into seconds.
"""
