"""Lines, schedules, plans and orders in CSV, TSV and workbooks."""
