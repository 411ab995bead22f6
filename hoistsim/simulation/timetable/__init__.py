"""What the replay works on. Start at `program.py`.

A `Slot` is a move as the timetable lists it. A `Carry` (`records.py`) is one making of it, with one `Piece`:
a cycle makes each slot many times. `programs.py` holds what the rules do differently in a cycle and a plan.
"""
