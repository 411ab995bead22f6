"""Each shape of log to moves. `entries.py` reads what the rows of all three have in common."""
