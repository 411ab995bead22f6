"""Serves the workbench on this computer alone, and to its own page alone."""

import json
import logging
import socket
from collections.abc import Iterator
from pathlib import Path
from types import TracebackType
from typing import Any

from flask import Flask, Response, abort, request
from werkzeug.exceptions import HTTPException
from werkzeug.serving import make_server

from hoistsim.files.scenarios import scenario_files
from hoistsim.files.sheets.tables.reading import MEANINGS
from hoistsim.model import limits
from hoistsim.model.errors import HoistsimError
from hoistsim.model.line import Line
from hoistsim.model.options import option
from hoistsim.report import page as report
from hoistsim.workbench import actions
from hoistsim.workbench.tables import COLUMNS, tables_of

_HOST, _USUAL_PORT = "127.0.0.1", 8765
_FOLDER = Path(__file__).parent
_SCRIPTS = [
    *(report.FOLDER / name for name in report.SCRIPTS),
    *(
        _FOLDER / "static" / name
        for name in ("grid.js", "results.js", "opening.js", "checking.js", "orders.js", "workbench.js")
    ),
]
_STYLES = [report.FOLDER / "report.css", _FOLDER / "static" / "workbench.css"]
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
# What a request of the wrong shape runs into.
_MALFORMED = (KeyError, TypeError, ValueError, AttributeError, IndexError)


class Workbench:
    def __init__(self, line: Line | None, port: int | None) -> None:
        self._searches = actions.Searches()
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        with _listen(port) as listening:
            port = listening.getsockname()[1]
            self._server = make_server(
                _HOST, port, _app(line, port, self._searches), threaded=True, fd=listening.fileno()
            )
        self.address = f"http://{_HOST}:{port}/"

    def serve(self) -> None:
        self._server.serve_forever()

    def shut_down(self) -> None:
        """From another thread."""
        self._server.shutdown()

    def __enter__(self) -> "Workbench":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._searches.stop_all()
        self._server.server_close()


def _listen(port: int | None) -> socket.socket:
    """The browser keeps the edits by address, so the port is the same each time if it can be."""
    try:
        return socket.create_server((_HOST, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        raise HoistsimError(
            f"cannot listen on port {port}: {error.strerror}; choose another with {option('port')}"
        ) from None


def _app(line: Line | None, port: int, searches: actions.Searches) -> Flask:
    app = Flask(__name__, static_folder=None)
    # Two files in base64, and the tables.
    app.config["MAX_CONTENT_LENGTH"] = 3 * limits.FILE_BYTES
    hosts = {name + f":{port}" * (port != 80) for name in (_HOST, "localhost")}
    start = {
        "given": line and tables_of(line),
        "columns": COLUMNS,
        "meanings": list(MEANINGS.values()),
        "fileBytes": limits.FILE_BYTES,
    }

    @app.before_request
    def refuse_other_sites() -> None:
        host = request.headers.get("Host")
        if host not in hosts or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403, "the workbench answers only its own page")

    @app.after_request
    def confine(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.errorhandler(HTTPException)
    def refusal(error: HTTPException) -> tuple[dict[str, Any], int]:
        return actions.failure(HoistsimError(error.description), {}), error.code or 500

    @app.get("/")
    def page() -> str:
        return (
            report.templates(_FOLDER)
            .get_template("workbench.html")
            .render(start=start, scenarios=scenario_files())
        )

    @app.get("/workbench.<any(js, css):kind>")
    def asset(kind: str) -> Response:
        text = "\n".join(path.read_text(encoding="utf-8") for path in (_SCRIPTS if kind == "js" else _STYLES))
        return Response(
            '"use strict";\n' * (kind == "js") + text,
            mimetype="text/javascript" if kind == "js" else "text/css",
        )

    @app.post("/<any(open, check, stop, save):action>")
    def answer(action: str) -> Response | dict[str, Any]:
        asked = request.get_json()
        try:
            if action == "save":
                return Response(searches.download(asked), mimetype="application/octet-stream")
            if action != "open":
                searches.stop_earlier(asked)
            return (
                actions.open_line(asked)
                if action == "open"
                else actions.check(asked)
                if action == "check"
                else {}
            )
        except HoistsimError as error:
            return actions.failure(error, asked)
        except _MALFORMED as error:
            abort(400, f"the request could not be read ({type(error).__name__}: {error})")

    @app.post("/search")
    def search() -> Response:
        return Response(
            (json.dumps(message) + "\n" for message in _messages(searches, request.get_json())),
            mimetype="application/x-ndjson",
        )

    return app


def _messages(searches: actions.Searches, asked: actions.Asked) -> Iterator[dict[str, Any]]:
    try:
        yield from searches.search(asked)
    except HoistsimError as error:
        yield actions.failure(error, asked)
    except Exception as error:  # The answer has begun, so there is no other way to say it.
        yield actions.failure(HoistsimError(f"the search failed ({type(error).__name__}: {error})"), {})
