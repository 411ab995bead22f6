"""The rules of the line, one to a file. Each yields plain `facts`, and knows of no method.

`book.py` lists the rules, and answers questions on their facts with the margin added.
"""
