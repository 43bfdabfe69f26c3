"""Recruitment scaled to a lake, the barrier and strong year classes, against the plain equations."""

from dataclasses import replace

import numpy as np
import pytest

from carpdesk.models.cohort._recruitment import year_class_strength
from carpdesk.models.cohort.barrier import without_and_with
from carpdesk.models.cohort.draws import draw
from carpdesk.models.cohort.outcomes import MEDIAN, compare, final_biomass
from carpdesk.models.cohort.parameters import MALHEUR, NO_CONTROL, Controls, Estimate, Lake, Uncertainty
from carpdesk.models.cohort.population import Population
from carpdesk.models.cohort.sensitivity import independent_groups
from carpdesk.models.cohort.trajectory import simulate
from carpdesk.progress import silent
from tests.models.cohort import reference

MEANS = draw(Uncertainty(), "mean", 1, 1).values
VALUES = draw(Uncertainty(), "plausible", 41, 3).values
CAPACITIES, RATES = np.geomspace(5, 3000, 41), np.tile(np.geomspace(0.02, 0.8, 7), 6)[:41]


def solved(lake, values):
    """The draws as the plain equations take them, with the α and β that were found."""
    life = Population.founded(lake, values).life
    return {name: values[name] for name in MALHEUR} | {"alpha": life.alpha, "beta": life.beta}


def plain_biomass(lake, values, schedule, recruits=()):
    states = reference.run(lake, values, schedule, recruits)
    return np.array([(numbers * weight).sum(1) for numbers, weight, *_ in states])


def test_every_unfished_draw_rests_at_its_own_capacity():
    values = VALUES | {"capacity": CAPACITIES, "r": RATES}
    assert final_biomass(Lake(), values, NO_CONTROL, 30) == pytest.approx(CAPACITIES, rel=1e-3)


def test_the_plain_equations_grow_to_the_capacity_with_the_recruitment_found():
    values = {name: column.repeat(3) for name, column in MEANS.items()} | {
        "capacity": np.array([20, 200, 900])
    }
    assert plain_biomass(Lake(), solved(Lake(), values), [NO_CONTROL] * 600)[-1] == pytest.approx(
        [20, 200, 900], rel=1e-3
    )
    assert solved(Lake(), values)["alpha"] == pytest.approx([MALHEUR["alpha"].mean] * 3)


@pytest.mark.parametrize("r", [0.05, 0.4, 1.0])
def test_a_thinned_stock_grows_at_r(r):
    lake = Lake(founders=1e-60)
    values = solved(lake, MEANS | {"capacity": np.array([200.0]), "r": np.array([r])})
    *_, before, after = plain_biomass(lake, values, [NO_CONTROL] * 120)[:, 0]
    assert np.log(after / before) == pytest.approx(r, rel=0.01)


def test_samples_are_drawn_row_by_row():
    k = np.array([0.3, 0.1, 0.2])
    uncertainty = Uncertainty(samples=({"k": k, "linf": 60 / k},), lucky=True)
    values = draw(uncertainty, "plausible", 3000, 1).values
    assert values["k"] * values["linf"] == pytest.approx(60)
    assert np.unique(values["k"], return_counts=True)[1] == pytest.approx([1000] * 3, abs=80)
    assert {("k", "linf"), ("luck",)} < set(independent_groups(uncertainty, "published"))


def test_a_barrier_starts_in_its_year_and_outlasts_the_other_controls():
    lake, mix = Lake(barrier=0.7, barrier_after=4), Controls(0.4, 0.1, 0.2)
    result = simulate(lake, VALUES, mix, 10, 15, 50)
    schedule = [NO_CONTROL] * 70 + [mix] * 10 + [NO_CONTROL] * 15
    expected = np.median(plain_biomass(lake, VALUES, schedule, [1] * 74 + [0.3] * 21), axis=1)
    assert [year.biomass[MEDIAN] for year in result.years] == pytest.approx(expected)
    assert result.final.left_alone == pytest.approx(
        np.median(reference.final_biomass(lake, VALUES, NO_CONTROL, 10))
    )


def test_while_control_lasts_a_barrier_equals_electroshocking():
    found = compare(Lake(barrier=0.5), MEANS, [NO_CONTROL] * 2, 30, 50, barred=[True, False])
    # The check values for 50% electroshocking, and for no control.
    assert found.quantiles[:, MEDIAN] == pytest.approx([347.815, 430.574], abs=5e-4)


def test_the_least_harvest_and_its_weight_are_those_of_trying_every_rate():
    lake = Lake(barrier=0.8, barrier_after=2)
    sides = without_and_with(lake, MEANS, Controls(0.5, 0.1), 12, 8, 100, silent)
    for side, passing in zip(sides, (1, 0.2), strict=True):
        recruits = [1] * 72 + [passing] * 18

        def schedule(rate):
            return [NO_CONTROL] * 70 + [Controls(rate, 0.1)] * 12

        ends = [plain_biomass(lake, MEANS, schedule(rate / 100), recruits)[-1, 0] for rate in range(101)]
        least = next(rate for rate, end in enumerate(ends) if end < 100) / 100
        states = list(reference.run(lake, MEANS, schedule(least), recruits))[70:82]
        assert side.least_rate == least
        assert side.harvested == pytest.approx(least * sum((n * w)[0, 2:].sum() for n, w, *_ in states))
        path = plain_biomass(lake, MEANS, schedule(0.5) + [NO_CONTROL] * 8, recruits)
        assert side.biomass == pytest.approx(path[70:, 0])
    assert sides[1].least_rate < sides[0].least_rate


def test_strong_years_are_as_frequent_as_asked_independent_and_leave_the_mean_alone():
    lake, luck = Lake(strong_every=5, strong_size=11), np.random.default_rng(1).standard_normal(4000)
    strengths = np.array([year_class_strength(lake, luck, year) for year in range(-25, 25)])
    # One year of 11 and four of 1 have a mean of 3. The tolerances are 4 SE.
    assert np.unique(strengths) == pytest.approx([1 / 3, 11 / 3])
    assert np.mean(strengths > 1) == pytest.approx(0.2, abs=0.004)
    assert np.abs(np.corrcoef(strengths) - np.eye(50)).max() < 0.07


def test_with_mean_values_strong_years_come_regularly():
    lake = Lake(strong_every=5, strong_size=11)
    recruits = [11 / 3 if year % 5 == 2 else 1 / 3 for year in range(-70, 9)]
    expected = plain_biomass(lake, MEANS, [NO_CONTROL] * 79, recruits)[-1]
    assert final_biomass(lake, MEANS, NO_CONTROL, 9) == pytest.approx(expected)


def test_a_draw_meets_the_same_years_in_any_company():
    lake = Lake(strong_every=4, years_before=10)
    values = draw(Uncertainty(start=Estimate(200, 0), lucky=True), "plausible", 2600, 1).values
    last = {name: column[-5:] for name, column in values.items()}
    together = final_biomass(lake, values, NO_CONTROL, 10)[-5:]
    assert final_biomass(lake, last, NO_CONTROL, 10) == pytest.approx(together)
    assert final_biomass(replace(lake, strong_every=0), last, NO_CONTROL, 10) != pytest.approx(together)
