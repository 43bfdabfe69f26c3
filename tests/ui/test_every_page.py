"""What must hold for every analysis: it fits a small screen, takes the keyboard, and is no dead end."""

import time

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QScrollArea

from carpdesk.analyses import catalogue
from carpdesk.analyses.records.needs import lacks
from carpdesk.errors import Cancelled, MissingData, UserError
from carpdesk.reports.settings import specs
from tests.helpers import snapshot_with
from tests.ui.driver import Driver
from tests.ui.test_looks_and_keys import tab_stops

LAPTOP = (910, 445)
"""1366x768 at 150%, less the task bar and the title bar of Windows."""
BLUE = {"lake": "Blue", "species": "common carp"}
AREA = [{"lake": "Blue", "area_ha": 10}]
THIN_PROJECTS = {
    "hauls": {"harvest": [BLUE | {"date": "2025-04-01", "weight_kg": 100}]},
    "buffalo": {
        "lakes": AREA,
        "biomass": [BLUE | {"species": "bigmouth buffalo", "date": "2025-07-01", "biomass_kg_ha": 200}],
    },
}


@pytest.mark.parametrize("group", catalogue.GROUPS)
def test_every_result_fits_a_laptop_at_150_percent_and_tab_reaches_its_buttons(window, answers, group):
    window.resize(*LAPTOP)
    window.open_project("simulated-lakes")
    window.session.select("Fable Lake", "common carp")
    window.activateWindow()
    user, scrolling = Driver(window, answers), {}
    user.settle()
    window.notice.set_texts()
    for analysis in catalogue.in_group(group):
        page = user.analysis(analysis.name)
        assert page.fault is None, page.message.text()
        assert window.size().toTuple() == LAPTOP, analysis.name
        for area in page.parts[-1].findChildren(QScrollArea):
            hidden = (area.horizontalScrollBar().maximum(), area.verticalScrollBar().maximum())
            if area.isVisible() and any(hidden):
                scrolling[analysis.name] = hidden
        buttons = {b for b in user.buttons(page).values() if b.text()}
        assert window.isActiveWindow(), f"{analysis.name} lost the keyboard"
        window.workspace.content.take_focus()
        assert buttons <= set(tab_stops(window, window.focusWidget())), analysis.name
    assert scrolling == {}


def test_f6_goes_round_the_parts_of_a_page(window, answers):
    window.open_project("clear-lake")
    window.activateWindow()
    user = Driver(window, answers)
    user.tab("Quota")
    start = window.focusWidget()
    for part in user.page.parts:
        QTest.keyClick(window.focusWidget(), Qt.Key.Key_F6)
        assert part.isAncestorOf(window.focusWidget())
    QTest.keyClick(window.focusWidget(), Qt.Key.Key_F6)
    assert window.focusWidget() is start


@pytest.mark.parametrize("name", THIN_PROJECTS)
def test_an_analysis_says_beforehand_what_it_lacks_and_its_steps_lead_somewhere(name):
    data = snapshot_with(**THIN_PROJECTS[name])
    data, known = data.select(*data.one_stock()), catalogue.all_analyses()
    told = lacks(data, known)
    for analysis in known.values():
        started = time.process_time()

        def progress(done, message, started=started):
            if time.process_time() - started > 0.2:
                raise Cancelled

        try:
            steps = analysis.run(data, analysis.settings_type(), progress).steps
            assert analysis.name not in told, f"{analysis.name} does run"
        except Cancelled:
            continue
        except UserError as error:
            steps = error.steps
            assert analysis.name in told or not isinstance(error, MissingData), f"{analysis.name}: {error}"
        for step in steps:
            assert set(step.settings) <= set(specs(known[step.analysis or analysis.name].settings_type))


def test_a_problem_that_names_a_folded_setting_has_a_button_to_it(window, answers):
    window.open_project("clear-lake")
    window.activateWindow()
    user = Driver(window, answers)
    page = user.analysis("quota")
    page.change_settings({"basis": "estimate", "model": "schaefer"})
    user.settle()
    assert not page.form.editors["k"].isVisible()
    user.click('Set "Carrying capacity')
    assert window.focusWidget() is page.form.editors["k"].line
    assert page.form.editors["k"].isVisible()
