"""`steps`: everything that each hoist does, for the PLC. In seconds and the line's unit of length.

`duties.py` reads what the timetable fixes, and the spells in which a hoist is free. `sharing.py` takes a
rail's hoists in turn, and gives each a `corridor.py` between its neighbours. `routing.py` finds a way
through that, or else `creeping.py` does. `rows.py` writes the steps down, and `table.py` is the entry.
All of them speak of `motion.py`.
"""
