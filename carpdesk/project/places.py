"""The places in the window to which a finding or an error can send its reader."""

from carpdesk.findings import Step
from carpdesk.project.schema import TABLES


def to_table(name: str) -> Step:
    return Step(f"Go to Data › {TABLES[name].label}", table=name)


def to_page(analysis: str, title: str) -> Step:
    return Step(f"Go to {title}", analysis=analysis)
