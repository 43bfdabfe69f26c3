"""The page for any analysis: its settings on the left, its report on the right."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QProgressBar, QPushButton, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from carpdesk.analyses.catalogue import Analysis
from carpdesk.errors import Cancelled, UserError
from carpdesk.findings import Step
from carpdesk.project.fault_log import log_fault
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import on_page
from carpdesk.reports.report import Report
from carpdesk.reports.setting_values import to_values
from carpdesk.reports.settings import BaseSettings
from carpdesk.ui import dialogs
from carpdesk.ui.forms.saved_form import SavedForm
from carpdesk.ui.forms.settings_form import SettingsForm
from carpdesk.ui.results._no_result import NoResult
from carpdesk.ui.results._preview import preview
from carpdesk.ui.results._report_view import ReportView
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import Banner, button, column, row, scrolling, tab_in_layout_order, text_label
from carpdesk.ui.worker import Task

_QUIET_MS = 250
_SETTINGS_WIDTH_IN_LINES = 20


class AnalysisPage(QWidget):
    """A quick analysis reruns whenever its result is stale and the page is in view; a slow one waits for Run.

    A tab adapts it through ``view``, ``form``, ``add_button`` and ``report_shown``.
    """

    report_shown = Signal(object)

    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__()
        self.session, self.analysis = session, analysis
        self.report: Report | None = None
        """The result on show. See ``is_current`` for whether it is stale."""
        self.running = False
        self.fault: Exception | None = None
        """The last error that was not the user's."""
        self._ran: tuple[Snapshot, BaseSettings] | None = None
        self._shown_for: tuple[Snapshot, BaseSettings] | None = None
        self._error: Exception | None = None
        self._problem = self._then = ""
        self.actions_by_name: dict[str, Callable[[], object]] = {"run": self.run, "export": self.export}
        """What a Step's ``action`` can ask of this page."""
        self.form, self.view = (
            SettingsForm(analysis.settings_type, session.units, analysis.main),
            ReportView(session),
        )
        self.form.set_data(self._data())
        self.form.leave_undo_to_window()
        self.actions_by_name |= {
            f"setting:{name}": partial(self.form.go_to, name) for name in self.form.editors
        }
        self._saved = SavedForm(session, analysis, self.form, self.opening_values)
        self._need_report: list[QPushButton] = []
        self._result_actions: list[Callable[[], object]] = [self.export]
        self._build()
        self.form.edited.connect(self._settings_edited)
        session.changed.connect(self._follow)
        session.units_changed.connect(self._units_changed)

    def _build(self) -> None:
        self.run_button = button("Run", self.run, "Run the analysis (F5).")
        self.run_button.setStyleSheet("font-weight: bold")
        self.export_button = button(
            "Export…", self.export, "See the pages, then print or save them (Ctrl+E)."
        )
        self._need_report.append(self.export_button)
        self._buttons, self._button_row = QVBoxLayout(), row(self.run_button, self.export_button)
        buttons = column(self._buttons)
        self._buttons.addLayout(self._button_row)
        self.run_button.setVisible(self.analysis.slow)
        reset = button("Restore defaults", self._restore_defaults)
        self.header = column()
        """Above the form, for a tab to fill."""
        self.aside = text_label(scale=0.92)
        """Under the form, for what the lake's own record says of its settings."""
        self.aside.hide()
        self._form_area = scrolling(column(self.form, row(reset, None), self.aside, None, margin=2))
        reset.setVisible(bool(self.form.editors))
        self.side = column(self.header, self._form_area, buttons, margin=6)

        self.stale, self.bad_setting = Banner("info"), Banner("error")
        self.stale.add_button("Run again", self.run)
        self._bad: list[str] = []
        self._to_bad = self.bad_setting.add_button("Go to it", lambda: self.form.go_to(self._bad[0]))
        self._no_result = NoResult(self.session, self.analysis.name, self.run)
        self.message, self.enter_button = self._no_result.message, self._no_result.enter_button
        self._results = QStackedWidget()
        self._results.addWidget(scrolling(self._no_result))
        self._results.addWidget(scrolling(self.view))

        self._bar, self._step = QProgressBar(textVisible=False), text_label(wrap=False)
        self.cancel_button = button("Cancel", self.cancel)
        self._progress = column(row(self._bar, self._step, self.cancel_button))
        self._progress.hide()
        self._quiet = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._quiet.timeout.connect(self._show_progress)

        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(self.side)
        outcome = column(self.bad_setting, self.stale, self._results, self._progress, margin=6)
        splitter.addWidget(outcome)
        # The form's own order is right as it is made, and a long form is slow to go through.
        self._after_form = (self.form.last_section, reset, buttons, outcome)
        self.parts = [self._form_area, buttons, outcome]
        """Where F6 stops."""
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([max(300, self.fontMetrics().height() * _SETTINGS_WIDTH_IN_LINES), 600])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(splitter)

    def add_button(
        self,
        text: str,
        action: Callable[[], object],
        tip: str = "",
        *,
        needs_report: bool = True,
        beside: bool = False,
    ) -> QPushButton:
        """A button under the settings, or ``beside`` the last. By default it needs a current result."""
        added = button(text, action, tip)
        if not beside:
            self._button_row = row()
            self._buttons.insertLayout(self._buttons.count() - 1, self._button_row)
        self._button_row.addWidget(added)
        if needs_report:
            self._need_report.append(added)
            self._result_actions.append(action)
            added.setEnabled(self.is_current())
        return added

    def say_aside(self, text: str) -> None:
        self.aside.setText(text)
        self.aside.setVisible(bool(text))

    def offer_analysis(self, name: str) -> QPushButton:
        """A button that goes to another analysis, under any problem that has a step to that one."""
        return self._no_result.offer_analysis(name)

    def for_view(self, report: Report) -> Report:
        """What of a result to leave to ``view``, for a page that shows some parts in its own way."""
        return report

    def opening_values(self, data: Snapshot) -> Mapping[str, Any]:
        """What to show in place of the defaults, for a stock whose settings have never been changed."""
        return {}

    def drop_bad_setting(self) -> bool:
        """Save what is being typed. If it is not allowed, put the saved value back and return True."""
        self.form.flush()
        if self._settings() is not None:
            return False
        self._saved.forget()
        self._follow()
        # The saved value itself may be one that is not allowed.
        return self._settings() is not None

    def change_settings(self, values: Mapping[str, Any]) -> None:
        """Set some metric values as if the user had."""
        self._load_settings()
        self.form.change(values)

    def act(self, name: str) -> None:
        """Do one of ``actions_by_name``. One that needs a result waits for it, and runs a slow analysis."""
        action = self.actions_by_name[name]
        if action in self._result_actions and not self.is_current():
            self.run()
            self._then = name * self.running
        else:
            action()

    def showEvent(self, event: QShowEvent) -> None:
        tab_in_layout_order(*self._after_form)
        self._follow()

    def hideEvent(self, event: QHideEvent) -> None:
        self.form.flush()

    def _data(self) -> Snapshot:
        data = self.session.data
        return data.select(None, data.species) if self.analysis.all_lakes else data

    def _units_changed(self) -> None:
        self.form.set_units(self.session.units)
        self._show_state()

    def _load_settings(self) -> None:
        self._saved.load(self._data())

    def _restore_defaults(self) -> None:
        if dialogs.ask(self, "Put every setting of this analysis back to its default?", ["Restore defaults"]):
            self.form.set_values(self.opening_values(self._data()))
            self._settings_edited()

    def _settings(self) -> BaseSettings | None:
        try:
            settings = self.form.settings()
        except UserError as error:
            self.bad_setting.set_texts(self.form.in_words(str(error)))
            self._bad = [name for name in error.settings if name in self.form.editors]
            self._to_bad.setVisible(bool(self._bad))
            return None
        self.bad_setting.set_texts()
        return settings

    def _settings_edited(self) -> None:
        if self.form.is_sliding():
            # Saving waits for the disk, so it is left until the slider is let go. And if each move replaced
            # the run before it, none would ever finish.
            self._keep_up()
            return
        settings = self._settings()
        if settings is not None:
            self._saved.save(settings)
        self._follow()

    def _keep_up(self) -> None:
        """Catch up with what changed during a run that was left to finish.

        That is a moving slider, or a saved setting that the run had not yet read when it changed.
        """
        if self.isVisible() and not (self.running or self.analysis.slow or self._matches(self._ran)):
            self.run()

    def _matches(self, inputs: tuple[Snapshot, BaseSettings] | None) -> bool:
        data = self._data()
        return (
            inputs is not None
            and (inputs[0].lake, inputs[0].species) == (data.lake, data.species)
            and not inputs[0].is_outdated_by(data)
            and (settings := self._settings()) is not None
            # A number typed in is equal to the same number standing in for an empty setting.
            and to_values(inputs[1]) == to_values(settings)
        )

    def is_current(self) -> bool:
        """Whether the result on show is what the data and settings would give now."""
        return self.report is not None and self._matches(self._shown_for)

    def _follow(self) -> None:
        if not self.isVisible():
            return
        self.form.flush()
        self._load_settings()
        data = self._data()
        if self._ran is not None and (self._ran[0].lake, self._ran[0].species) != (data.lake, data.species):
            self._stop()
            self.report, self._ran, self._error = None, None, None
        if not self._matches(self._ran):
            if not self.analysis.slow:
                self.run()
            elif not self.running:
                self._error = None
        self._show_state()

    def run(self) -> None:
        self.form.flush()
        settings = self._settings()
        if settings is None or (self.running and self._matches(self._ran)):
            return
        data = self._data().watched()
        self._ran, self.running = (data, settings), True
        self._bar.setMaximum(0)
        self._step.setText("")
        if self.analysis.slow:
            self._show_progress()
        elif not self._quiet.isActive():
            self._quiet.start()
        task = Task(
            lambda progress: self.analysis.run(data, settings, progress),
            self._done,
            self._failed,
            self._progressed,
        )
        self.session.worker.start(self, task)
        self._show_state()

    def cancel(self) -> None:
        if self.running:
            self._stop()
            self._error = None
            self._show_state()

    def _stop(self) -> None:
        self.session.worker.abandon(self)
        self.running, self._then = False, ""
        self._quiet.stop()
        self._progress.hide()

    def _show_progress(self) -> None:
        self._progress.show()
        self._show_state()

    def _progressed(self, done: float, message: str) -> None:
        self._bar.setMaximum(1000)
        self._bar.setValue(round(done * 1000))
        self._step.setText(on_page(message, self.session.units))

    def _done(self, report: Report) -> None:
        # Drawing up and painting take a turn each, so that the window answers between them.
        self.setUpdatesEnabled(False)
        QTimer.singleShot(1, self, lambda: self.setUpdatesEnabled(True))
        then = self._then
        self._stop()
        self.report, self._shown_for, self._error = report, self._ran, None
        for table in report.tables:
            self.actions_by_name[f"table:{table.name}"] = partial(self.view.show_table, table.name)
        self.view.show_report(self.for_view(report))
        self._show_state()
        self.report_shown.emit(report)
        tab_in_layout_order(*self._after_form)
        if then and self.isVisible():
            QTimer.singleShot(0, self, self.actions_by_name[then])
        self._keep_up()

    def _failed(self, error: Exception) -> None:
        self._stop()
        if not isinstance(error, Cancelled):
            self.report = None
            self.fault = None if isinstance(error, UserError) else error
            self._problem = str(error) if self.fault is None else log_fault(error)
            self._error = error
            self._keep_up()
        self._show_state()

    def _steps_to_settings(self) -> list[Step]:
        wanted = self._error.settings if isinstance(self._error, UserError) else ()
        return [
            Step(f'Set "{editor.spec.label}"', action=f"setting:{name}")
            for name, editor in self.form.editors.items()
            if name in wanted and not editor.isHidden()
        ]

    def _show_state(self) -> None:
        self._settings()
        current, allowed = self.is_current(), not self.bad_setting.texts
        for needing in self._need_report:
            needing.setEnabled(current)
        self.run_button.setEnabled(allowed and not (self.running and self._matches(self._ran)))
        stale = self.report is not None and not current and not self.form.is_sliding()
        self.stale.set_texts(
            "The data or settings have changed since this result." * (stale and allowed and not self.running)
        )
        self.view.summary.setEnabled(not stale or (self.running and self._progress.isHidden()))
        self._results.setCurrentIndex(self.report is not None)
        self.aside.setVisible(self.report is not None and bool(self.aside.text()))
        if self.running or self._error is None:
            self._no_result.show_waiting(
                "Working…" if self.running else self.analysis.help, allowed and not self.running
            )
        else:
            self._no_result.show_problem(
                self.form.in_words(self._problem), self._error, self._steps_to_settings()
            )
            tab_in_layout_order(*self._after_form)

    def print(self) -> None:
        self.export(printing=True)

    def export(self, *, printing: bool = False) -> None:
        self.form.flush()
        if self.report is not None and self.is_current():
            preview(self, self.session, self.report, printing=printing)
        else:
            verb = "print" if printing else "export"
            dialogs.tell(
                self, f"There is no up-to-date result to {verb}. Run the analysis, or wait for it to finish."
            )
