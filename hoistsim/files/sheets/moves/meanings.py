"""What the user can say that a column of a schedule, a plan or a log is."""

MEANINGS: dict[str, str] = {
    **{role: role for role in ("start", "end", "duration", "date", "time", "event", "station", "in", "out")},
    **{role: role for role in ("load", "part", "from", "to", "hoist", "step", "hold", "soaked")},
    **{role: role for role in ("cycle_time", "milliseconds")},
    "other": "ignore",
}
"""Each role, with the word for it."""
