"""The emulated PLC's retentive memory: a file of all its inputs, from which the program is run again."""

import hashlib
import json
import os
from pathlib import Path
from typing import NamedTuple

from hoistsim.files.disk import PathLike, write_atomically
from hoistsim.files.line_document import line_to_toml
from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.orders import Order
from hoistsim.opcua.tags import Values


class Scan(NamedTuple):
    """At `milliseconds` on the line's clock, which was `wall` on the real one. A boot has no `changes`."""

    milliseconds: int
    wall: float
    speed: float
    changes: Values | None


class Memory:
    """Without a path it keeps nothing."""

    def __init__(self, path: PathLike | None, line: Line, loads: list[Order]) -> None:
        self._path = None if path is None else Path(path)
        beginning = line_to_toml(line) + repr(loads)
        self._heading = json.dumps({"emulator": 1, "began": hashlib.sha256(beginning.encode()).hexdigest()})

    def recall(self) -> list[Scan]:
        """A last row that a kill cut short was never shown to anyone, and is taken out."""
        if self._path is None:
            return []
        try:
            text = self._path.read_text(encoding="utf-8") if self._path.exists() else ""
            heading, *rows, _ = (text or self._heading + "\n").split("\n")
            scans = [Scan(*json.loads(row)) for row in rows]
        except (OSError, ValueError, TypeError):
            heading = ""
        if heading != self._heading:
            raise InputError(
                f"{self._path}: it is not the state of this line and these loads; name another file"
            )
        write_atomically(self._path, "\n".join([heading, *rows, ""]))
        return scans

    def keep(self, scan: Scan) -> None:
        if self._path is not None:
            with self._path.open("a", encoding="utf-8") as file:
                file.write(json.dumps(scan) + "\n")
                file.flush()
                os.fsync(file.fileno())
