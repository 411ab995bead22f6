"""Puts jobs one by one into a fixed timetable, each to end as early as it can."""
