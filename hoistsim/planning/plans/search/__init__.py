"""The searches for a plan. `planner.py` shares the time among them."""
