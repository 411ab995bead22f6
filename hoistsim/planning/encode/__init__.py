"""The rules' facts in the form that each method needs. Each refuses a kind of fact that it does not know.

general/         arcs, disjunctions and choices, where the order of moves is open
fixed_order/     plain arcs, where the order is given
spare_time.py    those arcs, with wishes for the soaks
insertion.py     the tables of the compiled insertion
tree.py          the shop of the tank-by-tank search
"""
