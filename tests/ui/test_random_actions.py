"""A few hundred seeded actions, most of them without waiting for the last to finish.

pytest-qt fails the test on any exception in the window. A ledger here says which hauls the file must hold.
"""

import os
import random
import sqlite3
import time
from contextlib import closing

from PySide6.QtTest import QTest

from carpdesk.analyses import catalogue
from carpdesk.project.examples import open_example
from carpdesk.ui.forms.setting_editors import ChoiceEditor, TextEditor
from carpdesk.ui.results.analysis_page import AnalysisPage
from tests.ui.driver import Driver

SEED, ACTIONS = int(os.environ.get("CARPDESK_TEST_SEED", "1")), 300
TYPED = ("", "0", "1", "3", "0.5", "40", "-1", "2019", "1e9", "1,5", "x")


class Monkey(Driver):
    def __init__(self, window, answers, folder):
        super().__init__(window, answers)
        self.random, self.folder, self.path = random.Random(SEED), folder, folder / "lakes.carpdesk"
        with open_example("simulated-lakes") as example:
            example.save_copy(self.path)
        self.others, self.states, self.at, self.serial = self.other_rows(), [self.saved_hauls()], 0, 0
        window.open_project(str(self.path))

    def query(self, sql):
        with closing(sqlite3.connect(self.path)) as connection:
            return connection.execute(sql).fetchall()

    def saved_hauls(self):
        return sorted(weight for (weight,) in self.query("SELECT weight_kg FROM harvest"))

    def other_rows(self):
        return [
            self.query(f"SELECT count(*) FROM {table}") for table in ("fish", "marks", "samples", "lakes")
        ]

    def record(self, hauls):
        self.at += 1
        self.states[self.at :] = [sorted(hauls)]

    def new_weight(self):
        self.serial += 1
        return 1_000 + self.serial / 8

    def switch_lake(self):
        self._pick_any(self.random.choice([self.window.view_bar.lake] * 3 + [self.window.view_bar.species]))

    def _pick_any(self, combo):
        index = self.random.randrange(combo.count())
        combo.setCurrentIndex(index)
        combo.activated.emit(index)

    def switch_units(self):
        self.random.choice(list(self.window.view_bar.unit_buttons.values())).click()

    def switch_tab(self):
        self.window.show_tab(self.random.randrange(self.window.workspace.count()))

    def open_analysis(self):
        self.window.workspace.show_analysis(self.random.choice(list(catalogue.all_analyses())))

    def change_setting(self):
        editors = [] if self.page is None else self.page.form.editors.values()
        editors = [e for e in editors if isinstance(e, TextEditor | ChoiceEditor) and not e.isHidden()]
        editor = self.random.choice(editors) if editors else None
        if isinstance(editor, ChoiceEditor):
            self._pick_any(editor.combo)
        elif editor is not None:
            editor.line.clear()
            self.type(self.random.choice(TYPED), editor.line)
            editor.line.editingFinished.emit()

    def look_around(self):
        if self.page is not None and self.page.report is not None:
            if self.page.report.figures:
                self._pick_any(self.page.view.figures.chooser)
            self.page.view.tables.tabs.setCurrentIndex(self.random.randrange(4))

    def run(self):
        self.window.on_page("run")

    def cancel(self):
        self.window.on_page("cancel")

    def pause(self):
        for _ in range(15):
            QTest.qWait(1)
            if self.window.worker.busy:
                time.sleep(0.02)

    def type_a_haul(self):
        weight = self.new_weight()
        self.window.session.set_units("metric")
        self.window.session.select("Fable Lake", "common carp")
        self.window.workspace.show_table("harvest")
        table = self.window.workspace.content.table_page
        table.grid.go_to(table.model.blank_row, 3)
        self.type(f"{weight}\n")
        self.record([*self.states[self.at], weight])

    def import_hauls(self):
        weights = [self.new_weight() for _ in range(3)]
        path = self.folder / f"hauls {self.serial}.csv"
        day = f"2020-{1 + self.serial % 12:02}-{1 + self.serial % 28:02}"
        path.write_text(
            "Lake,Species,Date,Weight (kg)\n" + "".join(f"Fable Lake,carp,{day},{w}\n" for w in weights)
        )
        self.import_file(path)
        self.record([*self.states[self.at], *weights])

    def undo(self):
        self.window.menus.undo.trigger()
        step = self.window.statusBar().currentMessage()
        self.at -= self.is_about_hauls(step, "Undid")

    def redo(self):
        self.window.menus.redo.trigger()
        self.at += self.is_about_hauls(self.window.statusBar().currentMessage(), "Redid")

    def is_about_hauls(self, told, verb):
        """The ledger believes the window about which step it took, and the file must then agree."""
        self.window.statusBar().clearMessage()
        return told.startswith(verb) and ("Import hauls" in told or "Harvest" in told)

    def export_result(self):
        if self.page is not None and self.page.is_current():
            self.answers.paths.append(self.folder / f"result{self.random.choice(['.xlsx', '.pdf'])}")
            self.page.export()

    def close_and_reopen(self):
        self.check_pages()
        self.window.close_project()
        self.window.open_project(str(self.path))

    def check_pages(self):
        for page in self.window.findChildren(AnalysisPage):
            if page.fault is not None:
                raise page.fault

    def settle(self):
        """Imports wait only for their own work, so that they too overlap whatever else is running."""
        self.pause()


def test_random_actions_raise_nothing_and_lose_no_record(window, answers, tmp_path):
    monkey = Monkey(window, answers, tmp_path)
    often = [monkey.switch_lake, monkey.open_analysis, monkey.change_setting, monkey.pause]
    sometimes = [
        monkey.switch_units,
        monkey.switch_tab,
        monkey.look_around,
        monkey.run,
        monkey.cancel,
        monkey.undo,
    ]
    seldom = [
        monkey.type_a_haul,
        monkey.import_hauls,
        monkey.redo,
        monkey.export_result,
        monkey.close_and_reopen,
    ]
    for number in range(ACTIONS):
        action = monkey.random.choice(often * 5 + sometimes * 2 + seldom)
        action()
        QTest.qWait(1)
        assert monkey.saved_hauls() == monkey.states[monkey.at], f"after action {number}, {action.__name__}"
    monkey.check_pages()
    assert monkey.serial > 10
    assert monkey.other_rows() == monkey.others
