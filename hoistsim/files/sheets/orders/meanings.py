"""What the user can say that a column of an order list is."""

MEANINGS: dict[str, str] = {
    "part": "product",
    **{role: role for role in ("load", "order", "order_line", "count", "pieces", "per_load", "unit")},
    **{role: role for role in ("release", "due", "date", "priority", "status", "min", "max")},
    "station": "at",
    "soaked": "soaked",
    "step": "step",
    "other": "ignore",
}
"""Each role, with the word for it."""
