"""Reading and writing lines and schedules."""
