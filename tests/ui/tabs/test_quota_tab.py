import openpyxl
import pytest
from pypdf import PdfReader

from carpdesk.analyses.quotas.next_steps import coming_year
from carpdesk.ui._self_check import settle
from carpdesk.ui.forms.settings_form import SettingsDialog
from tests.helpers import project_with
from tests.screenshot import show_analysis
from tests.ui.driver import Driver, answering


def test_a_double_click_opens_a_lakes_quota_and_does_nothing_on_a_note(window):
    window.open_project("clear-lake")
    tables = show_analysis(window, "all-quotas").view.tables
    for table, shown in (("notes", "all-quotas"), ("summary", "haul-quota")):
        tables.choose(table)
        tables.view.activated.emit(tables.view.model().index(0, 0))
        settle(window)
        assert window.workspace.page.analysis.name == shown


@pytest.fixture
def user(window, answers, tmp_path):
    """At the quota of the first of two lakes, whose carp and buffalo were surveyed in 2018."""
    survey = {"date": "2018-07-01", "biomass_kg_ha": 200, "sd_kg_ha": 40}
    lakes = [{"lake": lake, "area_ha": 100} for lake in ("Blue", "Storm")]
    biomass = [
        survey | {"lake": row["lake"], "species": s}
        for row in lakes
        for s in ("common carp", "bigmouth buffalo")
    ]
    project_with(tmp_path / "p.carpdesk", lakes=lakes, biomass=biomass).close()
    window.open_project(str(tmp_path / "p.carpdesk"))
    window.activateWindow()
    user = Driver(window, answers)
    user.pick(window.view_bar.lake, "Blue")
    user.analysis("quota")
    return user


def take(user, step):
    user.page.session.step_wanted.emit(step)
    user.settle()


def test_the_coming_year_is_offered_once_for_the_project(user):
    take(user, user.page.report.steps[0])
    user.pick(user.window.view_bar.lake, "Storm")
    report = user.analysis("quota").report
    assert report.detail.quota.first_year == coming_year()
    assert not any(step.action == "coming-year" for step in report.steps)


def test_a_rounded_minimum_follows_the_target(user):
    user.page.change_settings({"basis": "estimate"})
    user.settle()
    user.page.round_button.click()
    user.settle()
    user.set("target", "40")
    user.settle()
    assert user.page.report.detail.quota.chance == pytest.approx(0.81, abs=0.015)
    assert "00 lb of common carp" in user.page.view.summary.text()


def test_the_weights_are_round_in_the_units_shown(user):
    for units, unit in (("us", "lb"), ("metric", "kg")):
        user.page.session.set_units(units)
        user.settle()
        assert f"00 {unit} of common carp" in user.page.view.summary.text()


def test_one_click_adopts_the_cheapest_plan(user):
    compared = user.analysis("compare-plans").report
    (best,) = (row for row in compared.table("plans").rows if row["cheapest"])
    take(user, compared.steps[0])
    quota = user.page.report.detail.quota
    assert (len(quota.years), quota.chance) == (best["years"], best["chance"])


def test_a_joint_contract_against_the_verdict_is_confirmed_and_printed(user, tmp_path):
    take(user, user.page.report.steps[0])

    def agree(dialog):
        dialog.form.change({"also": "bigmouth buffalo", "resilience": "low"})
        user.answers.replies.append(None)
        dialog.accept()
        assert user.page.session.project.snapshot().table("contracts").empty
        user.answers.replies.append("Save anyway")
        dialog.accept()

    with answering(SettingsDialog, agree):
        user.page.save_button.click()
    user.settle()
    assert user.page.report.figures[0].name == "weights"
    user.answers.paths.append(tmp_path / "contract.pdf")
    user.page.contract_button.click()
    (page,) = PdfReader(tmp_path / "contract.pdf").pages
    assert "Bigmouth" in page.extract_text()
    assert "Draft" not in page.extract_text()


def save(user, **terms):
    def agree(dialog):
        dialog.form.change(terms)
        dialog.accept()

    with answering(SettingsDialog, agree):
        user.page.save_button.click()
    user.settle()


def test_any_plan_can_be_adopted_from_the_menu(user):
    user.analysis("compare-plans").change_settings({"form": "weight"})
    user.settle()
    (action,) = (a for a in user.page.adopt_button.menu().actions() if a.text() == "4 years, reviewed")
    action.trigger()
    user.settle()
    assert (user.page.report.settings.years, user.page.report.settings.review) == (4, True)


def test_the_haul_log_goes_to_the_contractor_without_the_memo(user, tmp_path):
    save(user)
    user.answers.paths.append(tmp_path / "log.xlsx")
    user.page.log_button.click()
    assert openpyxl.load_workbook(tmp_path / "log.xlsx").sheetnames == ["Contract", "Haul log"]


def test_a_temperature_needs_its_unit(user):
    def agree(dialog):
        dialog.form.change({"water_temperature": "70"})
        dialog.accept()
        assert "Add °F or °C" in dialog.problem.texts[0]
        dialog.form.change({"water_temperature": "70 F"})
        dialog.accept()

    with answering(SettingsDialog, agree):
        user.page.save_button.click()
    user.settle()
    assert ("Water", "No hauls in water warmer than 70 F.") in user.page.report.detail.terms


def test_progress_offers_the_survey_only_while_a_review_awaits_it(user):
    user.page.change_settings({"review": True, "years": 2})
    user.settle()
    save(user)
    assert not user.analysis("settlement").report.steps
    assert "first day is 1 January 2019" in user.page.view.summary.text()
    stock, session = {"lake": "Blue", "species": "common carp"}, user.page.session
    with session.edit("Haul") as edit:
        edit.add("harvest", stock | {"date": "2019-04-01", "weight_kg": 5000})
    user.settle()
    assert user.page.report.steps[0].table == "biomass"
    with session.edit("Survey") as edit:
        edit.add("biomass", stock | {"date": "2019-06-01", "biomass_kg_ha": 150})
    user.settle()
    assert not user.page.report.steps


def test_one_stocks_best_season_is_not_left_beside_anothers_problem(user):
    assert user.page.best_share.isVisible()
    user.page.session.select("Blue", "bigmouth buffalo")
    user.settle()
    assert user.page.report is None
    assert not user.page.best_share.isVisible()
    user.click("Growth class: low")
    user.settle()
    assert any("published for common carp" in text for text in user.page.report.warnings[:2])
