"""The Estimation tab, with its small forms for typing a survey."""

from contextlib import suppress
from functools import partial

from carpdesk.analyses.catalogue import Analysis
from carpdesk.errors import UserError
from carpdesk.lakes.observations.typed_surveys import CatchRate, TwoSamples, TypedSurvey, save_area
from carpdesk.lakes.records.typing_steps import TYPE_A_CATCH_RATE, TYPE_A_STUDY
from carpdesk.reports.saved import saved_scope, stored_values
from carpdesk.ui.results.analysis_page import AnalysisPage
from carpdesk.ui.results.analysis_tab import AnalysisTab
from carpdesk.ui.session import Session
from carpdesk.ui.tabs._survey_form import SurveyForm

_FORMS = (
    (TYPE_A_STUDY, TwoSamples(), "Fish marked, fish examined later, and the marks found among them."),
    (TYPE_A_CATCH_RATE, CatchRate(), "Save a lake's fish per hour, mean weight and area, for its quota."),
)
_TYPED_ALREADY = {"value": "fish_per_hour", "mean_weight_kg": "mean_weight", "area_ha": "area"}


def _keep_area(session: Session, kept: dict[str, float]) -> None:
    """A lake with no area takes the one typed on the screening page, and follows it as that is corrected."""
    data = session.data
    lake, typed = saved_scope(data)[0], stored_values(data, "screening").get("area")
    # A project that cannot be changed has said so already, of the setting.
    with suppress(UserError):
        if lake and typed and data.area_ha(lake) in {None, kept.get(lake)} - {typed}:
            with session.edit(f"Enter the area of {lake}") as edit:
                save_area(data, lake, typed, edit)
            kept[lake] = typed


def _type(page: AnalysisPage, survey: TypedSurvey) -> None:
    form = SurveyForm(page, page.session, survey)
    if isinstance(survey, CatchRate):
        with suppress(UserError):
            typed = page.form.values()
            form.start_from({field: typed[name] for field, name in _TYPED_ALREADY.items()})
    form.exec()
    form.deleteLater()


def _make_page(session: Session, analysis: Analysis) -> AnalysisPage:
    page = AnalysisPage(session, analysis)
    for step, survey, tip in _FORMS:
        if step.analysis == analysis.name:
            action = page.actions_by_name[step.action] = partial(_type, page, survey)
            page.add_button(step.label, action, tip, needs_report=False)
    if analysis.name == "screening":
        page.form.edited.connect(partial(_keep_area, session, {}))
    return page


def create(session: Session) -> AnalysisTab:
    return AnalysisTab(session, "estimation", _make_page)
