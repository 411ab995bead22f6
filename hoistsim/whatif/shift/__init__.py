"""`simulate`: a controller runs a simulated line through a shift.

- `breakdowns.py`  what stops, and when
- `tasking.py`     from a controller's moves to the hoists' tasks
- `driving.py`     one shift, event by event
- `judging.py`     its figures, from the replay of the line's own log
- `simulate.py`    the question and its answer
"""
