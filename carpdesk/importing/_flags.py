"""The command-line options that give an answer."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from carpdesk.importing.choices import LEAVE_OUT, Assumption

_MOST_ANSWERS = 4
_SWITCHES = {
    "dayfirst": ("--monthfirst", "--dayfirst"),
    "fill_down": ("--no-fill-down", "--fill-down"),
    "removed": ("--released", "--removed"),
}


def _quoted(text: str) -> str:
    """Double quotes serve in every shell, except around a dollar sign or another quote."""
    if re.fullmatch(r"[\w=./-]+", text):
        return text
    return "'{}'".format(text.replace("'", "'\"'\"'")) if re.search(r'[$"`]', text) else f'"{text}"'


def arguments_for(changes: Mapping[str, Any]) -> Iterator[str]:
    """``changes`` are fields of Choices. Those for single sheets come last, since ``--on`` has no end."""
    for name, value in sorted(changes.items(), key=lambda item: item[0] == "by_sheet"):
        if name in _SWITCHES:
            yield _SWITCHES[name][value]
        elif name == "sheets":
            yield from (word for sheet in value for word in ("--sheet", sheet))
        elif not isinstance(value, Mapping):
            yield from (f"--{name.replace('_', '-')}", str(value))
        else:
            yield from (word for key, it in value.items() for word in _for_one(name, key, it))


def _for_one(name: str, key: str, value: Any) -> list[str]:
    if name == "by_sheet":
        return ["--on", key, *arguments_for(value)]
    if name == "words":
        said = (
            ("--leave-out", f"{key}={word}") if meaning == LEAVE_OUT else ("--means", key, word, meaning)
            for word, meaning in value.items()
        )
        return [word for words in said for word in words]
    if name == "columns":
        return ["--map", f"{value}={key}"]
    return [{"units": "--unit", "aliases": "--alias"}[name], f"{key}={value}"]


def flags_for(assumption: Assumption) -> str:
    """The options that would change an assumption."""
    answers = [" ".join(map(_quoted, arguments_for(o.changes))) for o in assumption.offers[:_MOST_ANSWERS]]
    return ", or ".join(answers) or assumption.flag
