"""What the ``carpdesk`` on the path offers, printed as JSON. The released code runs this too.

Each fact has a name, and a value if it is one that can narrow: a setting's limits, or a JSON value's types.
"""

import contextlib
import importlib
import io
import json
import math
import pkgutil
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

from carpdesk.analyses.settings import BaseSettings, specs

from carpdesk import cli
from carpdesk.analyses import catalogue
from carpdesk.project.examples import examples, open_example
from carpdesk.project.schema import TABLES

Facts = Iterator[tuple[str, Any]]


def _settings(owner: str, settings_type: type) -> Facts:
    for name, spec in specs(settings_type).items():
        lower = max((v for v in (spec.minimum, spec.above) if v is not None), default=-math.inf)
        upper = min((v for v in (spec.maximum, spec.below) if v is not None), default=math.inf)
        yield f"{owner}: setting {name}", {"from": lower, "to": upper}
        if getattr(settings_type, name) is not None:
            yield f"{owner}: setting {name}: a default other than None", None
        for choice in (*(spec.choices or ()), *["(empty)"] * spec.optional):
            yield f"{owner}: setting {name}={choice}", None
        if issubclass(spec.kind, BaseSettings):
            yield from _settings(f"{owner} {name}", spec.kind)


def _flags(command: str) -> Facts:
    parser = cli._parser(command)
    importlib.import_module(f"carpdesk.cli.{command.replace('-', '_')}_command").add_arguments(parser)
    positional = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        for flag in action.option_strings or [f"argument {positional.index(action) + 1}"]:
            yield f"carpdesk {command}: {flag}", None
            for choice in action.choices or ():
                yield f"carpdesk {command}: {flag}={choice}", None
            if not action.required:
                yield f"carpdesk {command}: leaving out {flag}", None


def declared() -> Facts:
    """Analyses, settings, flags, examples and the columns of a project's tables."""
    for name, analysis in catalogue.all_analyses().items():
        yield f"analysis {name}", None
        yield from _settings(name, analysis.settings_type)
    yield from _settings("contract terms", pkgutil.resolve_name("carpdesk.analyses.quotas.terms:Terms"))
    for command in ("window", *cli._COMMANDS):
        yield from _flags(command)
    yield from ((f"example {name}", None) for name in examples())
    for name, table in TABLES.items():
        yield from ((f"table {name}: column {column}", None) for column in table.columns)


def importable(names: list[str]) -> Facts:
    """griffe reads the source, so it takes a name imported only for type checking, or in vain, as kept."""
    for name in names:
        with contextlib.suppress(ImportError, AttributeError):
            pkgutil.resolve_name(name)
            yield name.replace(":", "."), None


def _output(arguments: str) -> str | None:
    """What a command prints, or None if it fails."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        return None if cli.main(shlex.split(arguments)) else printed.getvalue()


def make_projects() -> Facts:
    for name, example in {
        "clear": "clear-lake",
        "lakes": "simulated-lakes",
        "contract": "simulated-lakes",
    }.items():
        with open_example(example) as project:
            project.save_copy(Path(f"{name}.carpdesk"))
    yield "saved", _output("contract save contract --lake Fable --species carp --set first_year=2024")


def _types(values: list[Any]) -> list[str]:
    names = (type(value).__name__ for value in values if value is not None)
    return sorted({"number" if name in ("int", "float") else name for name in names})


def printed(commands: list[str]) -> Facts:
    """Each command that succeeds and, if it runs an analysis, its JSON keys and plots."""
    reports, run = [], catalogue.Analysis.run

    def keeping(*arguments: Any, **options: Any) -> Any:
        reports.append(run(*arguments, **options))
        return reports[-1]

    for command in commands:
        is_analysis = command.startswith("run ")
        with mock.patch.object(catalogue.Analysis, "run", keeping):
            text = _output(command + " --json" * is_analysis)
        if text is None:
            continue
        yield command, None
        if not is_analysis:
            continue
        document = json.loads(text)
        yield from ((f"{command}: {key}", _types([value])) for key, value in document.items())
        yield from ((f"{command}: settings.{key}", None) for key in document.get("settings", ()))
        yield from ((f"{command}: plot {figure.name}", None) for figure in reports[-1].figures)
        # JSON does not show the columns of a table with no rows.
        columns = {table.name: [column.name for column in table.columns] for table in reports[-1].tables}
        for table, rows in document.get("tables", {}).items():
            yield f"{command}: tables.{table}", None
            for key in rows[0] if rows else columns.get(table, ()):
                yield f"{command}: tables.{table}.{key}", _types([row[key] for row in rows])


if __name__ == "__main__":
    jobs = json.load(sys.stdin)
    print(json.dumps({name: value for job, given in jobs.items() for name, value in globals()[job](*given)}))
