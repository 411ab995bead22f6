"""The rules of the line, one to a file.

Each writes its arcs and disjunctions into a `Draft`, where the order of moves is open, and the same
offsets as plain arcs into a `Kept`, where the order is given.
"""
