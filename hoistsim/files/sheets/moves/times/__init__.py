"""A log's dates and times as seconds from time 0. Start at `times_of` in `read.py`.

kinds.py      whether the cells hold durations or stamps, which stamps.py and numbers.py read
dates.py      which of day and month comes first
sequence.py   which stamp follows which, by the order of the rows
midnight.py   the day of each stamp
daylight.py   its offset from UTC
zero.py       time 0
"""
