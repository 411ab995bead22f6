"""What is to be done: parts, moves, and the tanks and hoists that each may use."""
