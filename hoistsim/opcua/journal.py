"""The journal: an SQLite file of all that the controller was told, and of every task before it is given."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from hoistsim.files.disk import PathLike
from hoistsim.model.errors import HoistsimError, InputError
from hoistsim.model.line import Line
from hoistsim.opcua.tags import Task

VERSION = 1
_APPLICATION_ID = int.from_bytes(b"hoiJ")
_SCHEMA = (
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {VERSION}",
    "CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    "CREATE TABLE entries (number INTEGER PRIMARY KEY,"
    " time REAL NOT NULL, kind TEXT NOT NULL, body TEXT NOT NULL)",
    "CREATE TABLE tasks (id INTEGER PRIMARY KEY, hoist INTEGER NOT NULL, body TEXT NOT NULL)",
)


class Entry(NamedTuple):
    """An `order`, an `event`, a `stop` or a `resume`, so many seconds after the journal began."""

    time: float
    kind: str
    body: dict[str, Any]


class Journal:
    """Whatever it is given is on the disk when the call returns. It locks its file until it is closed."""

    def __init__(self, path: PathLike, line: Line) -> None:
        self.path = path
        with self._explained():
            self._database = sqlite3.connect(path, timeout=0, isolation_level=None)
        try:
            self._open(line)
        except HoistsimError:
            self.close()
            raise

    def close(self) -> None:
        self._database.close()

    def fact(self, name: str) -> Any:
        rows = self._run("SELECT value FROM facts WHERE name = ?", name)
        return json.loads(rows[0][0]) if rows else None

    def set_fact(self, name: str, value: object) -> None:
        self._run("REPLACE INTO facts VALUES (?, ?)", name, _text(value))

    def entries(self) -> list[Entry]:
        rows = self._run("SELECT time, kind, body FROM entries ORDER BY number")
        return [Entry(time, kind, json.loads(body)) for time, kind, body in rows]

    def add(self, entry: Entry) -> None:
        self._run("INSERT INTO entries VALUES (NULL, ?, ?, ?)", entry.time, entry.kind, _text(entry.body))

    def add_task(self, hoist: int, task: Task, above: int) -> int:
        """Its id, which no task has had before."""
        number = 1 + max(above, int(self._run("SELECT max(id) FROM tasks")[0][0] or 0))
        self._run("INSERT INTO tasks VALUES (?, ?, ?)", number, hoist, _text(task._asdict()))
        return number

    def task(self, number: int) -> Task | None:
        rows = self._run("SELECT body FROM tasks WHERE id = ?", number)
        return Task(**json.loads(rows[0][0])) if rows else None

    def _open(self, line: Line) -> None:
        # The system frees this lock however the process ends.
        self._run("PRAGMA locking_mode = EXCLUSIVE")
        self._run("PRAGMA synchronous = FULL")
        self._run("BEGIN EXCLUSIVE")
        if not self._run("SELECT name FROM sqlite_master"):
            for statement in _SCHEMA:
                self._run(statement)
            self.set_fact("line", {"name": line.name, "fingerprint": _fingerprint_of(line)})
        self._check(line)
        self._run("COMMIT")

    def _check(self, line: Line) -> None:
        if self._run("PRAGMA application_id")[0][0] != _APPLICATION_ID:
            raise InputError(f"{self.path}: it is a database, but no journal; name another file")
        if (version := self._run("PRAGMA user_version")[0][0]) > VERSION:
            raise InputError(
                f"{self.path}: it is a journal of version {version}, and this release reads "
                f"version {VERSION}; upgrade hoistsim"
            )
        if (own := self.fact("line"))["fingerprint"] != _fingerprint_of(line):
            raise InputError(
                f"{self.path}: it is the journal of another line, {own['name']!r}, whose stations, hoists or "
                "routes differ; use that line, or begin a new journal"
            )

    def _run(self, statement: str, *values: object) -> list[Any]:
        with self._explained():
            return self._database.execute(statement, values).fetchall()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                raise HoistsimError(
                    f"{self.path}: the journal is in use; end the other control first"
                ) from None
            raise HoistsimError(f"{self.path}: cannot be used as a journal: {error}") from None


def _fingerprint_of(line: Line) -> str:
    """Of what the entries rest on. Times and windows may be corrected under a running journal."""
    routes = sorted((part.name, [sorted(step.at) for step in part.route]) for part in line.parts)
    return hashlib.sha256(_text([list(line.station_index), line.hoist_count, routes]).encode()).hexdigest()


def _text(value: object) -> str:
    """Fractions are written exactly, as "7/3"."""
    return json.dumps(value, default=str)
