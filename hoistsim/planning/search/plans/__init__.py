"""The searches for a plan, one to a file, and `planner`, which shares the time among them."""
