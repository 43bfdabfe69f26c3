"""From a budget to a contract of hauls, and one whole year of it, in the window."""

import openpyxl
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from carpdesk.contracts import store
from carpdesk.contracts.terms import Terms
from carpdesk.lakes.plans.haul_options import HaulSettings
from carpdesk.ui.forms.settings_form import SettingsDialog
from tests.surveyed_lake import surveyed_lake
from tests.ui.driver import Driver, answering


def filling(**values):
    def fill(dialog):
        dialog.form.change(values)
        dialog.accept()

    return answering(SettingsDialog, fill)


def test_from_pointing_at_the_plot_to_the_payment(window, answers, tmp_path):
    with surveyed_lake() as lake:
        lake.project.save_copy(path := tmp_path / "blue.carpdesk")
    window.open_project(str(path))
    window.session.select("Blue", "common carp")
    user = Driver(window, answers)
    page = user.analysis("haul-quota")
    page.change_settings({"first_year": 2026})
    user.settle()
    plot = page.view.figures.view
    QTest.mouseClick(
        plot.viewport(),
        Qt.MouseButton.LeftButton,
        pos=plot.mapFromScene(plot._plot.vb.mapViewToScene(QPointF(4.2, 0.5))),
    )
    user.settle()
    assert page.report.summary.startswith("Make 4 hauls a year")

    with filling(contractor="Scott", pay_per_haul=1000, penalty_per_haul=300, closed_season="June to August"):
        user.click("Save as contract")
    with filling(day="2025-12-15"):
        user.click("Mark as signed")
    with filling(pay_per_haul=1200):
        user.click("Amend")
    answers.paths.append(log := tmp_path / "log.xlsx")
    user.click("Haul log")
    book = openpyxl.load_workbook(log)
    assert book.sheetnames == ["Contract", "Amendment 1", "Haul log"]
    for row, (day, pounds) in enumerate((("2026-03-02", 9000), ("2026-03-09", 0), ("2026-06-20", 4000)), 5):
        book["Haul log"].cell(row, 1, day)
        book["Haul log"].cell(row, 4, pounds)
    book["Haul log"]["G6"] = 2
    book.save(log)

    user.import_file(log)
    assert user.page.analysis.name == "settlement"
    answers.replies.append("It counts")
    user.click("Does it count?")
    with filling():
        user.click("Close a year")
    assert user.page.report.summary == "For 2026 there is $4,800 due to the contractor."
    with filling():
        user.click("Record a payment")
    assert user.page.report.detail.balance == 0
    window.menus.undo.trigger()
    user.settle()
    assert (user.page.report.detail.balance, answers.told) == (4 * 1200, [])


def test_a_budget_with_a_priority_becomes_draft_contracts(window, answers):
    window.open_project("simulated-lakes")
    window.session.select("Fable Lake", "common carp")
    user = Driver(window, answers)
    page = user.analysis("budget")
    user.set("budget", "30,000")

    def leave_out(dialog):
        user.pick(dialog.form.editors["lake"].combo, "Fable Lake")
        user.pick(dialog.form.editors["place"].combo, "Left out")
        dialog.accept()

    with answering(SettingsDialog, leave_out):
        user.click("Add")
    fished = {row["lake"] for row in page.report.table("lakes").rows if row["hauls"]}
    assert fished and "Fable Lake" not in fished
    user.click("Draft the contracts")
    assert (user.page.analysis.name, set(window.session.data.table("contracts")["lake"])) == (
        "contract",
        fished,
    )
    window.undo()
    assert not window.session.data.row_count("contracts")


def test_a_draft_is_signed_against_its_verdict_only_with_the_warning_in_full(window, answers, tmp_path):
    with surveyed_lake() as lake:
        lake.project.save_copy(path := tmp_path / "blue.carpdesk")
    window.open_project(str(path))
    session, user = window.session, Driver(window, answers)
    session.select("Blue", "common carp")
    too_late = HaulSettings(first_year=2040, hauls=4, runs=400)
    store.save_contract(session.project, store.draw_up(session.data, too_late, Terms(), "us"))
    session.refresh()
    page = user.analysis("contract")
    assert page.view.summary.text() == "Contract 1, for Blue, is saved, but not yet signed."

    def sign(dialog):
        assert "Survey first" in dialog.warning.texts[0]
        assert dialog.warning.height() >= dialog.warning.heightForWidth(dialog.warning.width())
        QTest.mouseClick(user.buttons(dialog)["Sign anyway"], Qt.MouseButton.LeftButton)

    with answering(SettingsDialog, sign):
        user.click("Mark as signed")
    contract = store.find_contract(session.data, "1")
    assert contract.history.signed_on and not contract.draft
    assert page.view.summary.text() == "Contract 1, for Blue, is signed."
