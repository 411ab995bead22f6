"""The read-only page: the line as it stands, what to hang next, and the alarms."""

import logging
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Thread

from flask import Flask, Response, abort, request
from werkzeug.serving import make_server

from hoistsim.model.errors import HoistsimError
from hoistsim.model.line import Line
from hoistsim.model.options import option
from hoistsim.opcua.sight import Sight, drawing_of
from hoistsim.opcua.tags import CAUTION, HOST
from hoistsim.report import page as report

_FOLDER = Path(__file__).parent
_ASSETS = {
    "js": (
        "text/javascript",
        [report.FOLDER / "trace.js", report.FOLDER / "line.js", _FOLDER / "control.js"],
    ),
    "css": ("text/css", [report.FOLDER / "report.css"]),
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@contextmanager
def page_served(line: Line, port: int, drive: bool, look: Callable[[], Sight]) -> Iterator[str]:
    """Gives the page's address."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    try:
        listening = socket.create_server((HOST, port))
    except OSError as error:
        raise HoistsimError(
            f"cannot listen on port {port}: {error.strerror}; choose another with {option('port')}"
        ) from None
    with listening:
        port = listening.getsockname()[1]
        server = make_server(HOST, port, _app(line, port, drive, look), threaded=True, fd=listening.fileno())
    Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield f"http://{HOST}:{port}/"
    finally:
        server.shutdown()
        server.server_close()


def _app(line: Line, port: int, drive: bool, look: Callable[[], Sight]) -> Flask:
    app = Flask(__name__, static_folder=None)
    hosts = {name + f":{port}" * (port != 80) for name in (HOST, "localhost")}

    @app.before_request
    def refuse_other_sites() -> None:
        if request.headers.get("Host") not in hosts:
            abort(403, "the page answers only on this computer")

    @app.after_request
    def confine(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.get("/")
    def page() -> str:
        sight, template = look(), report.templates(_FOLDER).get_template("control.html")
        return template.render(
            line=line, drive=drive, sight=sight, trace=drawing_of(line, sight), caution=CAUTION
        )

    @app.get("/control.<any(js, css):kind>")
    def asset(kind: str) -> Response:
        mimetype, paths = _ASSETS[kind]
        return Response("\n".join(path.read_text(encoding="utf-8") for path in paths), mimetype=mimetype)

    return app
