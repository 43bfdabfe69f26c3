"""Buttons for next steps, and the steps that a message implies by naming a place."""

import re
from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QSizePolicy, QWidget

from carpdesk.analyses import catalogue
from carpdesk.findings import Step
from carpdesk.project.schema import TABLES
from carpdesk.ui.widgets import button

_MOST_BUTTONS = 3
_TABS = {"Estimation": "estimation", "Model fit": "fitting", "Scenario grid": "scenarios", "Quota": "quotas"}


def places_named_in(text: str) -> dict[str, Step]:
    """Each table, analysis or tab that ``text`` sends the reader to: its name there, and the step to it."""
    places = {
        name: Step(f"Go to {name}", table=table.name)
        for table in TABLES.values()
        if (name := f"Data › {table.label}") in text and "by season" not in text.partition(name)[2][:10]
    }
    for analysis in catalogue.all_analyses().values():
        title = re.escape(analysis.title)
        if re.search(rf'"{title}"|(›|\b[Ss]ee|\bunder|\b[Cc]hoose) {title}\b', text):
            places[analysis.title] = Step(f"Go to {analysis.title}", analysis=analysis.name)
    if not any(step.analysis for step in places.values()):
        for title, group in _TABS.items():
            if f"{title} tab" in text:
                places[f"{title} tab"] = Step(f"Go to {title}", analysis=catalogue.in_group(group)[0].name)
    return places


class StepButtons(QWidget):
    """A row of buttons, hidden while there is none. Beyond the first few they share a menu."""

    def __init__(self, take: Callable[[Step], object]) -> None:
        super().__init__()
        self._take = take
        self.steps: list[Step] = []
        self.buttons: list[QPushButton] = []
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self._most = _MOST_BUTTONS
        self.hide()

    def show_steps(self, steps: Iterable[Step], most: int = _MOST_BUTTONS) -> None:
        steps = list(steps)
        if (steps, most) == (self.steps, self._most):
            return
        self.steps, self._most = steps, most
        for old in self.buttons:
            old.hide()
            old.deleteLater()
        self.buttons = [button(_plain(step), partial(self._take, step)) for step in steps[:most]]
        if steps[most:]:
            more = QPushButton("More", autoDefault=False)
            menu = QMenu(more)
            for step in steps[most:]:
                menu.addAction(_plain(step)).triggered.connect(lambda _=False, step=step: self._take(step))
            more.setMenu(menu)
            self.buttons.append(more)
        for added in self.buttons:
            self._layout.addWidget(added)
        self.setVisible(bool(steps))


def _plain(step: Step) -> str:
    return step.label.replace("&", "&&")
