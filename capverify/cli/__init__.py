"""The command line: one thin module per command, each with a function named `command`.

Command modules import the function they wrap only when they run, which keeps `--help` quick.
"""

import atexit
import gc
import io
import json
import os
import sys
import warnings
from importlib import import_module

import click

from capverify._version import __version__
from capverify.cli._common import Exit
from capverify.cli._declare import Group, as_command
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


_HELP = """Prove how little spectrum a radio network needs.

Exit codes: 0 settled, 1 false, 2 bad input or usage, 3 undecided.
"""
_INTERRUPTED = 130


def _program(arguments: list[str]) -> click.Command:
    """The command that is asked for, or all if none is."""
    program = Group(help=_HELP, context_settings={"help_option_names": ["-h", "--help"]})
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        command = import_module(f"capverify.cli.{name}").command
        program.add_command(command if isinstance(command, Group) else as_command(name, command))
    message = "capverify %(version)s"
    return click.version_option(__version__, message=message, help="Print the version.")(program)


def _print_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"note: {message}", file=sys.stderr)


def _machine_fault(error: OSError | MemoryError) -> str:
    if isinstance(error, MemoryError):
        return "the machine has run out of memory."
    return f"{error.filename or 'the machine refused'}: {error.strerror or error}."


def _own_the_process() -> None:
    """Settings that shorten start-up, and that a library could not make for its host."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start idle threads that spin
    gc.set_threshold(20_000)  # Importing makes many objects and no garbage.
    atexit.register(gc.freeze)  # spares a last sweep over every object


def main(arguments: list[str] | None = None) -> None:
    """Run one command, and exit with its code."""
    if arguments is None:
        arguments = sys.argv[1:]
        _own_the_process()
    if isinstance(sys.stdout, io.TextIOWrapper):  # a cell's name may not fit the encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", Notice)
        warnings.showwarning = _print_warning
        try:
            sys.exit(_program(arguments).main(arguments, "capverify", standalone_mode=False))
        except InputError as error:
            print(message := str(error), file=sys.stderr)
        except (OSError, MemoryError) as error:  # Uncaught, its exit code would mean "false".
            print(message := _machine_fault(error), file=sys.stderr)
        except click.UsageError as error:
            error.show()
            message = error.format_message()
        except (click.Abort, KeyboardInterrupt):
            sys.exit(_INTERRUPTED)
    if "--json" in arguments:
        print(json.dumps({"error": message}))
    sys.exit(Exit.BAD_INPUT)
