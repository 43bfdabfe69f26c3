"""Case A is one survey of 200 kg/ha (SD 40) on 1 July, drawn here by weighting draws from the priors.

The check values come from an independent calculation, and are good to 10%.
"""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from carpdesk.models.plans import level
from carpdesk.models.plans.futures import Fishery, Futures, chance_under, pursue
from carpdesk.models.plans.holding import hold
from carpdesk.models.plans.level import Aim
from carpdesk.models.plans.plan import try_plan
from carpdesk.models.plans.reviewed import follow_table
from carpdesk.models.plans.rounding import Rounding
from carpdesk.models.plans.worth import after_survey
from carpdesk.models.stock_model import States, advance
from tests.closed_loop import study


@pytest.fixture(scope="module")
def case_a():
    """With the σ of 0.2 for which the check of a reviewed contract is stated."""
    return one_survey(0.2)


def one_survey(usual_sigma):
    rng, count = np.random.default_rng(0), 100_000
    r, k, sigma, tau = (
        rng.lognormal(math.log(m), s, count)
        for m, s in ((0.4, 0.5), (200, 1.5), (usual_sigma, 0.5), (0.25, 0.5))
    )
    states = States(r, k, sigma, tau, k * rng.lognormal(0, 0.3, count))
    biomass = states.biomass
    for years in [1] * 10 + [0.5]:
        biomass = advance(states, biomass, years, rng.standard_normal(count))
    variance = math.log(1.04) + tau**2
    weights = np.exp(-0.5 * np.log(biomass / 200) ** 2 / variance) / np.sqrt(variance)
    states = States(r, k, sigma, tau, advance(states, biomass, 0.5, rng.standard_normal(count)))
    return Futures(states.take(rng.choice(count, 6000, p=weights / weights.sum())))


def still(biomass, **fishery):
    """Futures with no growth and no luck."""
    ones = np.ones(len(biomass))
    return Futures(
        States(0 * ones, 1e9 * ones, 0 * ones, 0 * ones, np.array(biomass, float)), Fishery(**fishery)
    )


def test_the_level_check_values(case_a):
    three, five = (try_plan(case_a, Aim(years=years)) for years in (3, 5))
    assert [three.goals[0], *three.floors] == pytest.approx([97, 74, 42, 18], rel=0.1)
    usual = try_plan(one_survey(0.3), Aim())
    assert [usual.goals[0], *usual.floors, usual.chance_at_floors] == pytest.approx(
        [104, 71, 37, 13, 0.4], rel=0.1
    )
    assert (five.goals[0], np.median(five.years[-1].end)) == pytest.approx((70, 18), rel=0.1)
    assert five.floors[-1] / five.goals[-1] == pytest.approx(0.05, abs=0.01)
    assert (three.chance, three.unmet) == pytest.approx((0.8, 0.1), abs=0.002)


def test_the_reviewed_check_values(case_a):
    trial = try_plan(case_a, Aim(years=5), reviewed=True)
    assert (trial.review.share, trial.goals[0], np.median(trial.years[-1].end)) == pytest.approx(
        (0.5, 100, 41), rel=0.1
    )
    assert np.divide(trial.floors, trial.goals) == pytest.approx([0.75] * 5, rel=0.1)
    assert 0.8 <= trial.chance < 0.81


def test_the_odds_are_those_of_the_table_as_printed(case_a):
    pound = 0.45359237 / 100
    trial = try_plan(case_a, Aim(years=4), reviewed=True, rounding=Rounding(pound), density_unit=1.12085)
    review = trial.review
    assert (
        chance_under(follow_table(case_a, review, trial.goals[:1], review.goals), 100) == trial.chance >= 0.8
    )
    for weight in np.ravel([review.goals, review.floors]) / pound:
        assert weight == pytest.approx(float(f"{weight:.3g}"))
    assert [row[0] for row in review.floors] == [0, 0, 0]


def test_a_missed_survey_leaves_floors_that_can_still_be_landed(case_a):
    trial = try_plan(case_a, Aim(years=4), reviewed=True)
    years = pursue(case_a, [trial.goals[0], *trial.review.missed_goals])
    met = [
        np.mean(y.landable >= floor) for y, floor in zip(years[1:], trial.review.missed_floors, strict=True)
    ]
    assert met == pytest.approx([0.9] * 3, abs=0.002)


def test_a_year_is_the_stock_models_own_step(case_a):
    z, biomass = (
        np.random.default_rng([case_a.seed, 0]).standard_normal((3, len(case_a))),
        case_a.states.biomass,
    )
    for years, luck in zip((0.2, 0.6, 0.2), z, strict=True):
        biomass = advance(case_a.states, biomass, years, luck)
    assert pursue(case_a, [0.0])[0].end == pytest.approx(biomass)


def test_no_season_takes_more_than_can_be_caught():
    # Spring takes half of 400, and fall the 42 that is its share of 300.
    (year,) = pursue(still([400], underharvest=0), [300.0])
    assert (year.landed[0], year.end[0]) == pytest.approx((242, 158))
    # Two seasons leave at least a quarter: 401 cannot reach 100. 300 needs 50 in the fall, after 150.
    needs = level.needed(still([90, 150, 300, 401], underharvest=0), 1, 100)
    assert needs == pytest.approx([0, 50, 50 / 0.14, math.inf], rel=2e-4)


def test_a_target_out_of_reach_gets_the_weight_within_five_points_and_a_longer_contract():
    # One year can bring down the lakes up to 400, which are 60 of these 100. The 55th holds 375.
    futures, aim = still(np.arange(105, 605, 5) - 1e-6, underharvest=0), Aim(years=1)
    assert chance_under(level.all_out(futures, 1), 100) == 0.6
    assert level.level_goal(futures, aim) == pytest.approx((375 / 2 - 100) / 0.14, rel=2e-4)
    assert level.shortest_contract(futures, aim, 20) == 2


def test_a_hopeless_target_does_not_give_a_goal_of_nothing():
    assert level.level_goal(still([1000] * 5), Aim(years=1)) == pytest.approx(500 / 0.86)


@given(st.floats(0, 1e5), st.floats(1e-4, 1))
def test_goals_round_up_and_floors_down_by_little(kg_ha, unit):
    goal, floor = Rounding(unit).goal(kg_ha), Rounding(unit).floor(kg_ha)
    assert kg_ha * 0.95 - unit <= floor <= kg_ha * (1 + 1e-9) + 1e-9
    assert kg_ha * (1 - 1e-9) - 1e-9 <= goal <= kg_ha * 1.025 + unit
    assert Rounding(unit).goal(goal) == pytest.approx(goal, rel=0.025)


def test_a_better_survey_raises_the_floors_more(case_a):
    vague = case_a.with_states(biomass=case_a.states.biomass, tau=0.05)
    shares = [after_survey(vague, Aim(), cv).floor_share for cv in (None, 0.5, 0.1)]
    assert shares == sorted(shares)
    assert shares[0] == pytest.approx((74 + 42 + 18) / 3 / 97, rel=0.1)


def test_holding_keeps_most_years_under_the_target(case_a):
    held = hold(case_a, try_plan(case_a, Aim()).years, Aim())
    assert (held.surveys, held.under) == (4, pytest.approx(0.8, abs=0.08))
    # No Schaefer stock yields more than rK/4 for long, which is about 25 kg/ha here on average.
    assert 0 < held.landed / 10 < np.mean(case_a.states.r * case_a.states.k) / 4


def test_the_odds_and_the_floors_hold_in_lakes_drawn_from_the_priors():
    # The quick form of tests/benchmarks/calibration.py: 80% and 90%, give or take 2.5 standard errors.
    lakes = 80
    for success, floors_met in study("priors", lakes, runs=500, effort=0.03)[0]:
        assert success == pytest.approx(0.8, abs=2.5 * math.sqrt(0.8 * 0.2 / lakes))
        assert floors_met == pytest.approx(0.9, abs=2.5 * math.sqrt(0.9 * 0.1 / lakes))
