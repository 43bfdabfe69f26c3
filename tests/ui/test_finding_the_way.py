"""Steps, verdicts, undo, the questions and the manual's search."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from carpdesk.analyses import catalogue
from carpdesk.contracts import store
from carpdesk.contracts.terms import Terms
from carpdesk.errors import UserError
from carpdesk.findings import Finding, Step, Verdict, Weight
from carpdesk.lakes.plans import options
from carpdesk.project.places import to_page, to_table
from carpdesk.ui._manual_search import search
from carpdesk.ui.results.questions import LACK
from tests.ui.driver import Driver

CTRL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def user(window, answers):
    window.open_project("clear-lake")
    window.activateWindow()
    return Driver(window, answers)


def import_hauls(user, path, *lines):
    path.write_text("Lake,Species,Date,Weight (kg)\n" + "".join(f"{line}\n" for line in lines))
    user.answers.replies.append("Into the example")
    user.import_file(path)


def press(user, key):
    QTest.keyClick(user.window.focusWidget(), key, CTRL)
    user.settle()


def test_ctrl_z_takes_back_a_setting_and_then_says_that_it_took_back_an_import(user, tmp_path):
    session = user.window.session
    hauls = session.data.row_count("harvest")
    import_hauls(user, tmp_path / "late.csv", "Clear Lake,carp,2010-12-01,5", "Clear Lake,carp,2010-12-02,6")
    line = user.analysis("odds").form.editors["years"].line
    line.setFocus()
    user.set("years", "5")
    assert user.window.menus.undo.text().startswith('&Undo: Change "Contract length"')
    line.selectAll()
    user.type("7", line)
    for years in (5, 3):
        press(user, Qt.Key.Key_Z)
        assert (line.text(), user.page.report.settings.years) == (str(years), years)
        assert session.data.row_count("harvest") == hauls + 2
    press(user, Qt.Key.Key_Y)
    assert line.text() == "5"
    user.set("years", "99")
    press(user, Qt.Key.Key_Z)
    assert line.text() == "5"
    press(user, Qt.Key.Key_Z)
    assert not user.window.notice.isVisible()

    press(user, Qt.Key.Key_Z)
    assert user.window.notice.texts == [
        "The import of late.csv was undone, which took out 2 rows of Harvest."
    ]
    user.window.notice.steps.buttons[0].click()
    assert session.data.row_count("harvest") == hauls + 2
    assert not user.window.notice.isVisible()


def test_only_hauls_of_a_contracts_years_lead_to_its_progress(user, tmp_path):
    session = user.window.session
    store.save_contract(session.project, store.draw_up(session.data, options.Settings(), Terms(), "us"))
    session.refresh()
    import_hauls(user, tmp_path / "old.csv", "Clear Lake,carp,2006-04-01,5")
    assert user.window.workspace.currentIndex() == 0
    import_hauls(user, tmp_path / "new.csv", "Clear Lake,carp,2011-04-01,5")
    assert user.page.analysis.name == "settlement"


@pytest.mark.parametrize("size", [(1366, 700), (910, 445)])
def test_the_verdict_and_the_deciding_warning_are_in_sight(user, size):
    user.window.resize(*size)
    view = user.analysis("psd").view
    note = Finding("untidy", "Tidy Data › Fish.", weight=Weight.NOTE, steps=[to_table("fish")])
    deciding = Finding("no-area", "Enter it under Data › Lakes.", deciding=True, steps=[to_table("lakes")])
    warnings = [note, "Plain 1.", "Plain 2.", deciding]
    report = catalogue.run("harvest", user.window.session.data)
    view.show_report(replace(report, warnings=warnings, verdict=Verdict("survey", "<b>Survey first", "Old.")))
    assert view.warnings.texts == [warnings[3], "Plain 1.", "Plain 2.", warnings[0]]
    assert view.warnings.in_sight == [warnings[3]]
    assert "&lt;b&gt;Survey first" in view.answer.verdict.label.text()
    view.warnings.findChild(QLabel).linkActivated.emit("0")
    assert user.window.workspace.content.table_page.model.fields[1].name == "area_ha"


def test_a_warning_links_only_its_steps_that_lead_somewhere_new(user):
    view = user.analysis("psd").view
    steps = [to_table("fish"), to_table("lakes"), to_page("harvest", "Harvest by season")]
    warnings = [Finding("doubt", "A doubt.", steps=steps), "Prose that names Data › Samples."]
    report = catalogue.run("harvest", user.window.session.data)
    view.show_report(replace(report, warnings=warnings, steps=[Step("Enter the area", table="lakes")]))
    assert view.warnings.texts == warnings
    assert view.warnings.links == [to_table("fish")]


def test_an_errors_step_changes_a_setting_on_another_tab(user, monkeypatch):
    def refuse(data, settings, progress):
        raise UserError("No.", steps=[Step("Try five years", analysis="odds", settings={"years": 5})])

    monkeypatch.setattr("carpdesk.analyses.estimation.psd.run", refuse)
    user.analysis("psd")
    user.click("Try five years")
    assert (user.page.analysis.name, user.page.report.settings.years) == ("odds", 5)


@pytest.mark.parametrize("size", [(1366, 700), (910, 445)])
def test_the_arrow_keys_reach_every_question_and_each_says_what_it_lacks(user, monkeypatch, size):
    monkeypatch.setattr("carpdesk.ui.results.analysis_page.AnalysisPage.run", lambda self: None)
    user.window.resize(*size)
    user.tab("Estimation")
    questions, seen = user.window.workspace.content.questions, []
    assert questions.items["growth"].data(LACK) == "Needs fish ages"
    assert not questions.items["abundance"].data(LACK)
    for _ in questions.items:
        seen.append(user.page.analysis)
        assert not questions.list.currentItem().isHidden()
        QTest.keyClick(user.window.focusWidget(), Qt.Key.Key_Down)
        user.settle()
    assert seen == sorted(catalogue.in_group("estimation"), key=lambda analysis: analysis.specialist)


def test_the_search_covers_every_page_and_puts_headings_first(tmp_path):
    (tmp_path / "methods").mkdir()
    (tmp_path / "a.md").write_text(
        "# Data\n\nLakes can be [merged](b.md).\n\n```\n# merge lakes\n```\n## Other\nEmerge."
    )
    (tmp_path / "methods" / "b.md").write_text(
        "# Names\n\n## Merging a lake\n\nPress it.\n## Merging hauls\n"
    )
    found = search(tmp_path, "How do I merge lakes?")
    assert [section.title for section, _ in found] == ["Names › Merging a lake", "Data"]
    assert found[1][1].startswith("Lakes can be merged.")
    assert search(tmp_path, "(((") == []


def test_a_hits_excerpt_shows_the_whole_phrase(tmp_path):
    (tmp_path / "a.md").write_text("# Terms\n\nHauls count. " + "Other words. " * 20 + "Send the haul log.")
    assert "haul log" in search(tmp_path, "haul log")[0][1]


def test_enter_in_the_manuals_search_opens_the_section(user):
    user.window.search_manual()
    manual = user.window.manual
    user.type("CARPDESK_LOG\n", manual.search)
    assert "errors.log" in manual.browser.toPlainText()
    assert manual.browser.extraSelections()


def test_one_button_on_the_lake_page_runs_the_boards_report_and_previews_it(user, tmp_path, qtbot):
    user.analysis("assessment").change_settings({"parts": "quota"})
    user.analysis("lake")
    user.answers.paths.append(tmp_path / "board.pdf")
    user.click("Board report")
    qtbot.waitUntil((tmp_path / "board.pdf").exists, timeout=60_000)
    assert not user.answers.told
