"""The command line. Commands import what they draw with only when they run."""
