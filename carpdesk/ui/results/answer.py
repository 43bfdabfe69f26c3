"""The words of a result: its verdict, its sentence, its warnings and what to do next."""

import html
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from carpdesk.findings import Finding, Step, Verdict
from carpdesk.project.units import Units, on_page
from carpdesk.reports.report import Report
from carpdesk.ui.results.step_buttons import StepButtons, only_opens
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import Banner, row, text_label

STATUS_RGB = {"ready": "0, 158, 115", "survey": "230, 159, 0", "conflict": "213, 60, 30"}
_SIGNS = {"ready": "✓", "survey": "!", "conflict": "✕"}


class VerdictStrip(QFrame):
    """Told by a sign and its words as well as by colour."""

    def __init__(self) -> None:
        super().__init__()
        self.verdict: Verdict | None = None
        self.label = QLabel(wordWrap=True)
        self.label.setTextFormat(Qt.TextFormat.RichText)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 3, 6, 3)
        layout.addWidget(self.label)
        self.hide()

    def show_verdict(self, verdict: Verdict | None, units: Units) -> None:
        if verdict is not None:
            if self.verdict is None or self.verdict.status != verdict.status:
                rgb = STATUS_RGB[verdict.status]
                self.setStyleSheet(
                    f"VerdictStrip {{ background: rgba({rgb}, 60); border-left: 5px solid rgb({rgb}); }}"
                )
            title, text = (html.escape(on_page(words, units)) for words in (verdict.title, verdict.text))
            self.label.setText(f"<b>{_SIGNS[verdict.status]} {title.rstrip('.')}.</b> {text}")
        self.verdict = verdict
        self.setVisible(verdict is not None)


class Warnings(Banner):
    """Each warning is followed by a link for each of its steps."""

    def __init__(self, session: Session) -> None:
        super().__init__("warning")
        self.label = self._label
        self.links: list[Step] = []
        self._steps: list[list[Step]] = []
        self._label.setTextFormat(Qt.TextFormat.RichText)
        self._label.linkActivated.connect(lambda at: session.step_wanted.emit(self.links[int(at)]))

    def show_findings(self, findings: Sequence[Finding], report: Report, units: Units) -> None:
        self._steps = [[step for step in finding.steps if _needs_link(step, report)] for finding in findings]
        self.set_texts(*(on_page(finding, units) for finding in findings))

    def _write(self, lines: Sequence[str]) -> None:
        self.links, written = [], []
        for line, steps in zip(lines, self._steps, strict=False):
            links = [
                f'<a href="{at}">{html.escape(step.label)}</a>'
                for at, step in enumerate(steps, len(self.links))
            ]
            written.append(f"{html.escape(line)} {' · '.join(links)}".rstrip())
            self.links += steps
        self._label.setText("<br>".join(written))
        flags = Qt.TextInteractionFlag
        self._label.setTextInteractionFlags(
            flags.TextBrowserInteraction if self.links else flags.TextSelectableByMouse
        )


def _needs_link(step: Step, report: Report) -> bool:
    """Not if a button of the report does the same, whatever its label, or if it leads to the page in view."""
    is_button = any(replace(button, label=step.label) == step for button in report.steps)
    return not is_button and not only_opens(step, report.analysis)


class Answer(QWidget):
    """The verdict and the first warning are always in sight. A short window also folds most of the lead."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._report: Report | None = None
        self.verdict, self.summary, self.lead = VerdictStrip(), text_label(bold=True), text_label()
        self._font_size = self.summary.font().pointSizeF()
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.warnings = Warnings(session)
        self.warnings.opened.connect(self._show_folding)
        self.steps = StepButtons(session.step_wanted.emit)
        layout = self._layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for part in (self.verdict, self.summary, self.lead, self.warnings):
            layout.addWidget(part)
        layout.addLayout(row(self.steps, None))
        layout.addStretch()

    def add_under_summary(self, part: QWidget) -> None:
        self._layout.insertWidget(self._layout.indexOf(self.warnings), part)

    def show_report(self, report: Report) -> None:
        self._report, units, short = report, self._session.units, self._session.short
        for part in (self.summary, self.lead, self.verdict.label, self.warnings.label):
            font = part.font()
            scales = (1.0, 1.2) if part is self.summary else (0.92, 1.0)
            font.setPointSizeF(self._font_size * scales[not short])
            part.setFont(font)
        self.verdict.show_verdict(report.verdict, units)
        self.summary.setText(on_page(report.summary, units))
        said = report.verdict.text if report.verdict else ""
        unsaid = [finding for finding in report.findings if finding not in said]
        self.warnings.shown = 1 if short or report.verdict else 2
        self.warnings.show_findings(unsaid, report, units)
        self._show_folding()

    def _show_folding(self) -> None:
        if (report := self._report) is None:
            return
        folded = len(self.warnings.in_sight) < len(self.warnings.texts)
        lead = report.short_lead if report.short_lead and self._session.short and folded else report.lead
        self.lead.setText(on_page(lead, self._session.units))
        self.lead.setVisible(bool(lead))
        self.steps.show_steps(report.steps, 2 if self._session.narrow else 3)
