"""Program MARK's input: comments in /* */, then a history, a frequency for each group, and a semicolon."""

import re

from carpdesk.errors import UserError
from carpdesk.importing.formats import limits
from carpdesk.importing.formats.cells import Sheet, Source

_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_RECORD = re.compile(r"\s*[0-9A-Z.]{2,}(?:[ \t]+-?[\d.]+)+\s*;")


def is_mark_input(text: str) -> bool:
    start = [line for line in _COMMENT.sub("", text[:20_000]).splitlines() if line.strip()][:5]
    return bool(start) and all(_RECORD.fullmatch(line.rstrip()) for line in start)


def read(name: str, text: str) -> Source:
    """A row for each history and group. The numbers after the last whole ones are covariates."""
    lines = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text).splitlines()
    records = {number: line.replace(";", " ").split() for number, line in enumerate(lines, 1) if line.strip()}
    width = len(next(iter(records.values())))
    for number, record in records.items():
        if len(record) != width or not _RECORD.fullmatch(lines[number - 1].rstrip()):
            raise UserError(
                f"{name}, line {number}: each line needs a history, {width - 1} numbers as the first has, "
                "and a semicolon. Correct it."
            )
    columns = list(zip(*records.values(), strict=True))[1:]
    groups = next((at for at, column in enumerate(columns) if "." in "".join(column)), len(columns))
    collector = limits.Collector(name)
    collector.start(Sheet("", delimiter=" "))
    collector.add(1, ["History", "Frequency", "Group"])
    rows = (
        [history, frequency, f"Group {group}"]
        for history, *numbers in records.values()
        for group, frequency in enumerate(numbers[: groups or 1], 1)
        if frequency != "0"
    )
    for number, row in enumerate(rows, 2):
        collector.add(number, row)
    return collector.source
