"""A table of moves to a schedule, a plan or a log.

Start at `schedule_from_sheets` in `read.py`. A plan or a log passes through these in turn:

    columns/   its header, its shape, and which column holds what
    times/     its dates and times as seconds from time 0
    shapes/    rows of moves, of pick-ups and put-downs, or of stays, to moves
"""
