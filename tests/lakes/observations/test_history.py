import math

import pytest

from carpdesk.lakes.observations import history
from tests.field_sheets import LAKES, STOCK, fish, tallies
from tests.helpers import project_with, snapshot_with


def observed(**tables):
    return history.observations(snapshot_with(**{"lakes": LAKES} | tables).select(*STOCK.values()))


def test_entered_rows_take_the_place_of_computed_ones(clear_lake):
    found = history.observations(clear_lake)
    assert [(o.value, o.source) for o in found.biomass] == [
        (value, "entered") for value in (92.6, 211.9, 126.9, 159.5)
    ]
    assert found.warnings == ()
    entered = STOCK | {"date": "2019", "biomass_kg_ha": 80, "lower_kg_ha": 60.4, "upper_kg_ha": 99.6}
    first, second = observed(biomass=[entered], marks=tallies(2019) + tallies(2020)).biomass
    assert (first.source, first.sd) == ("entered", pytest.approx(10))
    # Chapman's estimate by hand, times 2 kg, over 10 ha.
    assert (second.source, second.date, second.value) == (
        "mark–recapture",
        "2020-05-01",
        pytest.approx((101**2 / 21 - 1) / 5),
    )


def test_saved_settings_apply_to_every_year():
    with project_with(lakes=LAKES, marks=tallies(2019) + tallies(2020)) as project:
        project.save_setting("analysis:abundance", {"method": "petersen", "year": 2019}, *STOCK.values())
        assert [o.value for o in history.observations(project.snapshot()).biomass] == pytest.approx(
            [100, 100]
        )


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"marks": tallies(recaptured=0)}, "for 2020. No marked fish was recaptured"),
        ({"marks": tallies(2019) + tallies(2020), "lakes": []}, "for 2019, 2020. Blue has no area"),
        ({"marks": tallies(mean_weight_kg=None)}, "No fish were weighed"),
        ({"marks": tallies(recaptured=500)}, "cannot be right"),
        ({"marks": tallies(date="")}, "no date are left out"),
        ({"biomass": [STOCK | {"biomass_kg_ha": 5}] * 2}, "2 biomass rows with no date"),
        ({"biomass": [STOCK | {"date": "2020"}]}, "1 biomass row with no value"),
        ({"index": [STOCK | {"date": "2020", "value": 0}]}, "1 index row with a value of zero"),
    ],
)
def test_what_is_dropped_is_said(tables, warning):
    found = observed(**tables)
    assert found.biomass == found.index == ()
    assert warning in " ".join(found.warnings)


def test_keys_are_unique_and_outlast_new_data():
    twins = [STOCK | {"date": "2018", "biomass_kg_ha": value} for value in (50, 60, 60)]
    marks = [*tallies(), STOCK | {"date": "2020-07-01", "caught": 50, "recaptured": 15}]
    before = observed(biomass=twins, marks=marks).biomass
    assert len({o.key for o in before}) == 4
    left_out = [STOCK | {"observation": before[i].key} for i in (1, 3)]
    marks.append(STOCK | {"date": "2020-09-01", "caught": 90, "recaptured": 30})
    after = observed(biomass=twins[1:], marks=marks, left_out=left_out).biomass
    assert after[-1].date != before[-1].date
    assert [o.used for o in after] == [False, True, False]


def surveyed(catches_by_year, **cells):
    tables = {"samples": [], "fish": []}
    for year, catches in catches_by_year.items():
        for run, caught in enumerate(catches, 1):
            name = {"date": f"{year}-06-0{run}", "gear": "boat", "run": str(run)}
            tables["samples"].append({"lake": "Blue", "effort": 0.5, "effort_unit": "h"} | name)
            tables["fish"].append(fish(count=caught, **{"weight_kg": 2} | name | cells))
    return tables


def test_cpue_reaches_the_models_as_weight_per_effort():
    found = observed(**surveyed({2018: [0, 0, 0], 2019: [3, 0, 6], 2020: [1, 2, 3], 2021: [9]}))
    assert [(o.series, o.date, o.value) for o in found.index] == [
        ("boat (kg/h)", "2019-06-02", 12),
        ("boat (kg/h)", "2020-06-02", 8),
    ]
    # The bootstrap SE of the mean of 12, 0 and 24 tends to √(96/3).
    assert found.index[0].sd == pytest.approx(math.sqrt(32), rel=0.07)
    assert "2018: nothing was caught" in found.warnings[0]
    assert "2021: fewer than 3 samples" in found.warnings[1]


def test_cpue_needs_two_years_and_weights():
    assert observed(**surveyed({2019: [3, 0, 6]})).index == ()
    unweighed = observed(**surveyed({2019: [3, 0, 6], 2020: [1, 2, 3]}, weight_kg=None))
    assert unweighed.index == ()
    assert "no fish were weighed" in unweighed.warnings[0]


def test_a_lake_with_cpue_alone_gets_a_prediction_only_on_request():
    others = {f"L{cpue}": cpue for cpue in (5, 10, 30, 40)}
    index = [
        STOCK | {"lake": lake, "date": "2020", "value": cpue}
        for lake, cpue in (others | {"Blue": 20}).items()
    ]
    biomass = [
        STOCK | {"lake": lake, "date": "2020", "biomass_kg_ha": 7 * cpue} for lake, cpue in others.items()
    ]
    with project_with(index=index, biomass=biomass) as project:
        assert history.observations(project.snapshot().select(*STOCK.values())).biomass == ()
        project.save_setting("analysis:cpue-biomass", {"use_in_models": True}, *STOCK.values())
        found = history.observations(project.snapshot().select(*STOCK.values()))
    assert [(o.source, o.value) for o in found.biomass] == [("predicted from CPUE", pytest.approx(140))]
    assert "not measured" in found.warnings[0]


def test_placement_notes():
    assert history.placement_notes(["2019-04-09", ""]) == []
    assert history.placement_notes(["2019", "2020", "2019-04"]) == [
        "2 records with only a year stand at mid-year, and 1 record with only a month stands at mid-month."
    ]
