"""All that can be said of one column: its role and unit, what its words mean, and whose it is."""

from functools import partial
from typing import Any

from PySide6.QtGui import QActionGroup, QKeyEvent
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from carpdesk.importing.blocks.mapping import roles_of
from carpdesk.importing.choices import IGNORE, KEEP, LEAVE_OUT, MEANINGS, Choices
from carpdesk.importing.formats.cells import text_of
from carpdesk.importing.plan import Part, Plan
from carpdesk.importing.review import NOT_USED, ColumnLabel, role_choices
from carpdesk.ui.import_dialog._options import Choose

_SHARED_ROLES = ("notes", "weight_kg", "value", "count", "pass", "pass_effort", "history", "occasion")
"""Several columns may fill each of these."""
_MOST_WORDS = 60


def with_role(choices: Choices, header: str, role: str) -> dict[str, Any]:
    """The changes that give a column a role, and take it from any other that the user gave it to."""
    kept = {h: r for h, r in choices.columns.items() if r != role or r in (IGNORE, *_SHARED_ROLES)}
    units = {name: unit for name, unit in choices.units.items() if name != header}
    return {"columns": {**kept, header: role}, "units": units}


class _Menu(QMenu):
    """A long list, in which a letter goes to the next entry that starts with it."""

    def __init__(self, title: str, parent: QWidget) -> None:
        super().__init__(title, parent)
        self.setStyleSheet("QMenu { menu-scrollable: 1; }")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.text().isalpha():
            super().keyPressEvent(event)
            return
        actions = self.actions()
        after = actions.index(self.activeAction()) + 1 if self.activeAction() in actions else 0
        for action in actions[after:] + actions[:after]:
            if action.text().casefold().startswith(event.text().casefold()):
                self.setActiveAction(action)
                return


class ColumnMenu(_Menu):
    """It starts empty. ``choices`` are those that ``choose`` changes: the file's, or one sheet's."""

    def __init__(
        self, parent: QWidget, part: Part, label: ColumnLabel, choices: Choices, choose: Choose
    ) -> None:
        super().__init__("", parent)
        self._part, self._label, self._header = part, label, label.column.header
        self._choices, self._choose = choices, choose

    def _add(self, group: QActionGroup, to: QMenu, text: str, checked: bool, changes: dict[str, Any]) -> None:
        action = group.addAction(to.addAction(text.replace("&", "&&")))
        action.setCheckable(True)
        action.setChecked(checked)
        action.triggered.connect(lambda: self._choose(**changes))

    def add_roles(self, plan: Plan) -> None:
        label, part, choices = self._label, self._part, self._choices
        units, roles = QActionGroup(self), QActionGroup(self)
        for unit in label.units:
            self._add(
                units,
                self,
                f"In {unit}",
                unit == label.unit,
                {"units": {**choices.units, self._header: unit}},
            )
        self.addSeparator()
        self._add(roles, self, NOT_USED, not label.role, with_role(choices, self._header, IGNORE))
        own = {label.role, *(role for table in part.uses for role in roles_of(table))}
        others = _Menu("For another table", self)
        for role, text in role_choices(plan, part).items():
            to = self if role in own or not part.uses else others
            self._add(roles, to, text, role == label.role, with_role(choices, self._header, role))
        if others.actions():
            self.addMenu(others)
        self.addSeparator()

    def add_words(self) -> None:
        """Each value of the column, if they are few enough to be codes; otherwise one is typed."""
        cells = set(self._part.block.cells(self._label.column.index))
        few = len(cells) <= _MOST_WORDS
        self.addMenu(meanings := _Menu("What its words mean", self))
        for word in sorted({*map(text_of, cells if few else ()), *self._choices.words.get(self._header, ())}):
            self._add_meanings(meanings.addMenu(word.replace("&", "&&")[:60] or "(blank)"), word)
        if not few:
            meanings.addAction("Leave out the rows with…", self._ask_what_to_leave_out)
        whole = self.addMenu("All of one")
        for what in ("species", "lake", "year"):
            whole.addAction(f"{what.title()}…", partial(self._ask_whose, what))

    def _meaning(self, word: str, meaning: str) -> dict[str, Any]:
        said = {**self._choices.words.get(self._header, {}), word: meaning}
        return {"words": {**self._choices.words, self._header: {w: it for w, it in said.items() if it}}}

    def _add_meanings(self, menu: QMenu, word: str) -> None:
        now, group = self._choices.words.get(self._header, {}).get(word, ""), QActionGroup(menu)
        answers = {"": "As in the file"} | MEANINGS
        for meaning in answers if "fish" in self._part.uses else ("", LEAVE_OUT, KEEP):
            self._add(group, menu, answers[meaning], meaning == now, self._meaning(word, meaning))

    def _ask(self, text: str, start: str = "") -> str | None:
        answer, given = QInputDialog.getText(self.parentWidget(), "CarpDesk", text, text=start)
        return answer.strip() if given else None

    def _ask_what_to_leave_out(self) -> None:
        if (word := self._ask(f'Leave out the rows that have this under "{self._header}":')) is not None:
            self._choose(**self._meaning(word, LEAVE_OUT))

    def _ask_whose(self, what: str) -> None:
        own = dict(self._choices.headed.get(self._header, {}))
        if (text := self._ask(f"The {what} of the whole column:", own.pop(what, ""))) is not None:
            self._choose(headed={**self._choices.headed, self._header: own | {what: text} if text else own})
