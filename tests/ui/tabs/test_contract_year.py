"""One whole year of a contract of hauls, in the window."""

import openpyxl
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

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
    book.save(log)

    user.import_file(log)
    assert user.page.analysis.name == "settlement"
    answers.replies.append("It counts")
    user.click("Does it count?")
    with filling():
        user.click("Close a year")
    assert user.page.report.summary == "For 2026 there is $3,300 due to the contractor."
    with filling():
        user.click("Record a payment")
    assert user.page.report.detail.balance == 0
    window.menus.undo.trigger()
    user.settle()
    assert (user.page.report.detail.balance, answers.told) == (3 * 1200 - 300, [])
