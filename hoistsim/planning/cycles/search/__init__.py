"""The searches for a cycle. `planner.py` shares the time among them."""
