import re
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QLabel

from carpdesk.analyses import catalogue
from carpdesk.errors import Cancelled
from carpdesk.paths import MANUAL
from carpdesk.project.fault_log import log_path
from carpdesk.ui._workspace import TABS
from carpdesk.ui.application import FaultReporter
from carpdesk.ui.import_dialog._dialog import ImportDialog
from carpdesk.ui.worker import Task
from tests.helpers import project_with
from tests.ui.driver import Driver, answering


@pytest.fixture
def user(window, answers):
    window.open_project("clear-lake")
    return Driver(window, answers)


def endless(progress):
    while True:
        progress(0.5, "Working")
        time.sleep(0.005)


def test_an_older_project_tells_of_changed_answers_once(window, tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "fixtures" / "format-1-strategy.carpdesk", tmp_path)
    window.open_project(path)
    assert "Based on" in window.notice.texts[0]
    window.close_project()
    window.open_project(path)
    assert not window.notice.texts


def test_the_latest_task_of_an_owner_wins(user):
    heard = []
    user.window.worker.start("owner", Task(endless, heard.append, heard.append))
    user.window.worker.start("owner", Task(lambda progress: "second", heard.append, heard.append))
    user.settle()
    assert heard == ["second"]


def test_cancel_and_closing_stop_a_running_analysis(user, monkeypatch):
    page = user.analysis("cohort-sweep")
    monkeypatch.setattr(catalogue.Analysis, "run", lambda self, data, settings, progress: endless(progress))
    page.run_button.click()
    assert page.cancel_button.isVisible()
    page.cancel_button.click()
    user.settle()
    assert (page.running, page.report, page.run_button.isEnabled()) == (False, None, True)
    page.run_button.click()
    assert user.window.close()
    assert not user.window.worker.busy


def test_closing_during_an_export_cancels_it_and_then_closes(user, qtbot):
    QTimer.singleShot(20, user.window.close)
    with pytest.raises(Cancelled):
        user.window.session.wait_for(user.window, "Exporting", endless)
    qtbot.waitUntil(user.window.isHidden)


def test_a_long_result_goes_stale_and_cannot_be_exported(user):
    page = user.analysis("assessment")
    page.change_settings({"parts": "quota"})
    page.run()
    user.settle()
    assert page.export_button.isEnabled()
    user.analysis("psd")
    user.set("year", "2008")
    assert user.analysis("assessment").is_current()
    user.analysis("quota")
    user.set("years", "4")
    user.analysis("assessment")
    assert page.stale.isVisible()
    assert not page.export_button.isEnabled()


def test_the_quota_follows_an_edit_and_the_settings_of_the_fit(user):
    def start():
        return user.analysis("quota").report.table("summary").rows[0]["start_kg_ha"]

    user.analysis("quota").change_settings({"basis": "fit"})
    first = start()
    with user.window.session.edit("Haul") as edit:
        edit.add(
            "harvest",
            {"lake": "Clear Lake", "species": "common carp", "date": "2010-12-31", "weight_kg": 14_640},
        )
    assert start() == pytest.approx(first - 10, abs=0.02)
    user.window.undo()
    user.analysis("fit").change_settings({"timing": "continuous"})
    assert start() != pytest.approx(first, abs=0.02)


def test_switching_units_changes_no_value_and_a_bad_setting_says_why(user):
    page = user.analysis("quota")
    report = page.report
    for units in ("metric", "us", "metric"):
        user.window.view_bar.unit_buttons[units].click()
    user.settle()
    assert page.report.settings == report.settings
    assert (page.form.editors["target"].line.text(), page.is_current()) == ("100", True)
    assert " kg of common carp" in page.view.summary.text()
    user.set("years", "99")
    assert "at most 20" in page.bad_setting.texts[0]
    assert not page.export_button.isEnabled()


def test_a_run_that_reads_a_setting_after_it_has_changed_is_run_again(user, monkeypatch):
    page, may_start, run = user.analysis("quota"), threading.Event(), catalogue.Analysis.run
    monkeypatch.setattr(catalogue.Analysis, "run", lambda *given: may_start.wait(60) and run(*given))
    for units in ("metric", "us"):
        user.window.view_bar.unit_buttons[units].click()
    may_start.set()
    user.settle()
    assert page.is_current()
    assert page.report.detail.quota.plan.units == "us"


def test_each_lake_keeps_its_own_settings_even_those_still_being_typed(user):
    user.window.open_project("simulated-lakes")
    user.pick(user.window.view_bar.lake, "Nowhere Lake")
    line = user.analysis("quota").form.editors["years"].line
    line.selectAll()
    user.type("7", line)
    user.pick(user.window.view_bar.lake, "Storybook Lake")
    assert user.page.report.settings.years == 3
    user.pick(user.window.view_bar.lake, "Nowhere Lake")
    assert user.page.report.settings.years == 7


def test_a_changed_example_is_not_lost_without_asking(user):
    with user.window.session.edit("Area") as edit:
        edit.update("lakes", [1], {"area_ha": 5})
    assert not user.window.close()
    assert "not saved" in user.answers.asked[0]


def test_an_unreadable_file_gets_a_message_and_leaves_the_project_open(user, tmp_path):
    for name in ("broken.carpdesk", "broken.xlsx"):
        (tmp_path / name).write_bytes(b"PK\x03\x04 not what it says")
        user.answers.replies.append("Into the example")
        user.window.open_files([tmp_path / name])
        assert name in user.answers.told[-1]
    assert user.window.session.data.lake == "Clear Lake"


def test_a_dropped_file_is_imported(user, tmp_path, qtbot):
    (tmp_path / "areas.csv").write_text("Lake,Acres\nBlue,269\n")
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(tmp_path / "areas.csv")])
    user.answers.replies.append("Into the example")
    with answering(ImportDialog, lambda dialog: dialog.import_button.click()):
        buttons = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
        user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, dropped, *buttons))
        qtbot.waitUntil(lambda: "Blue" in user.window.session.data.lake_names(), timeout=60_000)


def test_a_lakes_name_is_never_markup_in_a_label_or_a_formula_on_the_clipboard(user, tmp_path):
    stock = {"lake": "=<h1>Blue</h1>", "species": "common carp", "date": "2018", "biomass_kg_ha": 300}
    project_with(
        tmp_path / "p.carpdesk", lakes=[{"lake": stock["lake"], "area_ha": 9}], biomass=[stock]
    ).close()
    user.window.open_project(str(tmp_path / "p.carpdesk"))
    for name in ("overview", "fit", "quota", "all-quotas"):
        user.analysis(name)
    labels = [label for label in user.window.findChildren(QLabel) if "<h1>" in label.text()]
    assert labels
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}
    user.page.view.tables.view.copy()
    assert "\n'=<h1>Blue</h1>\t" in QApplication.clipboard().text()


def test_an_unexpected_error_is_shown_and_logged(user):
    FaultReporter()(KeyError, KeyError("lost key"), None)
    user.settle()
    assert str(log_path()) in user.answers.told[0]
    assert "lost key" in log_path().read_text(encoding="utf-8")


def test_f1_opens_the_page_of_the_tab_in_view(user):
    for index, tab in enumerate(TABS):
        user.window.show_tab(index)
        user.window.show_manual()
        title = (MANUAL / tab.manual_page).read_text(encoding="utf-8").splitlines()[0]
        assert user.window.manual.browser.toPlainText().startswith(title.removeprefix("# "))


def test_every_link_in_the_manual_leads_somewhere():
    pages = [*MANUAL.rglob("*.md"), MANUAL.parent / "README.md"]
    links = [
        (page, link)
        for page in pages
        for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    ]
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
    assert set(pages[:-1]) <= {(page.parent / link).resolve() for page, link in links}


def test_the_manual_stays_short():
    assert sum(len(page.read_text(encoding="utf-8").split()) for page in MANUAL.rglob("*.md")) <= 24_000


def test_the_window_opens_without_the_slow_libraries():
    code = (
        "import sys, carpdesk.cli, carpdesk.ui.application; print({'numpy', 'pandas', 'scipy'} &"
        " set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
