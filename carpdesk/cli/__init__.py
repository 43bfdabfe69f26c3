"""The command line. Each command is a module with ``add_arguments(parser)`` and ``run(args)``."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from carpdesk import __version__
from carpdesk.cli._console import LOOK_ALIKES
from carpdesk.errors import UserError
from carpdesk.project.units import render

_COMMANDS = {
    "import": "read a spreadsheet into a project, creating the project if need be",
    "export": "print a table of a project as CSV",
    "run": "run an analysis; carpdesk run --help lists them",
    "contract": "save a quota as a contract; change, delete or list contracts",
    "rename-lake": "rename a lake, or merge it into another",
    "chain": "join connected lakes into one stock, or take them out again",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the program and return its exit code: 2 for a user's mistake, 1 for a fault of its own."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=LOOK_ALIKES)
    name = arguments.pop(0) if arguments and arguments[0] in _COMMANDS else "window"
    args = argparse.Namespace()
    try:
        command = importlib.import_module(f"carpdesk.cli.{name.replace('-', '_')}_command")
        parser = _parser(name)
        command.add_arguments(parser)
        args = parser.parse_intermixed_args(arguments)
        command.run(args)
    except UserError as error:
        print(f"carpdesk: {render(str(error), getattr(args, 'units', None) or 'metric')}", file=sys.stderr)
        return 2
    except SystemExit as stop:
        if isinstance(stop.code, str):
            print(f"carpdesk: {stop.code}", file=sys.stderr)
            return 1
        return stop.code or 0
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as head, has had enough. Python would complain again when it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except BaseException as error:
        from carpdesk.project.fault_log import log_fault

        print(f"carpdesk: {log_fault(error)}", file=sys.stderr)
        return 1
    return 0


def _parser(name: str) -> argparse.ArgumentParser:
    raw = argparse.RawDescriptionHelpFormatter
    if name in _COMMANDS:
        return argparse.ArgumentParser(
            f"carpdesk {name}", description=_COMMANDS[name], formatter_class=raw, add_help=name != "run"
        )
    commands = "\n".join(f"  carpdesk {command:12} {text}" for command, text in _COMMANDS.items())
    parser = argparse.ArgumentParser(
        "carpdesk",
        description="Open the CarpDesk window.",
        epilog=f"commands:\n{commands}",
        formatter_class=raw,
    )
    parser.add_argument("--version", action="version", version=f"CarpDesk {__version__}")
    return parser
