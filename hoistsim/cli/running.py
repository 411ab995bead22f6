"""`emulate` and `control`."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import hoistsim
from hoistsim.cli import output
from hoistsim.cli.options import Inputs, LineArgument, Margin
from hoistsim.files.text import ignore

_SECURITY = "Security (with HOISTSIM_OPCUA_USER and HOISTSIM_OPCUA_PASSWORD in the environment)"
Certificate = Annotated[
    Path | None, typer.Option(metavar="FILE", help="This end's certificate.", rich_help_panel=_SECURITY)
]
Key = Annotated[Path | None, typer.Option(metavar="FILE", help="Its private key.", rich_help_panel=_SECURITY)]
Trust = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The other end's certificate.", rich_help_panel=_SECURITY)
]


def emulate(
    inputs: Inputs,
    line_name: LineArgument,
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any that is free.")
    ] = 4840,
    speed: Annotated[str, typer.Option(metavar="X", help="Run the line's clock X times as fast.")] = "1",
    orders: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Begin with its loads that are in a tank.")
    ] = None,
    state: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Keep the PLC's retentive state here, over a restart.")
    ] = None,
    certificate: Certificate = None,
    key: Key = None,
    trust: Trust = None,
) -> int:
    """Serve the simulated line over OPC UA on 127.0.0.1, as its PLC would."""
    line = inputs.line(line_name)
    with suppress(KeyboardInterrupt):
        hoistsim.emulate(
            line,
            port,
            speed,
            orders=inputs.orders(orders) if orders else (),
            state=state,
            certificate=certificate,
            key=key,
            trust=trust,
            on_note=output.say,
        )
    output.say("Stopped.")
    return 0


def control(
    inputs: Inputs,
    line_name: LineArgument,
    orders_file: Annotated[Path, typer.Argument(metavar="ORDERS", help="Rows may be added while it runs.")],
    opcua: Annotated[str, typer.Option(metavar="URL", help="The line, such as opc.tcp://127.0.0.1:4840.")],
    drive: Annotated[bool, typer.Option("--drive", help="Give the tasks; otherwise write nothing.")] = False,
    journal: Annotated[
        Path, typer.Option(metavar="FILE", help="What it carries on from after a restart.")
    ] = Path("hoistsim-journal.sqlite"),
    tags: Annotated[Path | None, typer.Option(metavar="FILE", help="The plant's node ids, as TOML.")] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="Of the page; 0 takes any.")] = 0,
    margin: Margin = "3",
    think: Annotated[str, typer.Option(metavar="S", help="The longest search, on the line's clock.")] = "1",
    until_done: Annotated[bool, typer.Option("--until-done", help="End when no load is left.")] = False,
    certificate: Certificate = None,
    key: Key = None,
    trust: Trust = None,
) -> int:
    """Follow a line over OPC UA and advise, or drive it. This is no safety function."""
    line = inputs.line(line_name)
    with suppress(hoistsim.InputError):  # This only says, once, how the file is read.
        inputs.orders(orders_file)
    with suppress(KeyboardInterrupt):
        hoistsim.control(
            line,
            orders_file,
            opcua,
            drive=drive,
            journal=journal,
            tags=tags,
            port=port,
            margin=margin,
            think=think,
            start=inputs.clock,
            until_done=until_done,
            certificate=certificate,
            key=key,
            trust=trust,
            read_orders=partial(inputs.orders, orders_file, ignore),
            on_note=output.say,
        )
    output.say("Stopped.")
    return 0
