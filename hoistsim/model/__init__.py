"""The line, the schedule and the travel times that follow from them."""
