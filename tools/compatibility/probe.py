"""What the ``carpdesk`` on the path offers, printed as JSON. Every release runs this too.

A fact has a subject, a name and a value: None if it need only exist, a setting's limits, or a list of values.
"""

import contextlib
import csv
import datetime
import importlib
import io
import json
import math
import pkgutil
import shlex
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest import mock

import numpy as np
import pandas  # noqa: F401  # Loaded before the date is fixed: its compiled parts need the real class.
from carpdesk.analyses.settings import BaseSettings, specs

from carpdesk import cli
from carpdesk.analyses import catalogue
from carpdesk.analyses.setting_values import saved_settings, setting_name, to_values
from carpdesk.project.examples import examples, open_example
from carpdesk.project.schema import TABLES
from carpdesk.project.store import Project

Named = Iterator[tuple[str, Any]]
Subjects = Iterator[tuple[str, Named]]

_DATE = datetime.date
_LAYER_DATA = ("x", "y", "lower", "upper", "height", "base", "quantiles", "value", "values", "region")


class _AnyDate(type):
    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, _DATE)


class _FixedDate(_DATE, metaclass=_AnyDate):
    """Verdicts and first years depend on the day, and a release's answers are kept from one to the next."""

    @classmethod
    def today(cls) -> Any:
        return _DATE(2026, 12, 21)


def _values(name: str, value: Any) -> Named:
    """A JSON value as flat lists: a list of objects gives one for each key."""
    items = list(value) if isinstance(value, list | tuple) else [value]
    if items and all(isinstance(item, dict) for item in items):
        yield name, None
        for key in items[0]:
            column = [item.get(key) for item in items]
            yield from _values(f"{name}.{key}", column[0] if len(column) == 1 else column)
    else:
        yield name, items


def _settings(settings_type: type, inside: str = "") -> Named:
    for key, spec in specs(settings_type).items():
        name = inside + key
        lower = max((v for v in (spec.minimum, spec.above) if v is not None), default=-math.inf)
        upper = min((v for v in (spec.maximum, spec.below) if v is not None), default=math.inf)
        yield name, {"from": lower, "to": upper}
        for choice in (*(spec.choices or ()), *(["(empty)"] if spec.optional else [])):
            yield f"{name}={choice}", None
        if issubclass(spec.kind, BaseSettings):
            yield from _settings(spec.kind, f"{name}.")
        else:
            yield from _values(f"{name}: default", getattr(settings_type, key))


def _flags(command: str) -> Named:
    parser = cli._parser(command)
    importlib.import_module(f"carpdesk.cli.{command.replace('-', '_')}_command").add_arguments(parser)
    positional = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        for flag in action.option_strings or [f"argument {positional.index(action) + 1}"]:
            yield flag, None
            for choice in action.choices or ():
                yield f"{flag}={choice}", None
            if not action.required:
                yield f"{flag}: leaving it out", None


def declared() -> Subjects:
    """Analyses, settings, flags, examples and the columns of a project's tables."""
    yield "analyses", ((name, None) for name in catalogue.all_analyses())
    for name, analysis in catalogue.all_analyses().items():
        yield f"settings of {name}", _settings(analysis.settings_type)
    yield "settings of a contract", _settings(pkgutil.resolve_name("carpdesk.analyses.quotas.terms:Terms"))
    for command in ("window", *cli._COMMANDS):
        yield f"flags of {command}", _flags(command)
    yield "examples", ((name, None) for name in examples())
    for name, table in TABLES.items():
        yield f"table {name}", ((column, None) for column in table.columns)


def importable(names: list[str]) -> Subjects:
    """griffe reads the source, so it takes a name imported only for type checking, or in vain, as kept."""

    def found() -> Named:
        for name in names:
            with contextlib.suppress(ImportError, AttributeError):
                pkgutil.resolve_name(name)
                yield name, None

    yield "import", found()


def _run(command: str) -> tuple[int, str]:
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):
        return cli.main(shlex.split(command)), out.getvalue()


def make_projects(folder: str, recipes: dict[str, dict[str, Any]]) -> Subjects:
    """Those of projects.toml, and "defaults", in which every analysis is saved with its defaults."""
    shutil.rmtree(folder, ignore_errors=True)
    Path(folder).mkdir()
    with contextlib.chdir(folder):
        for name, recipe in recipes.items():
            with open_example(recipe["example"]) if "example" in recipe else Project.create() as project:
                with project.edit(None) as edit:
                    for table in (table for table in TABLES if table in recipe):
                        stock = {"lake": "Heron"} | ({} if table == "lakes" else {"species": "common carp"})
                        for row in recipe[table]:
                            for _ in range(row.pop("times", 1)):
                                edit.add(table, stock | row)
                project.save_copy(Path(f"{name}.carpdesk"))
            for command in recipe.get("commands", ()):
                if _run(command)[0]:
                    raise SystemExit(f"projects.toml: a release refuses {command}")
        with Project.create(Path("defaults.carpdesk")) as project:
            for name in catalogue.all_analyses():
                project.save_setting(setting_name(name), {})
    yield from ()


def saved_choices(folder: str) -> Subjects:
    """A project does not store a choice that equals its default, so this shows a default that has moved."""
    with Project.open(Path(folder, "defaults.carpdesk")) as project:
        data = project.snapshot()
    for name, analysis in catalogue.all_analyses().items():
        values = to_values(saved_settings(data, name, analysis.settings_type))
        yield (
            f"saved choices of {name}",
            ((key, [json.dumps(value, separators=(",", ":"))]) for key, value in values.items()),
        )


def _figures(report: Any) -> Named:
    """``plots.trajectory.0.y`` is ``report.figure("trajectory").layers[0].y``."""
    for figure in report.figures:
        yield f"plots.{figure.name}", None
        for at, layer in enumerate(figure.layers):
            yield f"plots.{figure.name}.{at}", None
            for name in _LAYER_DATA:
                if (data := getattr(layer, name, None)) is not None:
                    numbers = np.asarray(data, dtype=float).ravel().tolist()
                    yield (
                        f"plots.{figure.name}.{at}.{name}",
                        [v if math.isfinite(v) else None for v in numbers],
                    )


def _analysis(command: str) -> Named:
    reports, run = [], catalogue.Analysis.run

    def keeping(*arguments: Any, **options: Any) -> Any:
        reports.append(run(*arguments, **options))
        return reports[-1]

    with mock.patch.object(catalogue.Analysis, "run", keeping):
        code, text = _run(f"{command} --json")
    yield "exit", code
    if code:
        return
    document = json.loads(text)
    # JSON does not show the columns of a table with no rows.
    for table in reports[-1].tables:
        document["tables"][table.name] = document["tables"][table.name] or {c.name: [] for c in table.columns}
    for key, value in document.items():
        if key == "version" or value is None:
            yield key, None
        else:
            yield from _values(key, value)
    yield from _figures(reports[-1])


def _other(command: str) -> Named:
    code, text = _run(command)
    yield "exit", code
    if command.startswith("export ") and text.count("\n") > 1:
        yield from _values("csv", list(csv.DictReader(io.StringIO(text))))


def printed(folder: str, script: list[str]) -> Subjects:
    """Each command's exit code, and its JSON and plots, or its CSV. They run on copies of the projects."""
    with TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for project in Path(folder).glob("*.carpdesk"):
            if project.stem in " ".join(script):
                shutil.copy(project, scratch)
        for line in script:
            command = line.removeprefix("! ")
            yield line, _analysis(command) if command.startswith("run ") else _other(command)


if __name__ == "__main__":
    jobs = (globals()[job](*arguments) for job, *arguments in json.load(sys.stdin))
    with mock.patch.object(datetime, "date", _FixedDate):
        print(json.dumps([{subject: dict(facts) for subject, facts in job} for job in jobs]))
