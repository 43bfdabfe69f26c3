import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

from carpdesk.errors import Cancelled
from carpdesk.models.stock_model import RESILIENCE, LogNormal, Priors, Record, checks, draw_posterior
from carpdesk.models.stock_model._record import events_of
from carpdesk.models.stock_model.unscaled import next_index
from tests.benchmarks.forecast import held
from tests.helpers import cancel_at_once
from tests.stocks import textbook_stock
from tests.true_lakes import TrueLake

POINTS = (0.1, 0.5, 0.9)


def by_brute_force(record, end, recovering, draws=400_000):
    """Draws from the priors, weighted by the likelihood, with each index's q integrated out by hand."""
    rng = np.random.default_rng(7)
    r, k, sigma, tau, index_tau, start = (
        median * np.exp(log_sd * rng.standard_normal(draws))
        for median, log_sd in ((0.4, 0.5), (200, 1.5), (0.3, 0.5), (0.25, 0.5), (0.5, 0.5), (1, 0.3))
    )
    now = record.times.min() if recovering else math.floor(record.times.min()) - 10
    biomass = k * (0.01 ** rng.random(draws) if recovering else start)
    events = [(year, 0, None) for year in range(math.floor(now) + 1, end + 1)]
    events += [(time, catch, None) for time, catch in zip(record.haul_times, record.catches, strict=True)]
    events += [(time, 0, number) for number, time in enumerate(record.times)]
    weight, ratios, precisions, zeros = np.ones(draws), [], [], []
    for time, catch, number in sorted((e for e in events if e[0] >= now), key=lambda event: event[0]):
        biomass = k / (1 + (k / biomass - 1) * np.exp(-r * (time - now)))
        biomass = biomass * np.exp(sigma * math.sqrt(time - now) * rng.standard_normal(draws)) - catch
        weight, biomass, now = weight * (biomass > 0), np.maximum(biomass, 1e-9), time
        if number is not None:
            is_index = record.series[number] > 0
            variance = math.log(1 + record.cvs[number] ** 2) + (index_tau if is_index else tau) ** 2
            ratio = np.log(record.values[number] / biomass)
            if record.censored[number]:
                zeros.append((ratio, np.sqrt(variance)))
                continue
            weight /= np.sqrt(variance)
            if is_index:
                ratios.append(ratio)
                precisions.append(1 / variance)
            else:
                weight *= np.exp(-(ratio**2) / variance / 2)
    if ratios:
        log_q = np.average(ratios, axis=0, weights=precisions)
        weight *= (
            np.exp(-np.sum(precisions * (ratios - log_q) ** 2, axis=0) / 2) / np.sum(precisions, 0) ** 0.5
        )
        log_q = log_q + rng.standard_normal(draws) / np.sum(precisions, 0) ** 0.5
        for ratio, sd in zeros:
            weight *= ndtr((ratio - log_q) / sd)
        coming = biomass * np.exp(log_q + index_tau * rng.standard_normal(draws))

    def points(values):
        order = np.argsort(values)
        return values[order][np.searchsorted(np.cumsum(weight[order]) / weight.sum(), POINTS)]

    return {
        "biomass": points(biomass),
        "r": points(r),
        "k": points(k),
        "sigma": points(sigma),
        "tau": points(tau),
    } | ({"next_index": points(coming)} if ratios else {})


@pytest.mark.parametrize(
    ("seed", "years", "cpue", "recovering"),
    [(1, 1, False, False), (2, 3, False, False), (4, 3, True, False), (5, 2, True, True)],
)
def test_posterior_is_the_brute_force_one(seed, years, cpue, recovering):
    lake = TrueLake("priors", np.random.default_rng(seed))
    record = lake.record(years, cpue=cpue)
    states = draw_posterior(record, Priors(recovering=recovering)).at(lake.time + 1)
    exact = by_brute_force(record, int(lake.time) + 1, recovering)
    for name in vars(states):
        expected = exact[name]
        # Each side has a sampling error of up to 1.5% at these points.
        np.testing.assert_allclose(
            np.quantile(getattr(states, name), POINTS), expected, rtol=0.05, err_msg=name
        )


@pytest.mark.parametrize("zeros", [(), (2, 3), (0, 1), (0, 2)], ids=["none", "last", "first", "between"])
def test_zeros_and_the_next_catch_rate_are_the_brute_force_ones(zeros):
    censored = np.isin(range(5), zeros)
    values = np.where(censored, 2.0, [6, 5, 4, 7, 200])
    record = Record(
        [2018.6, 2019.6, 2020.6, 2021.6, 2019.4], values, [0.2] * 5, [1, 1, 1, 1, 0], censored=censored
    )
    # Few draws from the priors fit two last zeros: with 400,000, the 10% point is out by 7%.
    draws = 3_000_000 if zeros == (2, 3) else 400_000
    posterior, exact = draw_posterior(record, Priors()), by_brute_force(record, 2023, False, draws)
    np.testing.assert_allclose(np.quantile(posterior.at(2023).biomass, POINTS), exact["biomass"], rtol=0.05)
    expected, variance = next_index(posterior, 1, 2023, 0.0)
    chances = [ndtr(np.log(point / expected) / np.sqrt(variance)).mean() for point in exact["next_index"]]
    # The standard error of a chance from 4,000 paths is under 0.008.
    assert chances == pytest.approx(POINTS, abs=0.02)


def test_a_haul_that_nearly_empties_the_lake_is_weighed_as_brute_force_weighs_it():
    record = Record([2020.5], [100.0], [0.2], haul_times=[2020.9, 2021.2], catches=[90.0, 60.0])
    states = draw_posterior(record, Priors()).at(2022)
    expected = by_brute_force(record, 2022, False, 1_000_000)
    np.testing.assert_allclose(np.quantile(states.biomass, POINTS), expected["biomass"], rtol=0.06)
    np.testing.assert_allclose(np.quantile(states.k, POINTS), expected["k"], rtol=0.05)


@pytest.mark.parametrize(
    ("name", "scale", "r", "k"),
    [
        ("albacore_south_atlantic", 200, (0.228, 0.596), (149, 321)),
        ("hake_namibia", 2000, (0.296, 0.675), (1695, 3791)),
        ("rock_lobster_nz", 50_000, (0.047, 0.866), (27_129, 213_692)),
    ],
)
def test_medians_lie_inside_spicts_intervals(shared_data, name, scale, r, k):
    """SPiCT 1.3.9's 95% intervals. It starts with the first year, at whose opening it sees each index."""
    stock = textbook_stock(shared_data, name)
    index = stock.series[0]
    halves = np.r_[stock.harvest_times - 0.25, stock.harvest_times + 0.25], np.tile(stock.catches / 2, 2)
    record = Record(index.times - 0.5, index.values, 0 * index.values, np.ones(len(index.times)), *halves)
    error = LogNormal(0.1, 1)
    wide = Priors(LogNormal(0.4, 1), LogNormal(scale, 2), error, years_before=0, cpue_tau=error)
    posterior = draw_posterior(record, wide)
    usual = draw_posterior(replace(record, catches=record.catches * 200 / scale), Priors())
    assert posterior.precise and usual.precise
    states = posterior.last
    assert r[0] < np.median(states.r) < r[1]
    assert k[0] < np.median(states.k) < k[1]


def test_the_range_holds_the_truth_as_often_as_it_says():
    # 80%, give or take 2.5 binomial SDs of 150 lakes.
    assert 0.72 < held("priors", 150, effort=0.03)[0, 0] < 0.88


def test_forty_years_find_the_truth_and_two_seeds_agree():
    lake = TrueLake("priors", np.random.default_rng(3))
    record = lake.record(40, cpue=True)
    first, second = (draw_posterior(record, Priors(), seed).at(lake.time) for seed in (1, 2))
    assert np.median(first.biomass) == pytest.approx(np.median(second.biomass), rel=0.03)
    for name in ("biomass", "r", "k", "sigma", "tau"):
        low, high = np.quantile(getattr(first, name), (0.005, 0.995))
        assert low < getattr(lake, name) < high, name


@pytest.mark.parametrize("catch", [1e3, 1e9, 1e25])
def test_hauls_beyond_any_stock_give_a_result(catch):
    record = Record([2020.5], [1.0], [0.05], haul_times=[2020.51], catches=[catch])
    posterior = draw_posterior(record, Priors(), effort=0.1)
    assert np.isfinite(posterior.at(2025).biomass).all()
    assert checks.chance_of_supplying(posterior, 0, 2022) < 0.01
    assert posterior.possible or catch > 1e3
    assert not posterior.possible or catch < 1e25


def test_close_hauls_are_taken_together_but_never_across_a_survey_or_a_new_year():
    hauls = [2019.99, 2020.0, 2020.01, 2020.02, 2020.03]
    record = Record([2020.02], [100.0], [0.2], haul_times=hauls, catches=[1.0, 2.0, 2.0, 4.0, 8.0])
    events = [(round(e.time, 4), e.catch, e.observation) for e in events_of(record, 2019.5)]
    assert events == [
        (2019.99, 1, None),
        (2020, 0, None),
        (2020.0125, 8, None),
        (2020.02, 0, 0),
        (2020.03, 8, None),
    ]


def test_a_class_of_resilience_spans_its_range():
    assert RESILIENCE["low"].median == pytest.approx(math.sqrt(0.05 * 0.5))
    assert RESILIENCE["low"].log_sd == pytest.approx(math.log(10) / 4)


def test_it_can_be_cancelled():
    with pytest.raises(Cancelled):
        draw_posterior(Record([2020.5], [100.0], [0.2]), Priors(), progress=cancel_at_once)
