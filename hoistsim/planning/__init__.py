"""From a line to the solver and back. Each room imports only from those before it:

workshop.py   the line on its clock
rules/        each rule of the line, once, as facts
work/         the moves to be made, and the ways to make each
encode/       the facts in the form that each method needs
bounds/       what no schedule can beat, from the same facts
insertion/    plans made load by load
cycles/       the searches for a cycle, and their answer
plans/        the searches for a plan, and their answer

`solve.py` and `plan.py` are the doors, and import the rooms only when they are asked to search.
"""
