"""What no schedule can beat. A bound stays true if it passes over a fact, so these refuse none."""
