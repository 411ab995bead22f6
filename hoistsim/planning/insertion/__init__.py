"""Plans that are made by putting one load after another into the line. Start at `insertions.py`."""
