"""A replay in which nothing is quite on time. Start at `rehearsal.py`.

No rule of the line is stated here. A calm run notes what each move had to wait for, `dispatch.py` starts the
moves late but behind those waits, and a plant judges the outcome like any plan.
"""
