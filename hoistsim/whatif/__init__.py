"""What-if questions, each a batch of solves or replays."""
