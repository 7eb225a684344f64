"""The `partwise` command."""

import importlib
import io
import os
import sys
from typing import Annotated

import typer

from partwise.commands.address import LOOPBACK, resolve
from partwise.commands.dashboard import serve
from partwise.errors import PartwiseError
from partwise.version import __version__

COMMANDS = (
    "read",
    "assemble",
    "fetch",
    "check",
    "forecast",
    "fan",
    "group",
    "backtest",
    "report",
    "freeze",
    "score",
    "revision",
    "workspaces",
)
BAD_INPUT = 2


def _dashboard(
    context: typer.Context,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Default: the first free from 8501.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open one.")] = False,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Any but loopback is open to its network.")
    ] = LOOPBACK,
    public_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A name to answer to, such as a proxy's. Repeatable."),
    ] = None,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Forecasts in which the parts add up. Without a command, start the dashboard."""
    if version:
        print(f"partwise {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        serve(resolve(host, public_host or ()), port, open_browser=not no_browser)


def _application(arguments: list[str]) -> typer.Typer:
    application = typer.Typer(
        add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    application.callback(invoke_without_command=True)(_dashboard)
    # A command's libraries take a second to load, so load only those that may be needed.
    starts_dashboard = "--help" not in arguments and all(a.startswith("-") for a in arguments[:1])
    named = [name for name in COMMANDS if name in arguments]
    for name in named or (() if starts_dashboard else COMMANDS):
        module = importlib.import_module(f"partwise.commands.{name}")
        application.command(name)(getattr(module, name))
    return application


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        _application(arguments)(arguments, prog_name="partwise")
    except PartwiseError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except BrokenPipeError:
        # The reader has seen enough, as `head` does. Python would complain on its last flush.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
