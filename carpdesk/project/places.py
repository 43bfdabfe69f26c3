"""The places in the window to which a finding or an error can send its reader."""

from carpdesk.errors import MissingData, UserError
from carpdesk.findings import Step
from carpdesk.project.schema import TABLES


def to_table(name: str) -> Step:
    return Step(f"Go to Data › {TABLES[name].label}", table=name)


def to_page(analysis: str, title: str) -> Step:
    return Step(f"Go to {title}", analysis=analysis)


def places_of(error: UserError) -> tuple[Step, ...]:
    """The pages and tables that would mend an error, for a finding that quotes it on any page."""
    steps = [step for step in error.steps if step.analysis or step.table]
    table = error.table if isinstance(error, MissingData) else ""
    if table in TABLES and all(step.table != table for step in steps):
        steps.append(to_table(table))
    return tuple(steps)
