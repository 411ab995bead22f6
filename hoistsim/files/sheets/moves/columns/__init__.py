"""Finds a log's table, and which of its columns holds what. Start at `layout_of` in `layout.py`."""
