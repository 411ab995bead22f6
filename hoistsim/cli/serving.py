"""`app`."""

import webbrowser
from contextlib import suppress
from threading import Thread
from typing import Annotated

import typer

from hoistsim.cli import output
from hoistsim.cli.options import Inputs
from hoistsim.model.options import options_as


def app(
    inputs: Inputs,
    line_name: Annotated[
        str | None, typer.Argument(metavar="LINE", help="A file or a bundled scenario to start with.")
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, metavar="N", help="By default 8765, or else any that is free."),
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> int:
    """Open the workbench in the browser: open a sheet, change the line, see the answer."""
    line = None if line_name is None else inputs.line(line_name)
    from hoistsim.workbench.server import Workbench

    with Workbench(line, port) as workbench, options_as("words"), suppress(KeyboardInterrupt):
        print(f"The workbench is at {workbench.address} (Ctrl-C stops it)", flush=True)
        if not no_browser:
            # A browser that runs in the terminal would keep the server from starting.
            Thread(target=webbrowser.open, args=(workbench.address,), daemon=True).start()
        workbench.serve()
    output.say("Stopped.")
    return 0
