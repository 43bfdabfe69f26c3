"""From an empty start, through two Iowa files, to Center Lake's signed contract.

Only buttons in sight are pressed. A double-click counts as two clicks, choosing a file to open as two (the
file, then Open), and accepting a name to save under as one. A value typed where the cursor already is, and
ended with Enter, costs no click.
"""

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from carpdesk.analyses.quotas.next_steps import coming_year
from carpdesk.ui import dialogs
from carpdesk.ui.forms.settings_form import SettingsDialog
from carpdesk.ui.import_dialog._dialog import ImportDialog
from tests.ui.driver import Driver, answering


class Counter(Driver):
    def __init__(self, window, answers, monkeypatch):
        super().__init__(window, answers)
        self.clicks = self.typed = 0
        for name, clicks in (("choose_to_open", 2), ("choose_to_save", 1), ("ask", 1)):
            monkeypatch.setattr(dialogs, name, self._costing(clicks, getattr(dialogs, name)))

    def _costing(self, clicks, answer):
        def counted(*arguments):
            self.clicks += clicks
            return answer(*arguments)

        return counted

    def click(self, start, inside=None):
        self.clicks += 1
        super().click(start, inside)

    def enter(self, text):
        self.typed += 1
        self.type(text)
        self.settle()

    def bring_in(self, button, *paths, answered=()):
        def review(dialog):
            self._wait(dialog)
            for answer in answered:
                self.click(answer, dialog)
                self._wait(dialog)
            self.clicks += 1
            QTest.mouseClick(dialog.import_button, Qt.MouseButton.LeftButton)

        self.answers.paths.extend(paths)
        with answering(ImportDialog, review):
            self.click(button)
        self.window.activateWindow()
        self.settle()

    def open_lake(self, lake):
        table = self.page.view.tables.view
        at = self.page.report.table("lakes").column("lake").index(lake)
        place = table.visualRect(table.model().index(at, 0)).center()
        assert table.viewport().rect().contains(place), "it would take scrolling"
        for press in (QTest.mouseClick, QTest.mouseDClick):
            self.clicks += 1
            press(table.viewport(), Qt.MouseButton.LeftButton, pos=place)
        self.settle()


@pytest.mark.parametrize(
    ("surveys", "answered", "area", "most"),
    [
        ("iowa_2019_fish_entry.csv", [], "220", 18),
        ("iowa_carp_cpue_vs_biomass.xlsx", [], None, 18),
        ("iowa_biomass_2017_2019.csv", ['"C.BMDensity" is Biomass', "lb/acre", "common carp"], "220", 22),
    ],
)
def test_the_main_job_takes_few_clicks_and_typed_values(
    window, answers, monkeypatch, shared_data, tmp_path, surveys, answered, area, most
):
    user, field = Counter(window, answers, monkeypatch), shared_data / "field"
    user.bring_in(
        "Import a spreadsheet", field / "iowa_commercial_catch_records.xlsx", tmp_path / "Iowa.carpdesk"
    )
    user.typed += 1  # The project's name.
    user.bring_in("Import surveys", field / surveys, answered=answered)
    user.open_lake("Center Lake")
    if area:
        user.enter(f"{area}\n")
    user.click(f"Look ahead to {coming_year()}")
    user.click("Set a quota")

    def agree(dialog):
        dialog.activateWindow()
        user.settle()
        for value in ("Iowa DNR\t", "A. Contractor"):
            user.typed += 1
            for key in value:
                user.type(key, dialog.focusWidget())
        user.clicks += 1
        QTest.mouseClick(user.buttons(dialog)["Save anyway"], Qt.MouseButton.LeftButton)

    def sign(dialog):
        user.clicks += 1
        QTest.mouseClick(user.buttons(dialog)["Mark as signed"], Qt.MouseButton.LeftButton)

    with answering(SettingsDialog, agree):
        user.click("Save as contract")
    with answering(SettingsDialog, sign):
        user.click("Mark as signed")
    assert user.clicks <= most and user.typed <= 6, f"{user.clicks} clicks, {user.typed} typed values"
    print(f"{user.clicks} clicks, {user.typed} typed values")
    answers.paths.append(tmp_path / "contract.pdf")
    user.click("Contract as PDF")

    text = " ".join(
        " ".join(page.extract_text() for page in PdfReader(tmp_path / "contract.pdf").pages).split()
    )
    for words in ("Center Lake", "Iowa DNR", "A. Contractor", str(coming_year())):
        assert words in text
    assert not answers.told
