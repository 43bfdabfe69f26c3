import pytest

from carpdesk.analyses.setting_values import saved_values
from carpdesk.ui._self_check import settle
from tests.screenshot import show_analysis


@pytest.fixture
def opened(window):
    window.open_project("clear-lake")
    return window


def test_it_opens_on_the_lake_in_view_under_control_and_saves_nothing(opened):
    opened.workspace.show_analysis("cohort")
    settle(opened)
    report = opened.workspace.page.report
    assert (report.lake, report.settings.threshold) == ("Clear Lake", 100)
    years = report.table("years").rows
    assert years[10]["median"] < 0.6 * years[10]["no_control_kg_ha"]
    assert saved_values(opened.session.data, "cohort") == {}


def test_a_lake_with_no_estimate_opens_on_malheur(opened):
    with opened.session.edit("Add a haul") as edit:
        edit.add("harvest", {"lake": "Pond", "species": "common carp", "date": "2020", "weight_kg": 5})
    opened.session.select("Pond", "common carp")
    assert "Malheur" in show_analysis(opened, "cohort", {"draws": "mean"}).report.summary


def test_empty_boxes_show_the_values_in_use_in_the_readers_units(opened):
    page = show_analysis(opened, "cohort", {"draws": "mean", "area_ha": 1400, "use_lake": False})
    # Malheur Lake's 818.03 mm, and a tenth of its 2,719 pelicans.
    assert page.form.editors["linf"].line.placeholderText() == "32.21"
    assert page.form.editors["pelican_count"].line.placeholderText() == "271.9"
    opened.session.set_units("metric")
    assert page.form.editors["linf"].line.placeholderText() == "818"


def test_the_preset_resets_the_parameters_and_keeps_the_controls(opened, answers):
    page = show_analysis(opened, "cohort", {"draws": "mean", "commercial": 0.4, "k": 0.3, "alpha": 5})
    answers.replies.append("Replace")
    page.preset_button.click()
    settle(opened)
    assert page.report.table("outcome").rows[0]["median"] == pytest.approx(155.045, abs=5e-4)


def test_the_best_mix_is_simulated_with_the_same_parameters(opened):
    search = show_analysis(
        opened, "cohort-search", {"draws": "mean", "step": 0.25, "k": 0.15, "birds": 2, "barrier": 0.5}
    )
    best = search.report.table("best").rows[0]
    search.simulate_button.click()
    settle(opened)
    report = opened.workspace.page.report
    assert report.analysis == "cohort"
    assert report.table("outcome").rows[0]["median"] == pytest.approx(best["median"])
