"""What the commands share."""

import dataclasses
import sys
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path

from carpdesk.errors import UserError
from carpdesk.project.corrections import untold
from carpdesk.project.examples import examples, open_example
from carpdesk.project.hints import with_hints
from carpdesk.project.store import SUFFIX, Project
from carpdesk.project.units import render
from carpdesk.reports.setting_values import as_text
from carpdesk.reports.settings import BaseSettings, Spec, specs


def open_project(text: str) -> Project:
    """The project at a path, with or without its suffix, or the example of that name."""
    for path in (Path(text), Path(text + SUFFIX)):
        if path.is_file():
            return Project.open(path)
    if text in examples():
        return open_example(text)
    raise UserError(
        f'There is no project "{text}". Name a {SUFFIX} file, or an example: {", ".join(examples())}.'
    )


def tell_of_corrections(project: Project) -> None:
    """For a command that gives answers. Standard output is left to them."""
    for text in untold(project):
        print(textwrap.fill(with_hints(text), 100, break_on_hyphens=False), file=sys.stderr)


def assignments(pairs: Sequence[str]) -> dict[str, str]:
    """The values of ``--set``, by key."""
    for pair in pairs:
        if "=" not in pair:
            raise UserError(f'--set takes KEY=VALUE, not "{pair}". Add --help to see the keys.')
    return {name.strip(): value for name, value in (pair.split("=", 1) for pair in pairs)}


def idle_warnings(settings: BaseSettings, given: Iterable[str]) -> list[str]:
    """A warning for each of these settings that was given and has no effect."""
    known = specs(type(settings))
    return [
        f"The setting {name} has no effect with the other settings."
        for name in given
        if name in known and not known[name].applies(settings)
    ]


def help_entry(name: str, text: str) -> str:
    return textwrap.fill(text, 110, initial_indent=f"  {name:21} ", subsequent_indent=" " * 24)


def settings_help(settings_type: type[BaseSettings]) -> str:
    return "\n".join(help_entry(name, _setting_help(spec)) for name, spec in specs(settings_type).items())


def _setting_help(spec: Spec) -> str:
    if issubclass(spec.kind, BaseSettings):
        keys = ",".join(f"{name}=…" for name in specs(spec.kind))
        return f'{spec.label}. {spec.help} Write "{keys}", with a semicolon between items.'
    plain = dataclasses.replace(spec, percent=False, choices=None)
    facts = (
        spec.quantity.metric,
        spec.allowed(),
        f"default {as_text(plain, spec.default, 'metric') or 'empty'}",
    )
    return render(f"{spec.label}. {spec.help} ({'; '.join(filter(None, facts))})", "metric")
