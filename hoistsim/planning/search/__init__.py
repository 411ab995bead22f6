"""One file for each way to look for a schedule, and the one that shares the time among them."""
