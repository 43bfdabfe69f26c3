"""The Estimation tab, with its small forms for typing a survey."""

from functools import partial

from carpdesk.analyses.catalogue import Analysis
from carpdesk.lakes.observations.typed_surveys import CatchRate, TwoSamples, TypedSurvey
from carpdesk.lakes.records.typing_steps import TYPE_A_CATCH_RATE, TYPE_A_STUDY
from carpdesk.ui.results.analysis_page import AnalysisPage
from carpdesk.ui.results.analysis_tab import AnalysisTab
from carpdesk.ui.session import Session
from carpdesk.ui.tabs._survey_form import SurveyForm

_FORMS = (
    (TYPE_A_STUDY, TwoSamples(), "Fish marked, fish examined later, and the marks found among them."),
    (TYPE_A_CATCH_RATE, CatchRate(), "Save a lake's fish per hour, mean weight and area, for its quota."),
)


def _type(page: AnalysisPage, survey: TypedSurvey) -> None:
    form = SurveyForm(page, page.session, survey)
    form.exec()
    form.deleteLater()


def _make_page(session: Session, analysis: Analysis) -> AnalysisPage:
    page = AnalysisPage(session, analysis)
    for step, survey, tip in _FORMS:
        if step.analysis == analysis.name:
            action = page.actions_by_name[step.action] = partial(_type, page, survey)
            page.add_button(step.label, action, tip, needs_report=False)
    return page


def create(session: Session) -> AnalysisTab:
    return AnalysisTab(session, "estimation", _make_page)
