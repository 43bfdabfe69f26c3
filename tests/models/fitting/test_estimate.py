import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from carpdesk.models.dynamics import MODELS
from carpdesk.models.fitting.estimate import CannotFit, fit
from carpdesk.models.fitting.inputs import Choice, FitData, Prior, Series
from carpdesk.models.fitting.profiles import profile_limits
from tests.stocks import B0, Q, simulated_stock, textbook_stock


def test_textbook_series_match_their_reference_fits(shared_data):
    """The references are Haddon's MQMF and an ICES course. Pink ling's has two false optima beside it."""
    published = json.loads((shared_data / "series" / "published.json").read_text())
    cases = [c for c in published["run"] + published["read"] if c["time"] != "continuous"]
    cases = [c for c in cases if not c.get("degenerate")]
    assert len(cases) == 24
    for case in cases:
        choice = Choice(case["model"].lower(), "annual", case["B0"] == "K")
        fitted = fit(textbook_stock(shared_data, case["dataset"]), choice)
        q, sigma = fitted.estimates[-2:]
        found = {"r": fitted.growth.r, "K": fitted.growth.k, "B0": fitted.b0, "q": q, "sigma": sigma}
        expected = {name: value for name, value in case["values"].items() if name in found}
        assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.002), case
        assert fitted.nll == pytest.approx(case["values"].get("nll", fitted.nll), abs=1e-4), case
        assert fitted.converged


def test_pink_ling_standard_errors_match_a_plain_hessian(shared_data):
    # The SEs of ln r, ln K, ln B0 and ln sigma, from a separate Hessian of the textbook recurrence with
    # relative steps of 2e-6. Haddon (2021) prints up to 9% more, as that does with steps of 1e-4.
    fitted = fit(textbook_stock(shared_data, "pink_ling"), Choice("schaefer", "annual"))
    of_logs = np.delete(np.divide(fitted.standard_errors, fitted.estimates), 3)
    assert of_logs == pytest.approx([0.2418, 0.2026, 0.2981, 0.1270], rel=0.005)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.sampled_from(list(MODELS)), st.integers(0, 1000))
def test_parameters_are_recovered_from_noisy_stocks(model, seed):
    fitted = fit(simulated_stock(model, cv=0.002, seed=seed), Choice(model))
    truth = {"r": 0.3, "k": 300, "p": 1.3, "b0": B0, "q": Q}
    for parameter, estimate, se in zip(
        fitted.likelihood.parameters, fitted.estimates, fitted.standard_errors, strict=True
    ):
        if parameter.name in truth:
            assert abs(estimate - truth[parameter.name]) < 4 * se < estimate / 2


def plain_nll(stock, r, b0, q, sigma):
    """The exponential model's likelihood, written out apart from the program."""
    total = 0.0
    for series in stock.series:
        for time, value, sd in zip(series.times, series.values, series.sds, strict=True):
            taken = stock.catches * np.exp(r * (time - stock.harvest_times)) * (stock.harvest_times <= time)
            b = b0 * math.exp(r * (time - stock.start)) - taken.sum()
            if b <= 0 or q <= 0:
                return 1e9
            if series.kind == "biomass":
                error, spread = value - b, math.hypot(sd, sigma)
            else:
                error, spread = math.log(value / (q * b)), sd / value
            total += (error / spread) ** 2 / 2 + math.log(spread * math.sqrt(2 * math.pi))
    return total


def test_optimum_and_profile_limits_agree_with_scipy_on_a_plain_likelihood():
    stock = simulated_stock("exponential", cv=0.25).before(2005)
    stock = replace(stock, series=(replace(stock.series[0], sds=np.full(5, 4.0)), stock.series[1]))
    fitted = fit(stock, Choice())
    estimates = np.array(fitted.estimates)

    def least(fixed, value):
        def nll(shares):
            return plain_nll(stock, *np.insert(shares * np.delete(estimates, fixed), fixed, value))

        return minimize(nll, np.full(3, 1.1), method="Nelder-Mead", options={"xatol": 1e-3}).fun

    assert least(3, estimates[3]) == pytest.approx(fitted.nll, abs=1e-3)
    for column, limits in enumerate(profile_limits(fitted)):
        for limit in limits:
            # Half the 95% point of chi-squared with one degree of freedom.
            assert least(column, limit) - fitted.nll == pytest.approx(1.9207, abs=0.01)


def test_a_prior_and_the_data_combine_by_their_precisions():
    stock = simulated_stock("exponential", cv=0.02).before(2005)
    alone = fit(stock, Choice())
    as_sure = Prior(alone.growth.r * 1.02, alone.standard_errors[0] / alone.growth.r)
    assert fit(stock, Choice(r_prior=as_sure)).growth.r / alone.growth.r == pytest.approx(1.01, abs=0.001)


def test_each_index_has_its_own_catchability():
    stock = simulated_stock("schaefer", kinds=("biomass", "index", "index"), cv=0.01)
    larger = replace(stock.series[2], values=stock.series[2].values * 50, sds=stock.series[2].sds * 50)
    fitted = fit(replace(stock, series=(*stock.series[:2], larger)), Choice("schaefer"))
    found = [fitted.catchability(series) for series in fitted.likelihood.stock.series]
    assert found == pytest.approx([1, Q, 50 * Q], rel=0.01)


@pytest.mark.parametrize("timing", ["pulsed", "continuous", "annual"])
def test_a_catch_after_the_last_survey_must_still_have_been_possible(timing):
    stock = simulated_stock("exponential", timing, cv=0.2).before(2005)
    standing = fit(stock, Choice(timing=timing)).biomass([2005.0])[0]
    hauls, catches = np.append(stock.harvest_times, 2005.1), np.append(stock.catches, 1.6 * standing)
    fitted = fit(replace(stock, harvest_times=hauls, catches=catches), Choice(timing=timing))
    assert fitted.converged
    assert fitted.biomass([2006.0])[0] > 0
    assert fitted.likelihood.empties_the_lake(fitted.theta)


def test_a_lone_estimate_with_no_sd_cannot_pull_the_curve_through_itself():
    stock = simulated_stock("schaefer", kinds=("biomass",))
    series = stock.series[0]
    series.values[5], series.sds[5] = 2 * series.values[5], np.nan
    fitted = fit(stock, Choice("schaefer"))
    assert fitted.likelihood.assumed_cvs == {series: 0.3}
    assert fitted.growth.r == pytest.approx(0.3, rel=0.1)


@pytest.mark.parametrize(
    ("kind", "times", "catch", "reason"),
    [
        ("index", [0.5, 1.5, 2.5, 3.5], [], "An index alone cannot give the size"),
        ("biomass", [0.5], [5.0], "at least 3 observations on different dates, and there is 1"),
        ("biomass", [0.5, 1.5], [5.0], "at least 3 observations"),
        ("biomass", [0.5, 0.5, 0.5], [5.0], "all on one date"),
    ],
)
def test_a_fit_that_cannot_be_made_says_why(kind, times, catch, reason):
    series = Series(kind, kind, np.array(times), np.full(len(times), 100.0), np.full(len(times), 10.0))
    with pytest.raises(CannotFit, match=reason):
        fit(FitData(0.0, np.full(len(catch), 0.2), np.array(catch), (series,)), Choice())
