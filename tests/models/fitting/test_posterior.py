from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from carpdesk.models.dynamics import MODELS
from carpdesk.models.fitting.estimate import fit
from carpdesk.models.fitting.inputs import Choice, FitData, Prior, Series
from carpdesk.models.fitting.likelihood import Likelihood
from carpdesk.models.fitting.posterior import draw
from tests.stocks import simulated_stock


@pytest.mark.parametrize("prior", [None, Prior(0.5, 0.3)])
def test_draws_agree_with_quadrature(prior):
    """One haul, four estimates with no SD and an index. Sigma and q integrate out in closed form."""
    times, biomass, index = np.arange(4) + 0.5, np.array([150.0, 110, 190, 170]), np.array([9.0, 8, 10, 13])
    series = (
        Series("biomass", "biomass", times, biomass, np.full(4, np.nan)),
        Series("index", "index", times, index, 0.2 * index),
    )
    likelihood = Likelihood(FitData(0.0, np.array([1.0]), np.array([60.0]), series), Choice(r_prior=prior))
    growth, b0 = likelihood.growth(draw(likelihood, 20_000, np.random.default_rng(1)))

    # The grid is even in ln r and in ln(mean biomass at the surveys), in which the prior is flat.
    r, mean = np.meshgrid(np.geomspace(0.005, 2, 500), np.geomspace(30, 900, 500))
    grown, taken = np.exp(r[..., None] * times), 60 * np.exp(r[..., None] * (times - 1)) * (times > 1)
    start = (mean + taken.mean(axis=-1)) / grown.mean(axis=-1)
    fitted = np.maximum(start[..., None] * grown - taken, 1e-30)
    weight = np.sum(np.log(biomass / fitted) ** 2, axis=-1) ** -2
    weight *= np.exp(-4 * np.log(index / fitted).var(axis=-1) / (2 * 0.2**2))
    weight *= stats.norm.pdf(np.log(r / 0.5) / 0.3) if prior else stats.t.pdf(np.log(r / 0.27) / 0.4, 4)
    for drawn, grid in ((growth.r, r), (b0, start)):
        for share in (0.05, 0.5, 0.8, 0.95):
            below = weight[grid <= np.quantile(drawn, share)].sum() / weight.sum()
            assert below == pytest.approx(share, abs=0.015)


@pytest.mark.parametrize("model", MODELS)
def test_no_draw_makes_a_recorded_catch_impossible(model):
    stock = simulated_stock(model, cv=0.2).before(2004)
    nearly_all = 0.9 * fit(stock, Choice(model)).biomass([2004.5])
    stock = replace(
        stock,
        harvest_times=np.append(stock.harvest_times, 2004.5),
        catches=np.append(stock.catches, nearly_all),
    )
    fitted = fit(stock, Choice(model))
    theta = draw(fitted.likelihood, 2000, np.random.default_rng(1))
    assert np.all(fitted.biomass([2004.5], theta) > 0)
    assert len(np.unique(theta[:, 0])) > 1800


def test_plenty_of_data_leave_the_spread_of_the_hessian():
    fitted = fit(simulated_stock("schaefer", cv=0.02, stated=False), Choice("schaefer"))
    theta = draw(fitted.likelihood, 4000, np.random.default_rng(1))[:, :3]
    sds = np.sqrt(np.diag(fitted.covariance))[:3]
    assert np.all(np.abs(np.median(theta, axis=0) - fitted.theta[:3]) < 0.3 * sds)
    # Estimating two sigmas from 16 values each widens the posterior by about a tenth.
    assert theta.std(axis=0) == pytest.approx(1.1 * sds, rel=0.15)
