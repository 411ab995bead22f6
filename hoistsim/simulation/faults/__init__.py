"""What the rules report. Start at `inspector.py`, which has a method and a sentence for each fault.

`violations.py` groups the repeats of a fault. `waits.py` is the other side of a rule: what a move would have
had to wait for, had things run late.
"""
