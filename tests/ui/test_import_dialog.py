import gc
import weakref

import pytest
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QScreen
from PySide6.QtWidgets import QApplication, QDialog, QMenu, QPushButton, QWidget

from carpdesk.project.store import Project
from carpdesk.ui import import_dialog
from carpdesk.ui.import_dialog._dialog import ImportDialog
from carpdesk.ui.session import Session
from carpdesk.ui.worker import Worker
from tests.importing.support import ACRE, LB, planned, rows_of, write_workbook
from tests.importing.test_assumptions import CASES


class User:
    """Imports through the dialog, doing ``act`` in it and then pressing Import if that can be pressed."""

    def __init__(self, qtbot, monkeypatch, session):
        self.qtbot, self.monkeypatch, self.session, self.parent = qtbot, monkeypatch, session, QWidget()

    def imports(self, what, act=lambda dialog: None):
        def run(dialog):
            self.dialog = dialog
            dialog.show()
            act(dialog)
            self.wait()
            dialog.import_button.click() if dialog.import_button.isEnabled() else dialog.reject()
            return dialog.result() == QDialog.DialogCode.Accepted

        self.monkeypatch.setattr(ImportDialog, "exec", run)
        start = import_dialog.import_text if isinstance(what, str) else import_dialog.import_file
        return start(self.parent, self.session, what)

    def wait(self):
        self.qtbot.waitUntil(lambda: not self.dialog.busy, timeout=30_000)

    def press(self, text):
        notices = self.dialog.notices
        banners = [*notices.questions, *notices.assumptions, *notices.warnings, notices.remembered]
        next(b for banner in banners for b in banner.findChildren(QPushButton) if b.text() == text).click()
        self.wait()

    def pick(self, page, row, column, text):
        choice = page.cellWidget(row, column)
        choice.setCurrentIndex(choice.findText(text))
        choice.activated.emit(choice.currentIndex())
        self.wait()

    def key(self, key):
        self.qtbot.keyClick(QApplication.activePopupWidget() or self.dialog.focusWidget(), key)
        self.wait()

    def click_label(self, heading, line):
        """Line 1 is what the column was read as, and line 2 what it might be."""
        sheet = self.dialog.sheet
        sheet.reveal(heading)
        spot = sheet.header.line_rect(sheet.view.currentIndex().column(), line).center()
        self.qtbot.mouseClick(sheet.header.viewport(), Qt.MouseButton.LeftButton, pos=spot)
        self.wait()

    def choose_in_menu(self, text):
        menu = QApplication.activePopupWidget()
        menu.setActiveAction(next(action for action in menu.actions() if action.text() == text))
        self.key(Qt.Key.Key_Return)

    @property
    def labels(self):
        return {label.column.header: label.text for label in self.dialog.sheet.labels}

    def rows(self, *what):
        return rows_of(self.session.project, *what)


@pytest.fixture
def user(application, qtbot, monkeypatch, tmp_path):
    worker = Worker()
    yield User(qtbot, monkeypatch, Session(Project.create(), worker))
    worker.shut_down()


def test_questions_hold_the_import_back_until_they_are_answered(user):
    pasted = "Date\tCarp\n3/4/2019\t1000\n"
    assert not user.imports(pasted)

    def answer(dialog):
        assert len(dialog.questions) == 3
        user.press("lb")
        user.press("Day first (9/4 is 9 April)")
        assert not dialog.import_button.isEnabled()
        dialog.options.fields["lake"].setCurrentText("<b>Blue")
        user.wait()
        assert dialog.headline.text() == "1 row read = 1 imported + 0 left out"
        assert "common carp: 1,000 lb" in dialog.summary.toPlainText()
        model = dialog.records.view.model()
        assert [model.index(0, column).data() for column in range(5)] == [
            "2",
            "<b>Blue",
            "common carp",
            "2019-04-03",
            "1,000",
        ]
        assert user.rows("harvest") == []

    assert user.imports(pasted, answer)
    assert user.rows("harvest", "date", "weight_kg") == [("2019-04-03", pytest.approx(1000 * LB))]
    assert user.session.data.lake == "<b>Blue"

    def forget(dialog):
        assert "Weight in lb" in dialog.remembered.texts[0]
        assert len(dialog.questions) == 1
        user.press("Forget")
        assert (len(dialog.questions), dialog.remembered.texts) == (3, [])

    assert not user.imports(pasted, forget)


def test_cryptic_columns_are_mapped_and_a_near_name_accepted(user):
    def map_them(dialog):
        page = dialog.columns
        user.pick(page, page.headers.index("C.BMD"), page.ROLE, "Biomass")
        user.pick(page, page.headers.index("C.L"), page.ROLE, "Lower limit")
        user.pick(page, page.headers.index("C.BMD"), page.UNIT, "lb/acre")
        dialog.options.fields["species"].setCurrentText("carp")
        user.wait()
        user.press('Keep "N Twin" apart')
        user.pick(dialog.names, dialog.names.typed.index("N Twin"), dialog.names.STORED, "North Twin Lake")

    assert user.imports(
        "Lake\tYear\tC.L\tC.BMD\nNorth Twin Lake\t2018\t10\t20\nN Twin\t2019\t10\t20\n", map_them
    )
    expected = ("North Twin Lake", pytest.approx(20 * LB / ACRE), pytest.approx(10 * LB / ACRE))
    assert user.rows("biomass", "lake", "biomass_kg_ha", "lower_kg_ha") == [expected] * 2


def test_changed_rows_are_listed_and_updated_on_request(user, tmp_path):
    def log(kg):
        return write_workbook(
            tmp_path / "log.xlsx", {"Log": [["Lake", "Year", "Carp (kg)"], ["Blue", 2019, kg]]}
        )

    def update(dialog):
        assert not dialog.import_button.isEnabled()
        assert "weight was" in dialog.checks.view.model().index(0, 1).data()
        dialog.options.fields["update_changed"].click()

    assert user.imports(log(5))
    assert user.imports(log(6), update)
    assert user.rows("harvest", "weight_kg") == [6]


def test_a_choice_that_fails_is_shown_and_can_be_taken_back(user):
    def wrong_row(dialog):
        dialog.options.fields["header_row"].setValue(9)
        user.wait()
        assert "nothing in row 9" in dialog.error.texts[0]
        assert not dialog.import_button.isEnabled()
        dialog.options.fields["header_row"].setValue(0)

    assert user.imports("Lake\tha\nBlue\t109\n", wrong_row)


def test_an_unreadable_file_gets_a_message(user, answers, tmp_path):
    assert not user.imports(tmp_path / "gone.xlsx")
    assert "There is no file" in answers.told[0]


def test_a_lake_that_is_plainly_another_is_merged_by_accepting_the_import(user):
    assert user.imports("Lake\tArea (acres)\nFive Island Lake\t973\n")
    hauls = "Lake\tDate\tCarp (lb)\n5 Island\t2019-04-09\t100\n5 island\t2019-04-10\t200\n"

    def look(dialog):
        assert '"5 Island" is Five Island Lake' in dialog.notices.assumptions[-1].texts[0]

    assert user.imports(hauls, look)
    assert user.session.data.lake_names() == ["Five Island Lake"]


FISH = "Lake\tDate\tSpecies\tLength (mm)\tQ7\n" + "".join(
    f"Blue\t2019-05-{13 + n // 4}\tcarp\t{length}\t{other}\n"
    for n, (length, other) in enumerate([(510, 9), (620, 3), (455, 7), (580, 12), (605, 5), (498, 4)])
)


def test_the_sheet_shows_its_own_cells_under_labels_that_change_the_reading(user):
    def change(dialog):
        model = dialog.sheet.view.model()
        assert [model.index(0, at).data() for at in range(5)] == ["Blue", "2019-05-13", "carp", "510", "9"]
        assert (user.labels["Length (mm)"], user.labels["Q7"]) == ("Length, mm", "Not used")
        assert "6 fish" in dialog.outlook.text()
        user.click_label("Q7", 1)
        user.key(Qt.Key.Key_C)
        user.key(Qt.Key.Key_Return)
        assert (user.labels["Q7"], "40 fish" in dialog.outlook.text()) == ("Count", True)

    assert user.imports(FISH, change)
    assert user.rows("fish", "count") == [9, 3, 7, 12, 5, 4]


def test_an_unused_column_is_mapped_with_one_click(user):
    text = "Lake\tDate\tCarp (kg)\tSold\n" + "".join(
        f"Blue\t2019-05-1{n}\t{n}00\t2019-06-2{n}\n" for n in range(3, 8)
    )

    def take(dialog):
        user.click_label("Sold", 2)
        assert user.labels["Sold"] == "Date"

    assert user.imports(text, take)
    assert user.rows("harvest", "date")[0] == "2019-06-23"


@pytest.fixture
def small_screen(monkeypatch):
    """1366 x 768 at 150%, less the task bar."""
    monkeypatch.setattr(QScreen, "availableGeometry", lambda screen: QRect(0, 0, 910, 480))


def test_the_keyboard_alone_answers_changes_a_column_and_imports(user, small_screen):
    def by_keys(dialog):
        for _ in range(2):
            user.key(Qt.Key.Key_Tab)
        assert dialog.focusWidget().text() == "kg"
        user.key(Qt.Key.Key_Space)
        assert dialog.focusWidget().text() == "Enter the lake"
        user.key(Qt.Key.Key_Space)
        user.qtbot.keyClicks(dialog.focusWidget(), "Blue")
        user.wait()
        dialog.tabs.setCurrentWidget(dialog.sheet)
        dialog.sheet.reveal("Carp")
        dialog.sheet.setFocus()
        user.key(Qt.Key.Key_Space)
        user.choose_in_menu("In lb")
        user.key(Qt.Key.Key_Return)
        assert dialog.result() == QDialog.DialogCode.Accepted

    assert user.imports("Date\tCarp\n2019-04-13\t1000\n", by_keys)
    assert user.rows("harvest", "lake", "weight_kg") == [("Blue", pytest.approx(1000 * LB))]


def test_with_many_questions_a_small_screen_still_shows_the_sheet_and_the_buttons(user, small_screen):
    def look(dialog):
        user.qtbot.wait(50)
        assert len(dialog.questions) >= 4
        assert dialog.height() <= 445
        assert dialog.sheet.view.viewport().height() >= 4 * dialog.sheet.view.rowHeight(0)

    assert not user.imports("Date\tWeight\n3/4/2019\t1000\n5/6/2019\t2000\n", look)


def test_a_misreading_is_compared_and_corrected_and_a_deleted_row_is_brought_back(user):
    def as_hauls(dialog):
        dialog.choose(table="harvest", columns={"Q7": "weight_kg"}, units={"weight_kg": "kg"})

    def correct(dialog):
        user.press("Forget")
        user.pick(dialog.columns, dialog.columns.headers.index("Q7"), dialog.columns.ROLE, "Age")
        assert not dialog.import_button.isEnabled()
        user.press("Show the difference")
        assert dialog.tabs.currentWidget() is dialog.checks
        assert dialog.checks.view.model().index(0, 1).data() == "Harvest"
        user.press("Correct the project")

    assert user.imports(FISH, as_hauls)
    assert user.imports(FISH, correct)
    assert (user.rows("harvest"), user.rows("fish", "age")) == ([], [9, 3, 7, 12, 5, 4])
    with user.session.edit("Delete") as edit:
        edit.delete("fish", [2])
    assert not user.imports(FISH)
    assert user.imports(FISH, lambda dialog: user.press("Bring them back"))
    assert len(user.rows("fish")) == 6


def test_the_lake_in_view_is_offered_to_a_sheet_that_names_none(user):
    assert user.imports("Lake\tArea (acres)\nCenter Lake\t220\n")
    assert user.imports("Date\tPounds of carp\n2027-04-13\t900\n", lambda dialog: user.press("Center Lake"))
    assert user.rows("harvest", "lake") == ["Center Lake"]


def test_the_top_line_says_why_rows_are_left_out(user):
    def look(dialog):
        user.wait()
        assert dialog.headline.text().endswith("1 imported + 2 left out (no weight)")

    pasted = "Date\tLake\tSpecies\tWeight (lb)\n2019-04-03\tBlue\tcarp\t1000\n" + "\tBlue\tcarp\t\n" * 2
    assert user.imports(pasted, look)


def test_assumptions_come_first_and_one_click_accepts_them_all(user):
    (path,) = CASES.glob("reading/42-*")

    def answer(dialog):
        assert dialog.import_button.text() == "Accept and &import"
        assert "All boats · Small boats" in dialog.notices.assumptions[-1].texts[0]
        user.press('Only "All boats"')
        user.press("Agree")
        assert (dialog.notices.assumptions, dialog.import_button.text()) == ([], "&Import")
        assert dialog.totals.view.model().index(0, 1).data() == "2016"

    assert user.imports(path, answer)
    assert round(sum(user.rows("harvest", "weight_kg")) / LB) == 138_980


def test_one_sheet_is_changed_alone_and_the_reading_is_saved(user, answers, tmp_path):
    rows = [["Lake", "Year", "Carp (kg)", "Kind"], ["Blue", 2019, 5, "a"], ["Blue", 2020, 7, "b"]]
    path = write_workbook(
        tmp_path / "log.xlsx", {"One": rows, "Two": [rows[0], *[["Elk", *r[1:]] for r in rows[1:]]]}
    )

    def leave_out_b(dialog):
        dialog.scope.only.click()
        menu = dialog.sheet.menu_for(3)
        for text in ("What its words mean", "b"):
            menu = next(each for each in menu.findChildren(QMenu) if each.title() == text)
        next(action for action in menu.actions() if action.text() == "Leave these rows out").trigger()
        user.wait()
        answers.paths.append(tmp_path / "reading.json")
        dialog.reading_button.menu().actions()[0].trigger()
        user.press("Agree")
        dialog.choose(by_sheet={})
        user.wait()
        assert dialog.headline.text().startswith("4 rows read = 4 imported")
        answers.paths.append(tmp_path / "reading.json")
        dialog.reading_button.menu().actions()[1].trigger()

    assert user.imports(path, leave_out_b)
    assert user.rows("harvest", "lake", "date") == [("Blue", "2019"), ("Elk", "2019"), ("Elk", "2020")]


def test_one_sheet_has_its_own_heading_row(user, tmp_path):
    headings = ["Lake", "Year", "Carp (kg)"]
    one = [headings, ["Planned", 2019, 900], ["Planned", 2020, 800], headings, ["Blue", 2019, 5]]
    path = write_workbook(tmp_path / "log.xlsx", {"One": one, "Two": [headings, ["Elk", 2019, 7]]})

    def move_the_headings(dialog):
        dialog.scope.only.click()
        dialog.options.fields["header_row"].setValue(4)

    assert user.imports(path, move_the_headings)
    assert user.rows("harvest", "weight_kg") == [5, 7]


def test_the_iowa_biomass_table_takes_four_clicks(user, shared_data):
    def answer(dialog):
        user.press('"C.BMDensity" is Biomass')
        assert any("whole lake" in banner.texts[0] for banner in dialog.questions)
        user.press("lb/acre")
        user.press("common carp")

    assert user.imports(shared_data / "field" / "iowa_biomass_2017_2019.csv", answer)
    first = user.rows("biomass", "biomass_kg_ha", "lower_kg_ha", "upper_kg_ha")[0]
    assert first == pytest.approx([pounds * LB / ACRE for pounds in (490.1406078, 257.7639264, 910.8228087)])


def turn_to(dialog, title):
    dialog.scope.which.setCurrentIndex(dialog.scope.which.findText(title))
    dialog.scope.which.activated.emit(dialog.scope.which.currentIndex())


def test_the_columns_page_sets_each_sheet_its_own_way(user, tmp_path):
    def rows(lake, *more):
        return [["Lake", "Year", "Carp", "Kind", *more], [lake, 2019, 100, "a"], [lake, 2020, 300, "b"]]

    def answer(dialog):
        page = dialog.columns
        user.pick(page, page.headers.index("Remark"), page.ROLE, "Not used")
        dialog.scope.only.click()
        user.pick(page, page.headers.index("Carp"), page.UNIT, "kg")
        turn_to(dialog, "Two (Harvest)")
        user.pick(page, page.headers.index("Carp"), page.UNIT, "lb")
        user.pick(page, page.headers.index("Kind"), page.ROLE, "Contractor")
        word = next(menu for menu in page.words_menu(3).findChildren(QMenu) if menu.title() == "a")
        next(action for action in word.actions() if action.text() == "Leave these rows out").trigger()

    assert user.imports(
        write_workbook(tmp_path / "a.xlsx", {"One": rows("Blue", "Remark"), "Two": rows("Elk")}), answer
    )
    assert user.rows("harvest", "lake", "weight_kg", "contractor") == [
        ("Blue", 100, ""),
        ("Blue", 300, ""),
        ("Elk", pytest.approx(300 * LB), "b"),
    ]


def test_a_skipped_sheet_is_seen_and_brought_in_and_another_is_skipped(user, tmp_path):
    sheets = {
        "Log": [["Lake", "Year", "Carp (kg)"], ["Blue", 2019, 5], ["Blue", 2020, 7]],
        "Odd": [["Lake", "Year", "Species", "xq"], ["Elk", 2019, "carp", 4.5]],
    }

    def swap(dialog):
        turn_to(dialog, "Odd (skipped)")
        assert dialog.sheet.view.model().index(0, 3).data() == "4.5"
        dialog.options.fields["table"].setCurrentText("CPUE index")
        user.wait()
        user.pick(dialog.columns, 3, dialog.columns.ROLE, "CPUE")
        turn_to(dialog, "Log (Harvest)")
        dialog.options.fields["table"].setCurrentText("Nothing: skip it")

    assert user.imports(write_workbook(tmp_path / "a.xlsx", sheets), swap)
    assert (user.rows("index", "value"), user.rows("harvest")) == ([4.5], [])


def test_each_fish_sheet_says_what_its_row_and_its_effort_are(user, tmp_path):
    def rows(lake):
        head = ["Lake", "Date", "Species", "Count", "Weight (g)", "Effort (h)"]
        return [head, *([lake, "2020-06-15", "carp", count, 8000, 2] for count in (2, 4))]

    def answer(dialog):
        turn_to(dialog, "Two (Fish)")
        dialog.scope.only.click()
        dialog.options.fields["row"].setCurrentText("Fish, with the weight of all")
        dialog.options.fields["effort_per"].setCurrentText("The row")

    assert user.imports(
        write_workbook(tmp_path / "a.xlsx", {"One": rows("Blue"), "Two": rows("Elk")}), answer
    )
    assert user.rows("fish", "weight_kg") == [8, 8, 4, 2]
    assert user.rows("samples", "lake", "effort") == [("Blue", 2), ("Elk", 2), ("Elk", 2)]


def test_the_two_iowa_workbooks_take_one_click_each_and_share_their_lakes(user, shared_data):
    for name in ("iowa_commercial_catch_records.xlsx", "iowa_carp_cpue_vs_biomass.xlsx"):
        assert user.imports(shared_data / "field" / name)
    assert "Silver Lake (Dickinson)" in user.rows("biomass", "lake")
    assert set(user.rows("biomass", "lake")) - set(user.rows("harvest", "lake")) == {
        "Blue",
        "North Twin",
        "South Twin",
        "Storm",
    }


@pytest.mark.parametrize(
    ("start", "first", "second", "then"), [("us", "kg", "lb", "metric"), ("metric", "tons", "kg", "us")]
)
def test_a_project_starts_in_the_units_of_its_first_file(user, start, first, second, then):
    user.session.units = start
    for year, unit in ((2019, first), (2020, second)):
        assert user.imports(f"Lake\tYear\tCarp harvest ({unit})\nBlue\t{year}\t90\n")
        assert user.session.units == then


def test_the_first_file_is_reviewed_in_its_own_units(user):
    user.session.units, told = "metric", []
    text = "Lake\tYear\tCarp harvest (lb)\nBlue\t2019\t90\n"
    assert user.imports(text, lambda dialog: told.append(dialog.outlook.text()))
    assert "90 lb" in told[0]


def test_units_that_the_user_chose_outlast_the_first_file(user):
    user.session.set_units("metric")
    assert user.imports("Lake\tYear\tCarp harvest (lb)\nBlue\t2019\t90\n")
    assert user.session.units == "metric"


def test_a_plan_leaves_no_cycles_since_nothing_collects_them_during_an_import():
    text = "Lake,Date,Species,Length (mm)\nBlue,2019-05-01,carp,300\nBlue,2019-05-02,carp,310"
    planned(text)
    gc.collect()
    was_on = gc.isenabled()
    gc.disable()
    try:
        findings = weakref.ref(planned(text).plan.findings)
        assert findings() is None
    finally:
        if was_on:
            gc.enable()
