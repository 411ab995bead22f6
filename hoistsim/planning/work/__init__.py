"""The moves to be made and the ways to make each, and what a search's answer is turned into."""
