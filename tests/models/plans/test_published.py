from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from carpdesk.models.carry_forward import CarriedEstimate
from carpdesk.models.dynamics import Growth
from carpdesk.models.payments import settle
from carpdesk.models.plans import published

PLAN = published.schedule(2011, 2013, (0.2, 0.8), (0.86, 0.14))
FULL = np.ones(6)
PRODUCTION = {
    "exponential": lambda b: 0.3 * b,
    "schaefer": lambda b: 0.3 * b * (1 - b / 400),
    "fox": lambda b: 0.3 * b * np.log(400 / b),
    "pella-tomlinson": lambda b: 0.3 / 1.3 * b * (1 - (b / 400) ** 1.3),
}


@pytest.mark.parametrize("b0", [90, 250, 900])
@pytest.mark.parametrize("model", PRODUCTION)
def test_the_quota_lands_an_ode_solver_on_the_target(model, b0):
    yearly = float(
        published.needed(published.SteadyFutures(Growth(model, 0.3, 400, 1.3), b0, FULL), PLAN, 100)
    )
    biomass, now = b0, 0
    for time, share in [(0.2, 0.86), (0.8, 0.14), (1.2, 0.86), (1.8, 0.14), (2.2, 0.86), (2.8, 0.14), (3, 0)]:
        solved = solve_ivp(lambda t, b: PRODUCTION[model](b), (now, time), [biomass], rtol=1e-10, atol=1e-10)
        biomass, now = solved.y[0, -1] - share * yearly, time
    assert biomass == pytest.approx(100, rel=1e-6)


@pytest.mark.parametrize("model", PRODUCTION)
def test_a_stock_that_stays_under_the_target_needs_nothing(model):
    assert published.needed(published.SteadyFutures(Growth(model, 0.1, 400, 1.3), 20.0, FULL), PLAN, 100) == 0


def test_a_schedule_that_starts_in_summer_leaves_out_the_spring_gone_by():
    plan = published.schedule(2012.5, 2013, (0.2, 0.8), (0.86, 0.14))
    assert plan.times == pytest.approx([2012.8, 2013.2, 2013.8])
    assert plan.shares == pytest.approx([0.14, 0.86, 0.14])


def test_the_margins_sum_to_the_gap_and_blame_only_what_is_uncertain():
    rng = np.random.default_rng(1)
    point = published.SteadyFutures(Growth("exponential", 0.268), 142.0, FULL)
    drawn = replace(point, b0=rng.normal(142, 20, 2000), landed=published.draw_landings(2000, 6, 0.2, rng))
    margins = published.margins(point, drawn, PLAN, 100, 0.8)
    gap = published.at_confidence(published.needed(drawn, PLAN, 100), 0.8) - published.needed(
        point, PLAN, 100
    )
    assert sum(margin.added for margin in margins.values()) == pytest.approx(gap)
    assert margins["growth"].added == 0
    assert min(margins["biomass"].added, margins["landing"].added) > 0


def test_draws_that_could_not_have_supplied_the_catch_are_replaced():
    # With no growth, a catch of 100 cuts a lognormal of median 100 at its median. The median of what is
    # left is the upper quartile: 100·exp(0.6745·σ) − 100, with σ² = ln(1 + 0.3²).
    carried = CarriedEstimate(
        Growth("exponential", 0), 0, 100, 30, 2000, 2001, np.array([2000.5]), np.array([100.0])
    )
    _, biomass = carried.draw(20_000, np.random.default_rng(1))
    assert biomass.min() > 0
    assert np.median(biomass) == pytest.approx(100 * np.exp(0.6745 * np.sqrt(np.log(1.09))) - 100, rel=0.03)


@pytest.mark.parametrize(
    ("landed", "on_all", "expected"),
    [
        (99, False, (50, 0, 0)),
        (100, False, (0, 0, 0)),
        (100, True, (0, 0, 200)),
        (120, False, (0, 5, 40)),
        (150, True, (0, 15, 300)),
    ],
)
def test_payments_at_each_step(landed, on_all, expected):
    paid = settle(
        landed, 100, penalty=50, bonuses=[(150, 10), (120, 5)], subsidy_per_kg=2, subsidy_on_all=on_all
    )
    assert (paid.penalty, paid.bonus, paid.subsidy) == expected


def test_hauls_that_sum_to_the_minimum_meet_it_whatever_the_rounding():
    assert sum([0.1] * 10) < 1
    assert settle(sum([0.1] * 10), 1, penalty=50).minimum_met
