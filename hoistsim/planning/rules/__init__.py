"""The rules of the line, as arcs and disjunctions."""
