import pytest

from carpdesk.analyses import catalogue
from carpdesk.ui.data.lake_entry import LakeEntry
from carpdesk.ui.tabs._survey_form import SurveyForm
from tests.ui.driver import Driver, answering

CARP = "common carp"


def test_every_analysis_shows_a_result_and_a_prediction_reaches_the_quota(window, answers):
    user = Driver(window, answers)
    window.open_project("simulated-lakes")
    user.settle()
    for analysis in catalogue.in_group("estimation"):
        window.session.select("Fable Lake" if analysis.name == "survival" else "Storybook Lake", CARP)
        page = user.analysis(analysis.name)
        assert page.is_current(), analysis.name
        assert page.report.figures or analysis.name == "field-sheet"

    window.session.select("Imaginary Slough", "common carp")
    assert user.analysis("quota").report is None
    user.analysis("cpue-biomass").change_settings({"use_in_models": True})
    user.settle()
    assert any("predicted from CPUE" in warning for warning in user.analysis("quota").report.warnings)


@pytest.fixture
def user(window, answers, tmp_path):
    """In an empty project, in metric units."""
    user = Driver(window, answers)
    answers.paths.append(tmp_path / "New.carpdesk")
    window.new_project()
    window.session.set_units("metric")
    window.activateWindow()
    user.settle()
    return user


def fill(user, button, **typed):
    """Type into the form that a button opens, and save. Returns the answer that it showed."""
    shown = []

    def act(form):
        for name, text in typed.items():
            user.type(text, form.lines[name])
        shown.append(form.answer.text())
        form.accept()

    with answering(SurveyForm, act):
        user.click(button)
        user.settle()
    return shown[0]


def quota(user):
    user.tab("Quota")
    assert user.page.report.table("summary").rows[0]["quota_kg_ha"] > 0
    return user.page.report


STUDY = {"lake": "Heron", "marked": "1,500", "caught": "1000", "recaptured": "100"}
STUDY |= {"mean_weight_kg": "2", "area_ha": "100"}


def test_from_a_paper_tally_sheet_to_a_quota(user):
    user.tab("Estimation")
    answer = fill(user, "Type a two-sample study", **STUDY, marked_on="1 May 2025", caught_on="1 Oct 2025")
    # Chapman's 1501·1001/101 − 1 fish of 2 kg in 100 ha.
    assert "About 14,900 fish" in answer
    assert "298 kg/ha" in answer
    assert "298 kg/ha" in user.page.view.summary.text()
    assert quota(user).table("summary").rows[0]["start_kg_ha"] == pytest.approx(298, rel=0.1)
    user.window.menus.undo.trigger()
    assert user.window.session.data.lake_names() == []


def test_from_a_fall_marking_and_a_winter_haul_to_a_quota(user, tmp_path):
    sheets = {
        "lakes": "Lake,Area (ha)\nHeron,100\n",
        "marking": "Lake,Species,Date,Caught,Recaptured,Mean weight (kg)\nHeron,carp,2025-10-15,1500,0,2\n",
        "hauls": "Lake,Species,Date,Weight (kg),Fish examined,Tags "
        "found\nHeron,carp,2026-02-10,10000,1000,100\n",
    }
    for name, text in sheets.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        user.import_file(tmp_path / f"{name}.csv")
    assert "In 2025 Heron held about 14,900" in user.analysis("abundance").view.summary.text()
    # 298 kg/ha less the haul of 100, with ten months of regrowth towards about 300.
    assert 200 < quota(user).table("summary").rows[0]["start_kg_ha"] < 270


def test_the_form_takes_a_study_across_the_new_year_and_refuses_what_cannot_be(user):
    user.tab("Estimation")

    def act(form):
        for name, text in (STUDY | {"recaptured": "1200", "marked_on": "15 Oct 2025"}).items():
            user.type(text, form.lines[name])
        assert "only 1,000 were examined" in form.answer.text()
        form.lines["recaptured"].setText("100")
        for day, problem in (("", "Fill in"), ("soon", "is not a date"), ("10 Feb 2025", "must come after")):
            form.lines["caught_on"].setText(day)
            form.accept()
            assert problem in form.problem.texts[0]
        form.lines["caught_on"].setText("10 June 2026")
        form.accept()

    with answering(SurveyForm, act):
        user.click("Type a two-sample study")
        user.settle()
    assert "In 2025 Heron held about 14,900" in user.page.view.summary.text()


def test_from_a_catch_rate_alone_to_a_quota(user):
    user.analysis("screening")
    typed = {"lake": "Heron", "date": "Sep 2025", "value": "35", "mean_weight_kg": "2.4", "area_ha": "85"}
    assert "500 kg/ha" in fill(user, "Type a catch rate", **typed)
    assert quota(user).verdict.status == "survey"
    assert user.page.report.detail.quota.mean_weight_kg == 2.4

    user.analysis("screening").change_settings({"use_in_models": False})
    user.tab("Quota")
    assert "catch rate" in user.page.message.text()
    user.click("Use the catch rate")
    user.click("Set a quota")
    assert user.page.report.verdict.status == "survey"


def test_an_area_typed_for_screening_is_asked_for_once(user):
    user.analysis("screening").change_settings({"fish_per_hour": 35, "mean_weight": 2.4, "area": 85})
    user.settle()
    assert "500 kg/ha" in fill(user, "Save it for a lake", lake="Heron", date="Sep 2025")
    session = user.window.session
    assert session.data.area_ha("Heron") == 85

    with session.edit("Rate") as edit:
        edit.add("index", {"lake": "Egret", "species": CARP, "date": "2025-09", "value": 20})
    for lake, areas, kept in (("Egret", (9, 90), 90), ("Heron", (200,), 85)):
        session.select(lake, CARP)
        for area in areas:
            user.analysis("screening").change_settings({"area": area})
            user.settle()
        assert session.data.area_ha(lake) == kept
    assert "another-area" in [finding.kind for finding in user.page.report.findings]


def test_a_haul_typed_with_the_study_is_taken_off_the_stock(user):
    user.tab("Estimation")
    days = {"marked_on": "15 Oct 2025", "caught_on": "20 Dec 2025"}
    assert "298 kg/ha" in fill(user, "Type a two-sample study", **STUDY, **days, removed_kg="10,000")
    assert "298 kg/ha" in user.page.view.summary.text()
    # 298 kg/ha less the haul of 100, eleven days before the year ends.
    assert quota(user).table("summary").rows[0]["start_kg_ha"] == pytest.approx(198, rel=0.12)


def test_a_haul_that_is_on_record_is_not_added_again(user):
    with user.window.session.edit("Haul") as edit:
        edit.add("harvest", {"lake": "Heron", "species": CARP, "date": "2025-12-20", "weight_kg": 9000})
    user.tab("Estimation")

    def act(form):
        typed = {"marked_on": "15 Oct 2025", "caught_on": "20 Dec 2025", "removed_kg": "9000"}
        for name, text in (STUDY | typed).items():
            form.lines[name].setText(text)
        form.accept()
        assert "would count twice" in form.problem.texts[0]
        form.reject()

    with answering(SurveyForm, act):
        user.click("Type a two-sample study")
        user.settle()
    assert user.window.session.data.rows("marks").empty


def test_a_study_that_lacks_only_the_area_asks_for_nothing_else(user):
    user.tab("Estimation")
    study = STUDY | {"area_ha": ""}
    fill(user, "Type a two-sample study", **study, marked_on="1 May 2025", caught_on="1 Oct 2025")
    user.tab("Quota")
    assert "because Heron has no area" in user.page.message.text()
    assert "tagging" not in user.page.message.text()
    assert user.page.findChild(LakeEntry).asked == ["area_ha"]
