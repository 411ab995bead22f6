"""A table to a list of orders. Start at `orders_from_sheets` in `read.py`."""
