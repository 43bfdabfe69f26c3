"""Which sheet is in view, and whether a change is for that sheet alone."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

from carpdesk.importing.blocks.layout import Block
from carpdesk.importing.plan import Part, Plan
from carpdesk.project.schema import TABLES
from carpdesk.ui.widgets import Choice, row, tooltip


class Scope(QWidget):
    """It lists the skipped sheets too, so that one can be looked at and brought in."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._parts: list[Part] = []
        self._skipped: set[str] = set()
        self._with_own_answers: set[str] = set()
        self.which, self.only = Choice(32), QCheckBox("Change this sheet onl&y")
        self.only.setToolTip(tooltip("Otherwise a change to a column, or to a choice, is for every sheet."))
        label = QLabel("Sh&eet")
        label.setBuddy(self.which)
        self.which.activated.connect(self._picked)
        self.only.clicked.connect(self.changed)
        self.setLayout(row(label, self.which, self.only, None))

    @property
    def part(self) -> Part:
        return self._parts[self.which.currentIndex()]

    @property
    def is_skipped(self) -> bool:
        return self.part.block.sheet.name in self._skipped

    @property
    def sheet(self) -> str:
        """The one sheet that changes are for; "" if they are for all."""
        return self.part.block.sheet.name if self.only.isChecked() else ""

    def show_plan(self, plan: Plan, blocks: Sequence[Block]) -> None:
        shown = self.part.block if self._parts else plan.parts[0].block
        first = {block.sheet.name: block for block in reversed(blocks)}
        self._skipped = first.keys() & plan.passed_over.keys()
        self._parts = [*plan.parts, *(Part(first[name], {}) for name in plan.passed_over if name in first)]
        self.which.clear()
        self.which.addItems([self._title(part) for part in self._parts])
        likeness = [(it.block is shown, it.block.sheet is shown.sheet) for it in self._parts]
        self.which.setCurrentIndex(likeness.index(max(likeness)))
        self.setVisible(len(self._parts) > 1)
        self.only.setVisible(len(first) > 1)
        self._with_own_answers = {name for name, own in plan.choices.by_sheet.items() if own}
        self._hold_the_tick()

    def _title(self, part: Part) -> str:
        name, tables = part.block.sheet.name, ", ".join(TABLES[table].label for table in part.uses)
        return f"{name or 'The table'} ({'skipped' if name in self._skipped else tables or 'not recognised'})"

    def _picked(self) -> None:
        self._hold_the_tick()
        self.changed.emit()

    def _hold_the_tick(self) -> None:
        """A change for every sheet would not reach one that is skipped, or has answers of its own."""
        alone = self.is_skipped or self.part.block.sheet.name in self._with_own_answers
        self.only.setChecked(alone or self.only.isChecked())
        self.only.setEnabled(not alone)

    def turn_to(self, header: str) -> None:
        """Bring a sheet with that heading into view."""
        having = [
            at for at, it in enumerate(self._parts) if any(c.header == header for c in it.block.columns)
        ]
        if having and self.which.currentIndex() not in having:
            self.which.setCurrentIndex(having[0])
            self._picked()
