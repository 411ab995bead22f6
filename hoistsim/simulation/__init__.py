"""The replay: an independent witness that imports nothing from planning or the solver.

Start at `verify` in `replay.py`. It is the one place that tells a cycle from a plan: from there on, each has
its own `Setup`, `Program`, `Plant` and `Verdict` (`Replay` in `replay.py`, `Audit` in `audit.py`).

Each room imports only those above it:

- `timetable/`  the moves on a clock of ticks, the records of parts and moves made, and what a log leaves open
- `faults/`     violations and their words, and what each move had to wait for
- `rules/`      the rules of the line, a file each
- `line/`       the SimPy plant, whose hoists make the moves and call on the rules
- `findings/`   figures, tables and paths, read off a plant that has run
- `noise/`      the same moves with delays, for `stress`
- `floor/`      a line that takes tasks as a PLC would, for `simulate` and `emulate`
"""
