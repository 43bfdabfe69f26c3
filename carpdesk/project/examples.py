"""The bundled examples: a folder each, with a CSV file for each table and a description."""

import csv
from dataclasses import dataclass

from carpdesk.paths import RESOURCES
from carpdesk.progress import Progress, silent
from carpdesk.project.schema import TABLES
from carpdesk.project.store import Project

_ROWS_AT_ONCE = 2000
_FOLDER = RESOURCES / "examples"


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    about: str
    summary: str = ""
    """The first line of ``about``."""


def examples() -> dict[str, Example]:
    found = {}
    for path in sorted(_FOLDER.glob("*/about.txt")):
        title, about = path.read_text(encoding="utf-8").split("\n", 1)
        name = path.parent.name
        found[name] = Example(name, title, " ".join(about.split()), about.splitlines()[0])
    return found


def open_example(name: str, progress: Progress = silent) -> Project:
    """A copy of an example, in memory. Its description is the project's ``about`` setting."""
    project = Project.create(name=name)
    project.save_setting("about", examples()[name].about)
    with project.edit(None) as edit:
        for path in sorted((_FOLDER / name).glob("*.csv")):
            with path.open(encoding="utf-8", newline="") as file:
                columns, *rows = csv.reader(file)
            # SQLite turns the digits into numbers, by the type of the column.
            empty = ["" if TABLES[path.stem].field(column).is_text else None for column in columns]
            for start in range(0, len(rows), _ROWS_AT_ONCE):
                progress(start / len(rows), f"Opening {path.stem}")
                some = rows[start : start + _ROWS_AT_ONCE]
                filled = ([cell or blank for cell, blank in zip(row, empty, strict=True)] for row in some)
                edit.add_many(path.stem, columns, filled)
    return project
