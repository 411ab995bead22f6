"""From the best plan found to a result that has been replayed, and claims only what was proved."""
