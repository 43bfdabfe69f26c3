"""The Data tab, worked by keyboard and mouse in the real window."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from carpdesk.project.units import HA_PER_ACRE, KG_PER_LB
from carpdesk.ui._self_check import settle
from carpdesk.ui.data import _editing, table_page
from carpdesk.ui.data._renaming import RenameDialog
from tests.helpers import project_with

CARP = "common carp"
HARVEST = [
    {"lake": lake, "species": species, "date": date, "weight_kg": lb * KG_PER_LB}
    for lake, species, date, lb in (
        ("Storm Lake", CARP, "2018-05-01", 300),
        ("Five Island Lake", CARP, "2017-11-20", 1000),
        ("Five Island Lake", CARP, "", 200),
        ("Five Island Lake", "bigmouth buffalo", "2017-11-20", 50),
        ("Elk Lake", "bigmouth buffalo", "2016", 75),
    )
]


class User:
    def __init__(self, window, path):
        self.window, self._path = window, path

    def open(self, table=None, lake=None, species=CARP, **tables):
        project_with(self._path, **tables).close()
        self.window.open_project(str(self._path))
        self.window.activateWindow()
        settle(self.window)
        self.session, self.tab = self.window.session, self.window.workspace.content
        self.session.select(lake, species)
        if table:
            self.tab.show_table(table)
        settle(self.window)

    @property
    def page(self):
        return self.tab.table_page

    def press(self, *shortcuts):
        for shortcut in shortcuts:
            keys = QKeySequence(shortcut)[0]
            QTest.keyClick(self._focus(), keys.key(), keys.keyboardModifiers())

    def type(self, text):
        for character in text:
            QTest.keyClick(
                self._focus(), {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(character, character)
            )

    def _focus(self):
        return QApplication.activePopupWidget() or self.window.focusWidget()

    def click(self, view, row, column, *, double=False):
        index = view.model().index(row, column)
        view.scrollTo(index)
        for act in (QTest.mouseClick, QTest.mouseDClick)[: 1 + double]:
            act(view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(index).center())
        settle(self.window)

    def sort_by(self, column):
        header = self.page.grid.horizontalHeader()
        place = QPoint(header.sectionViewportPosition(column) + 20, 8)
        QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=place)

    def paste(self, text, row, column):
        QApplication.clipboard().setText(text)
        self.page.grid.go_to(row, column)
        self.press("Ctrl+V")

    def shown(self, *columns):
        model = self.page.model
        return [" | ".join(model.text(row, column) for column in columns) for row in range(model.blank_row)]

    def saved(self, table, *columns):
        return self.session.project.snapshot().table(table)[list(columns)].to_numpy().tolist()

    def undo(self):
        self.window.undo()
        settle(self.window)


@pytest.fixture
def user(window, tmp_path):
    return User(window, tmp_path / "lakes.carpdesk")


def test_an_empty_project_offers_ways_to_start(user, qtbot):
    user.open()
    buttons = user.tab.start.findChildren(QPushButton)
    assert user.tab.start.isVisible() and user.tab.page is None
    with qtbot.waitSignal(user.session.import_wanted):
        buttons[0].click()
    user.type("Blue\t269\n")
    settle(user.window)
    assert (user.tab.page.analysis.name, user.tab.page.report.lake) == ("lake", "Blue")
    user.type("200\t2025\n")
    assert user.saved("lakes", "lake", "area_ha") == [["Blue", 269 * HA_PER_ACRE]]
    assert user.saved("biomass", "lake", "species", "date") == [["Blue", CARP, "2025"]]
    for table in ("biomass", "lakes"):
        settle(user.window)
        user.press("Ctrl+Z")
        assert user.saved(table, "lake") == []


def open_from_overview(user, lake):
    at = user.tab.page.report.table("lakes").column("lake").index(lake)
    user.click(user.tab.page.view.tables.view, at, 0, double=True)
    assert user.tab.page.report.lake == user.session.data.lake == lake


def test_from_the_overview_to_an_area_and_an_estimate(user):
    user.open(harvest=HARVEST)
    open_from_overview(user, "Five Island Lake")
    entry = user.tab.page.entry
    for keys, told in (
        ("973\t187\n", "Survey date: type when"),
        ("31 June 2018\n", "is not a date"),
        ("7/1/2018\t200\t250\n", "Lower 95% limit: it cannot be above"),
    ):
        user.type(keys)
        assert told in entry.problem.texts[0]
        assert user.session.project.undo_label is None
    user.type("150\n")
    settle(user.window)
    assert user.saved("lakes", "lake", "area_ha") == [["Five Island Lake", 973 * HA_PER_ACRE]]
    per_area = [pytest.approx(lb * KG_PER_LB / HA_PER_ACRE) for lb in (187, 150, 250)]
    assert user.saved("biomass", "species", "date", "biomass_kg_ha", "lower_kg_ha", "upper_kg_ha") == [
        [CARP, "2018-07-01", *per_area]
    ]
    assert entry.isHidden() and user.window.focusWidget() is user.tab.page.next_button
    user.undo()
    assert entry.isVisible()


def test_a_new_row_says_how_its_date_is_understood(user):
    user.open("biomass", "Five Island Lake", harvest=HARVEST)
    user.type("7/1/2018")
    assert user.page.hint.text() == "Understood as 1 July 2018"
    user.type("\t187\n")
    assert user.saved("biomass", "lake", "species", "date") == [["Five Island Lake", CARP, "2018-07-01"]]
    assert user.page.grid.cursor_at == (1, 2)


def test_a_carp_estimate_for_a_lake_with_only_buffalo_is_of_carp(user):
    user.open(harvest=HARVEST)
    open_from_overview(user, "Elk Lake")
    assert user.window.view_bar.species.currentText() == "Common carp"
    user.type("\t50\t2018\n")
    assert user.saved("biomass", "lake", "species") == [["Elk Lake", CARP]]


def test_an_offered_lake_can_be_typed_into_the_blank_row_but_not_twice(user):
    user.open("lakes", harvest=HARVEST)
    user.page.go_to_blank_row()
    user.type("five island\t973\n")
    assert user.shown(0, 1) == ["Elk Lake | ", "Storm Lake | ", "Five Island Lake | 973"]
    user.type("Five Island\t")
    assert "already on this list" in user.page.error.texts[0]


def test_a_suspect_record_jumps_to_its_cell_even_if_the_view_hides_it(user, qtbot):
    user.open(lake="Storm Lake", harvest=[*HARVEST, {"species": CARP, "date": "2019", "weight_kg": 1}])
    user.tab.show_analysis("suspects")
    settle(user.window)
    user.click(user.tab.page.view.tables.view, 0, 0, double=True)
    assert user.page.grid.cursor_at == (1, 0)
    qtbot.waitUntil(lambda: user.page.hint.text() == "No lake")
    user.type("storm\n")
    assert user.saved("harvest", "lake")[-1] == ["Storm Lake"]


def test_rows_stay_in_place_while_they_are_edited_under_a_sort_and_a_filter(user):
    user.open("harvest", "Five Island Lake", harvest=HARVEST)
    user.sort_by(3)
    assert user.shown(3) == ["200", "1,000"]
    user.page.grid.go_to(0, 3)
    user.type("5,000\n")
    user.page.grid.go_to(2, 0)
    user.type("Elk\t\t2019\t1\n")
    assert user.shown(0, 3) == ["Five Island Lake | 5,000", "Five Island Lake | 1,000", "Elk Lake | 1"]
    user.sort_by(3)
    assert user.shown(3) == ["5,000", "1,000"]
    user.page.every_row.setChecked(True)
    user.sort_by(2)
    assert user.shown(2) == ["2016", "20 Nov 2017", "20 Nov 2017", "1 May 2018", "2019", ""]


def test_a_bad_value_stays_open_to_be_corrected(user):
    user.open("harvest", "Storm Lake", harvest=HARVEST)
    user.page.grid.go_to(0, 3)
    user.type("12,5\n")
    assert user.page.grid.typing and "could be misread" in user.page.error.texts[0]
    user.press("Esc")
    assert (user.shown(3), user.page.error.texts, user.session.project.undo_label) == (["300"], [], None)
    user.type("x")
    user.click(user.page.grid, 0, 0)
    assert "Weight was not saved" in user.page.error.texts[0]


def test_looking_at_a_value_in_other_units_does_not_round_it(user):
    user.open("harvest", harvest=[{"lake": "A", "weight_kg": 1 / 3}])
    user.page.grid.go_to(0, 3)
    user.press("F2", "Return")
    user.session.set_units("metric")
    assert (user.saved("harvest", "weight_kg"), user.shown(3)) == ([[1 / 3]], ["0.3333"])
    assert user.page.model.heading(3) == "Weight (kg)"


def test_what_is_being_typed_is_saved_on_leaving(user):
    user.open("harvest", "Storm Lake", harvest=HARVEST)
    user.type("2020")
    user.press("Right")
    user.type("44")
    user.window.close_project()
    user.window.open_project(str(user._path))
    assert user.window.session.data.table("harvest").iloc[-1][["date", "weight_kg"]].tolist() == [
        *("2020", 44 * KG_PER_LB)
    ]


def test_rows_that_arrive_during_typing_are_not_typed_over(user):
    user.open("harvest", "Storm Lake", harvest=HARVEST)
    user.type("2020")
    with user.session.edit("Import") as edit:
        edit.add("harvest", HARVEST[0])
    user.type("\n")
    assert user.shown(2) == ["1 May 2018", "1 May 2018", "2020"]


def test_a_block_is_pasted_whole_or_not_at_all(user):
    user.open("harvest", "Storm Lake", harvest=HARVEST)
    user.paste("4/9/2019\t1,500\r\n4/10/2019\tlots\r\n", 0, 2)
    assert 'Row 2, column 2 of what you copied would go under Weight: "lots"' in user.page.error.texts[0]
    user.paste("a\tb\tc\n", 0, user.page.model.columnCount() - 3)
    assert "room for 2" in user.page.error.texts[0]
    assert user.session.project.undo_label is None
    user.paste("4/9/2019\t1,500\r\n\t\r\n4/10/2019\t20\r\n", 0, 2)
    assert user.shown(0, 2, 3) == ["Storm Lake | 9 Apr 2019 | 1,500", "Storm Lake | 10 Apr 2019 | 20"]
    user.undo()
    assert user.shown(2, 3) == ["1 May 2018 | 300"]
    user.window.redo()
    assert user.shown(3) == ["1,500", "20"]


def test_copy_clear_fill_and_delete(user):
    user.open("harvest", "Five Island Lake", harvest=[haul | {"notes": "=1+1"} for haul in HARVEST])
    user.page.grid.go_to(0, 3)
    user.press("Shift+Down")
    assert user.page.hint.text() == "Sum: 1,200 lb"
    user.press("Shift+Right", "Shift+Right", "Ctrl+C")
    assert QApplication.clipboard().text() == "1000\t\t'=1+1\r\n200\t\t'=1+1\r\n"
    user.press("Del")
    assert user.shown(2, 3, 5) == ["20 Nov 2017 |  | ", " |  | "]
    user.press("Ctrl+V")
    user.page.grid.go_to(1, 2)
    user.press("Ctrl+D")
    assert user.shown(2, 3, 5) == ["20 Nov 2017 | 1,000 | =1+1", "20 Nov 2017 | 200 | =1+1"]
    user.press("Up", "Ctrl+-")
    assert user.shown(3) == ["200"]
    user.undo()
    assert user.shown(3) == ["1,000", "200"]
    user.press("Ctrl+A", "Del")
    assert user.saved("harvest", "species") == [[CARP], ["bigmouth buffalo"], ["bigmouth buffalo"]]


def test_filters(user):
    user.open("harvest", species=None, harvest=HARVEST)
    for column, text, pounds in (
        ("any column", "five CARP", ["1,000", "200"]),
        ("any column", "nov", ["1,000", "50"]),
        ("any column", "75", ["75"]),
        ("Date", "=", ["200"]),
        ("Date", ">=2017", ["300", "1,000", "50"]),
        ("Date", "<2017", ["75"]),
        ("Weight", ">200", ["300", "1,000"]),
        ("Lake", "=elk lake", ["75"]),
        ("Lake", "nowhere", []),
    ):
        user.page.filter_column.setCurrentText(f"in {column}")
        user.press("Ctrl+F", "Ctrl+A")
        user.type(f"{text}\n")
        assert user.shown(3) == pounds, text


def test_large_tables_and_edits_go_by_the_worker(user, answers, monkeypatch):
    monkeypatch.setattr(table_page, "_MOST_ROWS_READ_AT_ONCE", 1000)
    user.open("harvest", "Storm Lake", harvest=HARVEST)
    count = 11 * _editing._MOST_ROWS_AT_ONCE
    user.paste("".join(f"2019\t{lb}\n" for lb in range(count)), 1, 2)
    assert user.shown(3)[-1] == "2,199"
    answers.replies.append("Delete")
    user.press("Ctrl+A", "Ctrl+-")
    assert len(user.saved("harvest", "lake")) == 4
    user.undo()
    assert len(user.saved("harvest", "lake")) == count + 5
    assert user.page.grid.isEnabled() and user.shown(3)[-1] == "2,199"
    assert user.window.focusWidget() is user.page.grid


def test_a_long_table_is_sorted_and_filtered_on_the_worker(user, monkeypatch):
    monkeypatch.setattr(table_page, "_MOST_ROWS_SORTED_AT_ONCE", 2)
    user.open("harvest", harvest=HARVEST)
    user.sort_by(3)
    assert not user.page.grid.isEnabled()
    user.page.filter.setText("five")
    user.page.filter.returnPressed.emit()
    settle(user.window)
    assert user.page.grid.isEnabled() and user.shown(3) == ["200", "1,000"]


def test_typing_over_a_lake_name_renames_it_everywhere(user, answers):
    user.open("lakes", "Elk Lake", harvest=HARVEST)
    answers.replies.append("Merge")
    user.page.grid.go_to(0, 0)
    user.type("storm\n")
    settle(user.window)
    assert answers.asked == ["Merge Elk Lake into Storm Lake, in 1 row and its saved settings?"]
    assert (user.session.data.lake, user.shown(0)) == ("Storm Lake", ["Five Island Lake", "Storm Lake"])
    user.undo()
    assert user.shown(0) == ["Elk Lake", "Five Island Lake", "Storm Lake"]


def test_the_rename_dialog(user, answers, monkeypatch):
    def fill_in(dialog):
        dialog.new.setEditText("Elk Pond")
        return True

    monkeypatch.setattr(RenameDialog, "exec", fill_in)
    user.open(harvest=HARVEST)
    user.click(user.tab.page.view.tables.view, 2, 0)
    answers.replies.append("Rename")
    user.tab.page.buttons["rename"].click()
    assert user.session.data.lake_names() == ["Elk Pond", "Five Island Lake", "Storm Lake"]


def test_a_change_that_cannot_be_saved_says_so_and_keeps_the_text(user):
    user.open("harvest", "Storm Lake", harvest=HARVEST)
    user.session.project._connection.execute("PRAGMA query_only = ON")
    user.type("2020\n")
    assert "read-only" in user.page.error.texts[0]
    assert (user.page.grid.editor.text(), user.shown(2)) == ("2020", ["1 May 2018"])


def test_contracts_are_left_to_the_quota_tab(user, qtbot):
    user.open(harvest=HARVEST)
    with qtbot.waitSignal(user.session.analysis_wanted) as wanted:
        user.tab.show_table("contracts")
    assert wanted.args == ["haul-quota"]
