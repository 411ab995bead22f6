"""The general form of `solver.problem`.

Start at `cycle_form.py` or `plan_form.py`; both write into a `Draft`.
"""
