"""The facts as plain arcs, for moves that keep the order which they have in some timetable.

Start at `arcs.py`.
"""
