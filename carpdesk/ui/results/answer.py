"""The words of a result: its verdict, its sentence, its warnings and what to do next."""

import html
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from carpdesk.findings import Finding, Step, Verdict
from carpdesk.project.phrases import counted
from carpdesk.project.units import Units, on_page
from carpdesk.reports.report import Report
from carpdesk.ui.results._put_away import key_of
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
    """Each warning is followed by a link for each of its steps, and one to put it away if it may be."""

    def __init__(self, session: Session) -> None:
        super().__init__("warning")
        self.label, self._session = self._label, session
        self.links: list[Step] = []
        self._steps: list[list[Step]] = []
        self._keys: list[str] = []
        self._label.setTextFormat(Qt.TextFormat.RichText)
        self._label.linkActivated.connect(self._follow_link)

    def show_findings(self, findings: Sequence[Finding], report: Report, units: Units) -> None:
        self._steps = [[step for step in finding.steps if _needs_link(step, report)] for finding in findings]
        self._keys = [key_of(finding, report) for finding in findings]
        grave = sum(finding.bars_signing for finding in findings)
        # A lone bar to signing is the verdict's too, so the next warning is the first that is news.
        self.shown = max(1, grave) + (grave == 1 and report.verdict is not None)
        # Directions round the program are needless beside a link that leads there.
        told = (f.on_paper if steps else f for f, steps in zip(findings, self._steps, strict=True))
        self.set_texts(*(on_page(text, units) for text in told))

    def changeEvent(self, event: QEvent) -> None:
        """A link keeps the colour that it was written in."""
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_keys"):
            self._fill()

    def _follow_link(self, link: str) -> None:
        if link.isdigit():
            self._session.step_wanted.emit(self.links[int(link)])
        else:
            self._session.set_put_away(self._session.put_away | {link})

    def _write(self, lines: Sequence[str]) -> None:
        self.links, written = [], []
        for line, steps, key in zip(lines, self._steps, self._keys, strict=False):
            links = [_link(at, step.label) for at, step in enumerate(steps, len(self.links))]
            if key:
                links.append(_link(key, "Put away"))
            written.append(f"{html.escape(line)} {' · '.join(links)}".rstrip())
            self.links += steps
        self._label.setText("<br>".join(written))
        flags = Qt.TextInteractionFlag
        self._label.setTextInteractionFlags(
            flags.TextBrowserInteraction if self.links or any(self._keys) else flags.TextSelectableByMouse
        )


def _link(address: object, label: str) -> str:
    style = f"white-space: nowrap; color: {QApplication.palette().link().color().name()}"
    return f'<a href="{address}" style="{style}">{html.escape(label)}</a>'


def _needs_link(step: Step, report: Report) -> bool:
    """Not if a button of the report does the same, whatever its label, or if it leads to the page in view."""
    is_button = any(replace(button, label=step.label) == step for button in report.steps)
    return not is_button and not only_opens(step, report.analysis)


class Answer(QWidget):
    """In sight: the verdict, two sentences at most, and the gravest finding. The rest unfolds."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._report: Report | None = None
        self.verdict, self.summary, self.lead = VerdictStrip(), text_label(bold=True), text_label()
        self._font_size = self.summary.font().pointSizeF()
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.warnings = Warnings(session)
        self.details, self.bring_back = QToolButton(autoRaise=True), QToolButton(autoRaise=True)
        self.details.setCheckable(True)
        self.details.toggled.connect(self._show_lead)
        self.bring_back.clicked.connect(lambda: session.set_put_away(session.put_away - self._away))
        self._away: set[str] = set()
        session.put_away_changed.connect(self._show_findings)
        self.steps = StepButtons(session.step_wanted.emit)
        layout = self._layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for part in (self.verdict, self.summary, self.lead, self.warnings):
            layout.addWidget(part)
        layout.addLayout(row(self.steps, None, self.bring_back, self.details))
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
        self.steps.show_steps(report.steps, 2 if self._session.narrow else 3)
        self._show_lead()
        self._show_findings()

    def _show_findings(self) -> None:
        if (report := self._report) is None:
            return
        said = report.verdict.text if report.verdict else ""
        keys = {finding: key_of(finding, report) for finding in report.findings if finding not in said}
        self._away = set(keys.values()) & self._session.put_away
        kept = [finding for finding, key in keys.items() if key not in self._away]
        self.warnings.show_findings(kept, report, self._session.units)
        self.bring_back.setText(f"Show {counted(len(keys) - len(kept), 'warning')} put away")
        self.bring_back.setVisible(bool(self._away))

    def _show_lead(self) -> None:
        if (report := self._report) is None:
            return
        in_sight = "" if report.lead_folded else report.short_lead or report.lead
        lead = report.lead if self.details.isChecked() else in_sight
        self.lead.setText(on_page(lead, self._session.units))
        self.lead.setVisible(bool(lead))
        self.details.setText("Less" if self.details.isChecked() else "Details…")
        self.details.setVisible(in_sight != report.lead)
