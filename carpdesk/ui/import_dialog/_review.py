"""What the dialog shows, worked out on the worker."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from carpdesk.importing import account, memory
from carpdesk.importing.account import Section
from carpdesk.importing.blocks.layout import Block
from carpdesk.importing.blocks.selection import tables_in
from carpdesk.importing.choices import Choices
from carpdesk.importing.formats.cells import Source
from carpdesk.importing.plan import Plan, carry_out, make_plan
from carpdesk.importing.review import Total, outlook, totals
from carpdesk.progress import Progress, part
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.store import Project
from carpdesk.project.units import Units, render

_FREED_AT_ONCE = 5000
UNANSWERED = Choices(doubles={"": "ask"}, asks="impossible", join_lakes=True)


@dataclass(frozen=True)
class Review:
    blocks: list[Block]
    plan: Plan
    balance: str
    sections: list[Section]
    outlook: str = ""
    units: Units = "metric"
    totals: Sequence[Total] = ()


def first_review(
    read: Callable[[Progress], Source], data: Snapshot, units: Units | None, progress: Progress
) -> Review:
    source = read(part(progress, 0, 0.55))
    blocks, choices = memory.recalled(source, data, UNANSWERED, part(progress, 0.55, 0.6))
    plan = make_plan(source, blocks, data, choices, part(progress, 0.6, 1))
    return _review(blocks, plan, units)


def revised(
    review: Review, choices: Choices, data: Snapshot, units: Units | None, progress: Progress
) -> Review:
    source, blocks = review.plan.source, review.blocks
    if choices.heading_rows != review.plan.choices.heading_rows:
        blocks = tables_in(source, choices, progress)
    plan = make_plan(source, blocks, data, choices, progress)
    return _review(blocks, plan, units)


def _review(blocks: list[Block], plan: Plan, units: Units | None) -> Review:
    """With no ``units``, it is told in the file's own."""
    units = units or plan.units or "metric"
    gives = "" if plan.findings.questions else render(outlook(plan), units)
    return Review(
        blocks, plan, account.balance(plan), account.sections(plan, units), gives, units, totals(plan)
    )


def import_and_let_go(review: Review, project: Project, progress: Progress) -> None:
    """The review is then spent. Freed all at once, a large file's cells would stall the window."""
    carry_out(review.plan, project, progress)
    held: list[list[Any]] = [sheet.rows for sheet in review.plan.source.sheets]
    held += [cells for block in review.blocks for cells in block.columns_read()]
    for batch in review.plan.batches:
        held += [batch.keys, batch.records.origins, *batch.records.values.values()]
    for cells in held:
        while cells:
            del cells[-_FREED_AT_ONCE:]
