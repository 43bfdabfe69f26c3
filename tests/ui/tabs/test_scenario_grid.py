import math

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from carpdesk.analyses.setting_values import saved_values
from carpdesk.ui._self_check import settle
from tests.screenshot import show_analysis


@pytest.fixture
def page(window):
    window.open_project("clear-lake")
    window.session.set_units("metric")
    return show_analysis(window, "grid", {"r": 0.268, "b0": 142})


def click_the_middle(qtbot, page):
    """Returns what hovering there reads."""
    view = page.view.figures.view
    pixel = view.rect().center()
    reading = view.reading_at(pixel)
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=pixel)
    return reading


def test_a_click_and_the_arrow_keys_choose_the_cell_shown_beside_the_map(window, page, qtbot):
    reading = click_the_middle(qtbot, page)
    settle(window)
    chosen = page.report.settings
    assert reading[:2] == [
        f"Spring harvest, F: {100 * chosen.f_spring:g}%",
        f"Fall harvest, F: {100 * chosen.f_fall:g}%",
    ]
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Right, Qt.Key.Key_Down):
        qtbot.keyClick(page.view.figures.view, key)
        settle(window)
    moved = page.report.settings
    assert (moved.f_spring, moved.f_fall) == pytest.approx((chosen.f_spring + 0.02, chosen.f_fall - 0.01))
    assert page.view.second_figures.view.figure.name == "trajectory"
    first_target = page.view.tables.view.model().rows[0]["spring_kg_ha"]
    assert first_target == pytest.approx(moved.f_spring * 142 * math.exp(0.2 * 0.268))


def test_a_row_of_the_boundary_chooses_its_strategy(window, page):
    page.change_settings({"rule": "reduce-to"})
    settle(window)
    tables = page.view.tables
    tables.choose("boundary")
    tables.view.activated.emit(tables.view.model().index(1, 0))
    settle(window)
    assert page.report.settings.b_nuisance == 230
    assert page.report.table("outcome").rows[0]["success"]


def test_it_opens_on_the_forecast_and_the_quotas_target_and_shows_the_level_in_use(window):
    window.open_project("clear-lake")
    window.session.set_units("metric")
    with window.session.edit("Set the target") as edit:
        edit.set_setting(("analysis:quota", "Clear Lake", "common carp"), {"target": 60})
    page = show_analysis(window, "grid", {"rule": "reduce-to"})
    assert (page.report.settings.target, page.report.settings.reduce_to) == (60, 60)
    assert page.form.editors["reduce_to"].line.placeholderText() == "60"
    assert "The forecast from 4 estimates" in page.report.notes[0]


def test_the_map_follows_a_slider(window, page):
    slider = page.form.editors["r"].findChild(QSlider)
    slider.setSliderDown(True)
    slider.setValue(slider.maximum())
    settle(window)
    assert page.report.settings.r == 0.6
    slider.setSliderDown(False)
    assert saved_values(window.session.data, "scenario")["r"] == 0.6
    assert sum(page.report.table("cells").column("success")) < 602


def test_a_moving_slider_lets_each_run_finish_and_ends_on_its_last_value(window, page):
    shown = []
    page.report_shown.connect(lambda report: shown.append(report.settings.target))
    page.form.editors["target"].findChild(QSlider).setSliderDown(True)
    for target in (50, 60, 70):
        page.change_settings({"target": target})
    settle(window)
    assert shown == [50, 70]
    assert not page.stale.texts


def test_a_run_that_fails_is_followed_by_the_newer_settings(page, qtbot):
    page.change_settings({"model": "fox"})
    page.change_settings({"k": 500})
    qtbot.waitUntil(page.is_current)
    assert page.report.settings.k == 500


def test_the_map_follows_a_change_on_the_model_fit_tab(window, page):
    page.change_settings({"r": None, "b0": None, "basis": "fit"})
    for target in (90, 80):
        settle(window)
        page.change_settings({"target": target})
    settle(window)
    assert "exponential growth" in page.report.notes[0]
    show_analysis(window, "fit", {"model": "schaefer"})
    window.workspace.show_analysis("grid")
    settle(window)
    assert "Schaefer growth" in page.report.notes[0]


def test_pinned_strategies_reach_the_comparison_once_each(window, page):
    for values in ({"f_spring": 0.3}, {"f_supplemental": 0.1}, {"rule": "reduce-to"}):
        page.change_settings(values)
        settle(window)
        page.pin_button.click()
    compared = show_analysis(window, "compare-strategies").report
    assert [strategy.rule for strategy in compared.settings.pinned] == ["commercial", "reduce-to"]
    assert compared.table("strategies").rows[0]["strategy"] == "Spring 30%, fall 3%"
    assert compared.settings.b0 == 142


def test_a_click_on_the_chance_map_needs_no_second_run(window, page, qtbot):
    chances = show_analysis(window, "probability-map", {"draws": 20})
    click_the_middle(qtbot, chances)
    settle(window)
    assert chances.is_current()
    assert chances.report.settings.f_fall != 0.03
