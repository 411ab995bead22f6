"""The line in SimPy. Start at `plant.py`: `_lift` and `_set_down` show every rule that a move meets.

`cyclic.py` drives the hoists round a schedule, and `finite.py` through a list of moves.
`setups.py` builds and runs the one or the other.
"""
