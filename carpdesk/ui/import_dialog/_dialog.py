"""The review of an import. Each change of a choice works the whole import out again, on the worker."""

import html
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QMenu,
    QProgressBar,
    QPushButton,
    QTabWidget,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from carpdesk.errors import Cancelled, UserError
from carpdesk.importing import account, memory, saved
from carpdesk.importing.choices import SKIP, Offer
from carpdesk.project.units import render
from carpdesk.ui import dialogs
from carpdesk.ui.import_dialog import _pages
from carpdesk.ui.import_dialog._notices import Notices
from carpdesk.ui.import_dialog._options import Options
from carpdesk.ui.import_dialog._review import UNANSWERED, Review, revised
from carpdesk.ui.import_dialog._scope import Scope
from carpdesk.ui.import_dialog._sheet import SheetPage
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import Banner, column, scrolling, text_label
from carpdesk.ui.worker import Task

_TYPING_PAUSE_MS = 200
_WIDTH_FOR_A_SIDE = 1000
_SHORT = 50
_BY_HEADING = ("columns", "units", "words", "headed")


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, review: Review) -> None:
        super().__init__(parent)
        self._session, self.review, self._choices = session, review, review.plan.choices
        self.busy = False
        self.setWindowTitle(f"Import {review.plan.source.name}")
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._revise)
        self.headline = text_label(bold=True)
        self.notices = Notices(self._take, self._enter, self._compare)
        self.error, self.remembered = self.notices.error, self.notices.remembered
        self.remembered.add_button("Forget", self._forget)
        self.questions: list[Banner] = []
        self.options = Options(review.plan, session.data, self._choose_in_scope)
        self._side = scrolling(column(self.options, None))
        self.scope = Scope()
        self.scope.changed.connect(self._show_the_sheet)
        self.sheet = SheetPage(review.plan, self.scope, self._choose_in_scope)
        self.totals = _pages.ListingsPage("There is nothing to add up.")
        self.summary = QTextBrowser(openLinks=False)
        self.columns = _pages.ColumnsPage(review.plan, self._choose_in_scope)
        self.names = _pages.NamesPage(review.plan, self.choose)
        self.records = _pages.ListingsPage("No new records.")
        self.checks = _pages.ListingsPage("Nothing was left out, and every cell was read.")
        self.tabs = QTabWidget()
        self.outlook = text_label(bold=True)
        self._bar = QProgressBar(textVisible=False, maximum=0)
        self._bar.setMaximumWidth(120)
        self._buttons = buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.reading_button = buttons.addButton("Sharin&g", QDialogButtonBox.ButtonRole.ActionRole)
        self.reading_button.setAutoDefault(False)
        self.reading_button.setMenu(menu := QMenu(self))
        menu.addAction("Save these answers for a colleague…", self._save_reading)
        menu.addAction("Use a colleague's answers…", self._follow_reading)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._lay_out()
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self.import_button.setDefault(True)
        self._show(review)

    def _lay_out(self) -> None:
        room = self.screen().availableGeometry().size()
        self.resize(min(1200, room.width() - 20), min(700, room.height() - 40))
        titles = {
            "Your sheet": self.sheet,
            "Totals": self.totals,
            "Summary": self.summary,
            "Columns": self.columns,
            "Names": self.names,
            "New records": self.records,
            "To check": self.checks,
        }
        for title, page in titles.items():
            self.tabs.addTab(page, title)
        middle, foot = QHBoxLayout(), QHBoxLayout()
        if self.width() < _WIDTH_FOR_A_SIDE:
            self._side.widget().setContentsMargins(8, 8, 8, 8)  # type: ignore[union-attr]
            self.options.setMaximumWidth(2 * self.options.minimumSizeHint().width())
            self.tabs.insertTab(1, self._side, "Choices")
        else:
            self._side.setFixedWidth(self.options.minimumSizeHint().width() + 56)
            middle.addWidget(self._side)
        middle.addWidget(self.tabs, 1)
        self.tabs.setMinimumHeight(1)
        foot.addWidget(self.outlook, 1)
        foot.addWidget(self._bar)
        foot.addWidget(self._buttons)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 6)
        layout.setSpacing(4)
        layout.addWidget(self.headline)
        layout.addWidget(self.notices)
        layout.addWidget(self.scope)
        layout.addLayout(middle, 1)
        layout.addLayout(foot)

    def choose(self, **changes: Any) -> None:
        """Change some fields of the Choices."""
        if changes.keys() == {"header_row"} and changes["header_row"] != self._choices.header_row:
            changes |= {name: {} for name in (*_BY_HEADING, "by_sheet")}
        if changes.keys() == {"sheets"}:
            # The ticks say which sheets are read, whatever was said of each before.
            ticked, own = changes["sheets"], self._choices.by_sheet
            changes["by_sheet"] = {
                name: it for name, it in own.items() if name in ticked and it.get("table") != SKIP
            }
        changes.setdefault("remembered", self._choices.remembered - changes.keys())
        self._choices = replace(self._choices, **changes)
        self._show_choices()
        self._session.worker.abandon(self)
        self._set_busy(True)
        self._pause.start()

    def _choose_in_scope(self, **changes: Any) -> None:
        """For the sheet in view if the user says so, and otherwise for every sheet."""
        by_sheet = self._choices.by_sheet
        name = self.scope.part.block.sheet.name if changes.get("table") == SKIP else self.scope.sheet
        if not (name and changes.keys() <= saved.FOR_A_SHEET):
            self.choose(**changes)
            return
        for field in changes.keys() & _BY_HEADING:
            # What is said for every sheet may be of headings that this one lacks.
            shared = getattr(self._choices, field)
            changes[field] = {header: it for header, it in changes[field].items() if shared.get(header) != it}
        stale = dict.fromkeys(_BY_HEADING if "header_row" in changes else ())
        own = {**by_sheet.get(name, {}), **stale, **changes}
        self.choose(by_sheet={**by_sheet, name: {field: it for field, it in own.items() if it is not None}})

    def _show_choices(self) -> None:
        self.options.show_choices(self._choices.on(self.scope.part.block.sheet.name))

    def _show_the_sheet(self) -> None:
        self._show_choices()
        self.sheet.show_plan(self.review.plan)
        self.columns.show_plan(self.review.plan, self.scope.part, self.scope.sheet)

    def _save_reading(self) -> None:
        stem = f"{Path(self.review.plan.source.name).stem} reading"
        with dialogs.reporting_errors(self):
            if path := dialogs.choose_to_save(self, "Save the answers", stem, {saved.SUFFIX: "Reading"}):
                saved.write_reading(self.review.plan.reading, path)

    def _follow_reading(self) -> None:
        with dialogs.reporting_errors(self):
            if path := dialogs.choose_to_open(self, "Follow a reading", f"Readings (*{saved.SUFFIX})"):
                given = UNANSWERED.changed(self._choices.heading_rows)
                _, choices = memory.followed(saved.read_reading(path), self.review.plan.source, given)
                self.choose(**vars(choices))

    def _forget(self) -> None:
        self.choose(**vars(UNANSWERED))

    def _revise(self) -> None:
        work = partial(revised, self.review, self._choices, self._session.data, self._session.settled_units)
        self._session.worker.start(self, Task(work, self._show, self._failed))

    def _set_busy(self, busy: bool) -> None:
        self.busy = busy
        plan = self.review.plan
        ready = not (busy or self.error.texts or plan.findings.questions) and plan.changes_the_project
        self.import_button.setEnabled(ready)
        self._bar.setVisible(busy)

    def _failed(self, error: Exception) -> None:
        expected = isinstance(error, UserError | Cancelled)
        self.notices.show_error(
            render(str(error), self._session.units)
            if isinstance(error, UserError)
            else "The file could not be read this way."
        )
        self._set_busy(False)
        if not expected:
            raise error

    def _show(self, review: Review) -> None:
        focus = self.focusWidget()
        answering = focus is None or self.notices.isAncestorOf(focus)
        self.review, plan, units = review, review.plan, review.units
        self.headline.setText(_headline(review) + account.sheets_balance(plan))
        self.remembered.set_texts(account.remembered_text(plan.choices))
        self.notices.show_plan(plan, self._session.data, units)
        self.questions = self.notices.questions
        self.summary.setHtml(_as_html(review))
        self.scope.show_plan(plan, review.blocks)
        self.options.show_plan(plan)
        self.names.show_plan(plan)
        self._show_the_sheet()
        self.totals.set_listings(_pages.total_listings(review.totals, units))
        self.import_button.setText("Accept and &import" if plan.findings.assumed else "&Import")
        self.records.set_listings(_pages.record_listings(plan, units))
        checks = _pages.check_listings(plan, units)
        self.checks.set_listings(checks)
        to_check = sum(listing.size for listing in checks.values())
        similar = len(plan.proposals)
        self.tabs.setTabText(
            self.tabs.indexOf(self.names), f"Names ({similar} similar)" if similar else "Names"
        )
        self.tabs.setTabText(
            self.tabs.indexOf(self.checks), f"To check ({to_check:,})" if to_check else "To check"
        )
        self.outlook.setText(f"What the data will give: {review.outlook}" if review.outlook else "")
        self._set_busy(False)
        self._lead_the_keyboard(move=answering)

    def _lead_the_keyboard(self, *, move: bool) -> None:
        """Tab goes through the answers first. With ``move``, on to the next question, or to the sheet."""
        findings = self.review.plan.findings
        banners = (*self.questions, *self.notices.assumptions, *self.notices.warnings, self.remembered)
        answers = [each for banner in banners for each in banner.findChildren(QPushButton)]
        last = self._buttons.findChildren(QPushButton)[-1]
        for first, second in pairwise([last, *answers]):
            second.show()  # Qt would do so a moment later, and meanwhile may pass the focus on.
            self.setTabOrder(first, second)
            second.setAutoDefault(True)  # Enter presses the answer that has the focus.
        if not move:
            return
        if self.tabs.currentWidget() is self._side:
            self.tabs.setCurrentWidget(self.sheet)
        (answers[0] if findings.questions and answers else self.tabs.currentWidget()).setFocus()
        if findings.questions:
            self.sheet.reveal(findings.questions[0].notice.header)

    def _take(self, offer: Offer) -> None:
        applied = offer.applied(self._choices)
        self.choose(**{name: getattr(applied, name) for name in offer.changes})

    def _compare(self) -> None:
        self.checks.which.setCurrentIndex(0)
        self.checks.which.activated.emit(0)
        self.tabs.setCurrentWidget(self.checks)

    def _enter(self, name: str) -> None:
        if self.tabs.indexOf(self._side) >= 0:
            self.tabs.setCurrentWidget(self._side)
        self.options.fields[name].setFocus()

    def done(self, result: int) -> None:
        self._pause.stop()
        self._session.worker.abandon(self)
        super().done(result)


def _headline(review: Review) -> str:
    """Rows left out are less alarming with their reason, where they share one that fits on the line."""
    reasons = {remark.reason for remark in review.plan.left_out}
    if len(reasons) == 1 and not review.plan.findings.questions and len(why := reasons.pop()) <= _SHORT:
        return f"{review.balance} ({why})"
    return review.balance


def _as_html(review: Review) -> str:
    return "".join(
        f'<p style="margin: 10px 0 2px 0"><b>{html.escape(title)}</b></p>'
        + "".join(f'<p style="margin: 1px 0 1px 12px">{html.escape(line.text)}</p>' for line in lines)
        for title, lines in (account.read_from(review.plan), *review.sections)
    )
