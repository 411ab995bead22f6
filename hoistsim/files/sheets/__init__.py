"""Lines and schedules in CSV, TSV and .xlsx."""
