"""From the board to a result that has been replayed, and claims only what was proved."""
