"""The command line: one thin module per command, each with a function named `command`.

Command modules import the function they wrap only when they run, which keeps `--help` quick.
"""

import atexit
import gc
import io
import json
import sys
import warnings
from importlib import import_module
from typing import Annotated

import typer

from capverify._version import __version__
from capverify.cli._common import Exit
from capverify.errors import InputError, Notice

COMMANDS = (
    "solve",
    "certify",
    "check",
    "instances",
    "bounds",
    "assign",
    "crosscheck",
    "theorems",
    "report",
    "lattice",
    "generate",
    "convert",
    "export",
    "batch",
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"capverify {__version__}")
        raise typer.Exit


def _top(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version)
    ] = False,
) -> None:
    """Prove how little spectrum a radio network needs.

    Exit codes: 0 settled, 1 false, 2 bad input or usage, 3 undecided.
    """


def _print_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"note: {message}", file=sys.stderr)


def main(arguments: list[str] | None = None) -> None:
    """Run one command, and exit with its code."""
    if arguments is None:
        arguments = sys.argv[1:]
        atexit.register(gc.freeze)  # spares a last sweep over Numba's objects, a fifth of a second
    if isinstance(sys.stdout, io.TextIOWrapper):  # a cell's name may not fit the encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_top)
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        command = import_module(f"capverify.cli.{name}").command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    with warnings.catch_warnings():
        warnings.simplefilter("always", Notice)
        warnings.showwarning = _print_warning
        try:
            app(arguments, prog_name="capverify")
        except InputError as error:
            print(error, file=sys.stderr)
            if "--json" in arguments:
                print(json.dumps({"error": str(error)}))
            sys.exit(Exit.BAD_INPUT)
        except SystemExit as stop:
            # Typer has shown the usage error that it was handling when it exited.
            message = getattr(stop.__context__, "format_message", None)
            if message and "--json" in arguments:
                print(json.dumps({"error": message()}))
            raise
