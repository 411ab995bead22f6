"""A simulated line that takes tasks as a PLC would, and keeps a PLC's interlocks.

    line = SimulatedLine(load_line("three-tanks"), Noise(jitter=Fraction(2)), seed=1)   # line.py
    line.send(1, "Load")                         # optional: ahead to its next pick-up
    line.give(1, Task("A-1", "A", "Load", "T1"))  # raises Refused, with the reason
    line.advance(60)                             # to any time, in seconds
    line.events_after(0)                         # Event(number, time, kind, what, task), from number 1
    line.hoists, line.tanks, line.now, line.log  # HoistView and TankView are in records.py
    line.stop("T2"); line.resume("T2")           # a station by name, or a hoist by number

A hoist has one task at a time. A task that can never be made is refused. Any other waits until its interlocks
let it go, and `HoistView.waits_for` says why; until then it can be withdrawn. A load that the line does not
hold is new, and must be taken from where its route starts; `put` sets one into a tank. The line does not
watch soaks, which are the controller's job. Hoists without a load step aside by themselves.

- `records.py`  what goes in and comes out
- `stock.py`    the loads, and the interlocks of tanks, shuttles, loading places and carriers
- `refusals.py` the tasks that can never be made
- `hoist.py`    one hoist's trip, task, phase and position
- `rail.py`     the interlock between hoists
- `delays.py`   seeded noise
- `line.py`     `SimulatedLine`, which runs these on SimPy's clock
"""
