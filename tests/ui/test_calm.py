"""What is in sight at first on a laptop's screen, and the ways to the rest."""

import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest

from carpdesk.analyses import catalogue
from carpdesk.findings import About, Finding, Step, Weight
from carpdesk.reports.report import Report
from carpdesk.ui._appearance import apply_theme
from carpdesk.ui._finder import Finder
from carpdesk.ui._workspace import TABS
from tests.ui.driver import Driver, answering

EVERYDAY = [name for name, analysis in catalogue.all_analyses().items() if not analysis.specialist]
STOCK = {"lake": "Clear Lake", "species": "common carp"}


@pytest.fixture
def user(window, answers):
    window.open_project("clear-lake")
    return Driver(window, answers)


def listed(questions):
    return [name for name, item in questions.items.items() if not item.isHidden()]


def test_about_fifteen_questions_are_everyday_and_every_analysis_is_on_one_tab():
    assert 13 <= len(EVERYDAY) <= 17
    on_tabs = [analysis.name for tab in TABS for analysis in catalogue.on_tab(tab.group)]
    assert sorted(on_tabs) == sorted(catalogue.all_analyses())


def test_the_papers_methods_are_together_and_one_click_away(user):
    user.tab("Model fit")
    questions = user.window.workspace.content.questions
    assert listed(questions) == ["forecast"]
    place = questions.list.visualItemRect(questions.headings["The papers' methods"]).center()
    QTest.mouseClick(questions.list.viewport(), Qt.MouseButton.LeftButton, pos=place)
    papers = ["fit", "compare-models", "reference-points", "bias-study", "ecotrophic"]
    assert listed(questions) == ["forecast", *papers]
    assert user.page.analysis.name == "forecast"


def test_a_folded_question_is_found_by_its_words(user):
    def look(finder):
        user.type("plump\n", finder.words)

    with answering(Finder, look):
        user.window.menus.find.trigger()
    user.settle()
    assert user.page.analysis.name == "relative-weight"
    assert "relative-weight" in listed(user.window.workspace.content.questions)


def test_each_page_has_two_sentences_four_settings_and_a_tall_plot(user):
    user.window.notice.set_texts()
    for name in catalogue.all_analyses():
        page = user.analysis(name)
        assert sum(editor.isVisible() for editor in page.form.editors.values()) <= 4, name
        if page.report is not None:
            told = f"{page.view.summary.text()} {page.view.lead.text()}".strip()
            assert len(re.split(r"(?<=[.?]) (?=[A-Z0-9])", told)) <= 2, name
            plot = page.view.figures.view
            assert not plot.isVisible() or plot.height() >= 0.4 * 768, name


def test_a_fold_counts_what_was_changed_in_it_and_opens_for_a_step(user):
    page = user.analysis("haul-quota")
    heading = page.form.folds["More"].heading
    assert heading.text() == "More settings"
    page.change_settings({"price_per_haul": 2500, "years": 4})
    assert heading.text() == "More settings (1 changed)"
    page.act("setting:usual_catch_kg")
    assert page.form.editors["usual_catch_kg"].isVisible()


def add_undated_haul(user):
    with user.window.session.edit("Haul") as edit:
        edit.add("harvest", STOCK | {"date": "", "weight_kg": 500})


def shows_undated(user, name):
    return any("no date" in text for text in user.analysis(name).view.warnings.texts)


def test_a_finding_put_away_stays_away_on_every_page_until_its_records_change(user, tmp_path):
    pages = ("harvest", "forecast", "grid", "haul-quota", "lake")
    add_undated_haul(user)
    assert all(shows_undated(user, name) for name in pages)
    label = user.page.view.warnings.label
    label.linkActivated.emit(re.search(r'href="(no-date[^"]+)"', label.text())[1])
    user.answers.paths.append(tmp_path / "kept.carpdesk")
    user.window.save_as()
    assert not any(shows_undated(user, name) for name in pages)
    assert "no-date" in [finding.kind for finding in user.page.report.findings], "paper still has it"
    user.click("Show 1 warning put away")
    assert shows_undated(user, "lake")
    label = user.page.view.warnings.label
    label.linkActivated.emit(re.search(r'href="(no-date[^"]+)"', label.text())[1])
    add_undated_haul(user)
    assert shows_undated(user, "forecast")


def test_what_bars_signing_is_all_in_sight_and_cannot_be_put_away(user):
    page, about = user.analysis("harvest"), About("harvest", (1,))
    grave = [Finding(kind, f"{kind}.", weight=Weight.BARS_SIGNING, about=about) for kind in "ab"]
    warnings = [Finding("slight", "Slight.", about=about), *grave]
    page.view.show_report(
        Report(analysis="harvest", title="", summary="", settings=page.report.settings, warnings=warnings)
    )
    assert page.view.warnings.in_sight == ["a.", "b."]
    assert "Put away" not in page.view.warnings.label.text()


def test_details_unfold_the_rest_of_a_lead(user):
    page = user.analysis("forecast")
    assert "latest estimate" not in page.view.lead.text()
    user.click("Details")
    assert "latest estimate" in page.view.lead.text()


def test_a_table_leads_back_to_the_page_that_sent_the_user(user):
    user.analysis("haul-quota")
    user.window.session.step_wanted.emit(Step("", table="harvest"))
    user.click("See the result")
    assert user.page.analysis.name == "haul-quota"


def test_the_field_sheet_has_a_line_for_each_fish_of_the_plan(user):
    user.analysis("survey-plan").change_settings({"marked": 700, "examined": 824})
    user.settle()
    user.click("Print a field sheet")
    assert user.page.report.detail.rows == 1524


def test_a_warnings_links_can_be_read_after_a_switch_to_dark(user):
    add_undated_haul(user)
    label = user.analysis("harvest").view.warnings.label
    try:
        apply_theme("dark")
        user.settle()
        assert QColor(re.search(r"color: (#\w+)", label.text())[1]).lightness() > 160
    finally:
        apply_theme("light")
