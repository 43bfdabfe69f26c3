import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QLineEdit, QWidget

from carpdesk.analyses import catalogue
from carpdesk.ui._appearance import apply_theme
from carpdesk.ui._workspace import TABS
from carpdesk.ui.forms.settings_form import SettingsDialog
from tests.ui.driver import Driver, answering


@pytest.fixture
def user(window, answers):
    window.open_project("clear-lake")
    window.activateWindow()
    return Driver(window, answers)


def tab_stops(window, start):
    """The widgets that the Tab key visits, until it comes round or sticks."""
    start.setFocus()
    stops = []
    while (widget := window.focusWidget()) not in stops:
        stops.append(widget)
        # A label is one stop for each of its links.
        for _ in range(widget.text().count("<a ") + 1 if isinstance(widget, QLabel) else 1):
            if window.focusWidget() is widget:
                QTest.keyClick(widget, Qt.Key.Key_Tab)
    return stops


def controls(form):
    kinds = QLineEdit | QComboBox | QAbstractButton
    return [w for w in form.findChildren(QWidget) if isinstance(w, kinds) and w.isVisible() and w.isEnabled()]


def test_switching_colours_reaches_every_widget_on_show(user):
    user.analysis("quota")
    try:
        for theme, dark in (("dark", True), ("light", False)):
            apply_theme(theme)
            user.settle()
            for label in user.window.findChildren(QLabel):
                assert (label.palette().windowText().color().lightness() > 128) == dark, label.text()
                assert (label.palette().window().color().lightness() < 128) == dark, label.text()
    finally:
        apply_theme("light")


@pytest.mark.parametrize("group", [tab.group for tab in TABS[1:]])
def test_tab_goes_from_the_chooser_through_every_setting(user, monkeypatch, group):
    monkeypatch.setattr("carpdesk.ui.results.analysis_page.AnalysisPage.run", lambda self: None)
    for analysis in catalogue.in_group(group):
        page = user.analysis(analysis.name)
        for fold in page.form.folds.values():
            fold.heading.setChecked(True)
        stops, wanted = tab_stops(user.window, user.window.workspace.content.questions), controls(page.form)
        assert set(wanted) <= set(stops), analysis.name
        assert stops[1] in wanted or not wanted, analysis.name


def test_a_tabs_shortcut_puts_the_keyboard_on_its_chooser(user):
    for _ in ("while it loads", "once it has loaded"):
        user.tab("Quota")
        assert user.window.focusWidget().accessibleName() == "Analysis"
        user.tab("Data")
        assert user.window.focusWidget() is user.window.workspace.content.contents


def test_contract_terms_can_be_typed_as_in_a_spreadsheet(user):
    def fill(dialog):
        editors = dialog.form.editors
        dialog.activateWindow()
        user.set("penalty", "lots", dialog.form)
        dialog.accept()
        assert dialog.problem.texts[0].startswith("Penalty for a missed floor must be a number")
        user.set("penalty", "$1,500", dialog.form)
        assert set(controls(dialog.form)) <= set(tab_stops(dialog, editors["agency"]))
        dialog.accept()

    page = user.analysis("haul-quota")
    with answering(SettingsDialog, fill):
        page.save_button.click()
    user.settle()
    assert user.page.report.detail.contract.terms.penalty == 1500


def test_with_all_lakes_in_view_the_quota_offers_them_all(user):
    user.window.open_project("simulated-lakes")
    user.window.session.select(None, "common carp")
    page = user.analysis("quota")
    assert page.all_lakes_button.isVisible()
    page.all_lakes_button.click()
    user.settle()
    assert user.page.analysis.name == "all-quotas"


def test_with_no_contract_its_pages_lead_to_the_quota(user):
    page = user.analysis("settlement")
    assert page.quota_button.isVisible()
    page.quota_button.click()
    user.settle()
    assert user.page.analysis.name == "haul-quota"
    assert not user.page.all_lakes_button.isVisible()
