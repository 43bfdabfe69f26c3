"""The page for the lake in view: three cards, the next step, and its history."""

from dataclasses import replace
from functools import partial

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout

from carpdesk.analyses.catalogue import Analysis
from carpdesk.analyses.records.lake_state import LakeState
from carpdesk.findings import Step
from carpdesk.project.units import DENSITY, amount, on_page
from carpdesk.reports.report import Report
from carpdesk.ui.data._cards import Card, Reading
from carpdesk.ui.data.lake_entry import ESTIMATE, LakeEntry
from carpdesk.ui.data.record_pages import RecordPage
from carpdesk.ui.results.answer import STATUS_RGB
from carpdesk.ui.results.step_buttons import StepButtons
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import button, column, row, text_label

_PLAIN_RGB, _BLUE_RGB = "150, 150, 150", "0, 114, 178"
_PRIMARY = """
    QPushButton { background: palette(highlight); color: palette(highlighted-text); font-weight: bold;
        border: 2px solid palette(highlight); border-radius: 3px; padding: 3px 12px; }
    QPushButton:focus, QPushButton:hover { border-color: palette(text); }
"""


class LakePage(RecordPage):
    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        self.view.one_pane = True
        self._links: dict[str, Step] = {}
        self.cards = {
            name: Card(partial(self._follow_link, name)) for name in ("stock", "evidence", "contract")
        }
        self.why, self.entry = text_label(), LakeEntry(session)
        self.next_button, self.other_steps = (
            button("", self._take_next),
            StepButtons(session.step_wanted.emit),
        )
        self.next_button.setStyleSheet(_PRIMARY)
        self._adding = self._refocus = False
        self._lay_out()
        self.actions_by_name["enter"] = self._add_survey
        self.entry.saved.connect(self._entered)
        for signal in (self.report_shown, session.units_changed, session.room_changed):
            signal.connect(self._fill)

    def _lay_out(self) -> None:
        cards = QHBoxLayout()
        for card in self.cards.values():
            cards.addWidget(card, 1)
        panel = QFrame()
        panel.setObjectName("next")
        panel.setStyleSheet(f"#next {{ background: rgba({_BLUE_RGB}, 30); }}")
        panel.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        inside, line = QVBoxLayout(panel), row(self.why, self.next_button, self.other_steps)
        line.setStretch(0, 1)
        inside.setContentsMargins(10, 4, 6, 4)
        inside.setSpacing(3)
        inside.addLayout(line)
        inside.addWidget(self.entry)
        self.every_step = StepButtons(self.session.step_wanted.emit)
        self.every_step.setContentsMargins(0, 8, 0, 4)
        inside.addWidget(self.every_step)
        self.view.answer.add_under_summary(column(cards, panel))
        self.report_button = button(
            "Board report…",
            lambda: self.session.step_wanted.emit(Step("", analysis="assessment", action="export")),
            "Two pages for a board: where the lake stands, the plan, the cost, and how sure it is.",
        )
        self.put_buttons_by_the_plot(self.report_button, self.export_button)

    def take_focus(self) -> None:
        if not self.is_current():
            self._refocus = True
        elif self.entry.isVisible():
            self.entry.take_focus()
        else:
            self.next_button.setFocus()

    def for_view(self, report: Report) -> Report:
        """The cards and the panel say the rest."""
        tables = [table for table in report.tables if table.name != "glance" and report.figures]
        asks_area = isinstance(report.detail, LakeState) and report.detail.area_lack == "area"
        warnings = [finding for finding in report.findings if not (asks_area and finding.kind == "no-area")]
        return replace(report, verdict=None, lead="", steps=(), warnings=warnings, tables=tables)

    @property
    def state(self) -> LakeState | None:
        detail = None if self.report is None else self.report.detail
        return detail if isinstance(detail, LakeState) else None

    def _fill(self) -> None:
        state, session = self.state, self.session
        if state is None or self.report is None:
            return
        self.view.summary.setVisible(not session.short)
        self._links = _links(state)
        colours = {
            "stock": _PLAIN_RGB if state.now is None else _BLUE_RGB,
            "evidence": _PLAIN_RGB if state.verdict is None else STATUS_RGB[state.verdict.status],
            "contract": _PLAIN_RGB if state.contract is None else _BLUE_RGB,
        }
        for line in self.report.table("glance").rows:
            name = line["name"]
            topic, answer, detail = (
                on_page(line[key], session.units) for key in ("topic", "answer", "detail")
            )
            link = self._links[name].label if name in self._links else ""
            self.cards[name].fill(topic, answer, detail, link, colours[name], small=session.short)
        self.cards["stock"].gauge.show_reading(self._stock_reading(state))
        self.cards["evidence"].gauge.show_reading(None)
        self.cards["contract"].gauge.show_reading(_contract_reading(state))
        self.report_button.setVisible(state.now is not None)
        self._fill_next(state)

    def _stock_reading(self, state: LakeState) -> Reading | None:
        if (now := state.now) is None:
            return None
        target = state.target_kg_ha
        name = on_page(f"target {amount(target, DENSITY, 2, bare=True)}", self.session.units)
        return Reading(now.p10, now.p90, 1.1 * max(now.p90, target), [(target, name)], now.median)

    def _fill_next(self, state: LakeState) -> None:
        assert self.report is not None
        steps = self.report.steps
        if self.entry.stock != (state.lake, state.species):
            self._adding = False
        asked = [
            *["area_ha"] * (state.area_lack == "area"),
            *ESTIMATE * (state.lacks_estimate or self._adding),
        ]
        self.entry.ask(asked, state.lake, state.species)
        self.why.setText(on_page(self.report.lead, self.session.units))
        typed_here = steps[0].action == "enter" and bool(asked)
        self.next_button.setText(steps[0].label.replace("&", "&&"))
        self.next_button.setVisible(not typed_here)
        # With no plot there is room to show every way to an estimate.
        bare = typed_here and not self.report.figures
        self.other_steps.show_steps(() if bare else steps[1:], 1 if self.session.narrow else 2)
        self.every_step.show_steps(steps[1:] if bare else (), 4)
        if self._refocus and self.is_current():
            self._refocus = False
            self.take_focus()

    def _take_next(self) -> None:
        if self.report is not None:
            self.session.step_wanted.emit(self.report.steps[0])

    def _follow_link(self, name: str) -> None:
        self.session.step_wanted.emit(self._links[name])

    def _add_survey(self) -> None:
        self._adding = not self._adding
        self._fill()
        self.take_focus()

    def _entered(self) -> None:
        self._adding, self._refocus = False, True

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._refocus = False


def _links(state: LakeState) -> dict[str, Step]:
    links = {}
    if state.now is not None:
        links["stock"] = Step("Forecast", analysis="forecast")
    if not state.lacks_estimate and state.area_lack != "area":
        links["evidence"] = Step("Add a survey", action="enter")
    if state.contract is not None:
        links["contract"] = Step("Progress", analysis="settlement")
    elif state.now is not None:
        links["contract"] = Step("Quota", analysis="haul-quota")
    return links


def _contract_reading(state: LakeState) -> Reading | None:
    if (contract := state.contract) is None:
        return None
    if required := contract.hauls_required:
        return Reading(0, contract.hauls, 1.05 * max(required, contract.hauls), [(required, "required")])
    floor, goal = contract.floor_kg, contract.goal_kg
    marks = [(floor, "floor"), (goal, "goal")] if goal > floor else [(floor, "minimum")]
    return Reading(0, contract.landed_kg, 1.05 * max(goal, floor, contract.landed_kg), marks)
