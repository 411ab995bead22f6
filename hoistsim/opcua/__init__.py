"""The OPC UA adapter. `commands.py` has its two ends, and `tags.py` what passes between them.

The line's end is `plc.py`, with its `program.py` and `memory.py`, which `server.py` serves.
At the controller's end, `supervisor.py` reads a `snapshot.py` through `link.py`. `follower.py` holds that
against `journal.py`, `order_file.py` adds loads, `dispatch.py` gives tasks, and `page.py` shows a `sight.py`.
Only `server.py` and `link.py` import asyncua.
"""
