"""What is read off a plant that has run. Start at `verdict.py`, which offers the rest to the user.

`figures.py` needs only the plant's totals. `trace.py` lists every event and soak,
and `paths.py` draws the hoists.
"""
