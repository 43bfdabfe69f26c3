"""The engine and the fit beside the papers' method: LSODA between pulses, with output every 0.001 year."""

from itertools import pairwise

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import minimize

from carpdesk.analyses import catalogue
from carpdesk.lakes.fit import lake_fit
from carpdesk.models.dynamics import Growth, follow, follow_one
from carpdesk.models.fitting import posterior
from carpdesk.models.fitting.bias import Truth, true_stock
from carpdesk.models.fitting.estimate import fit
from carpdesk.models.fitting.inputs import Choice
from carpdesk.project.examples import open_example
from tests.benchmarks.timing import best_seconds
from tests.stocks import simulated_stock, snapshot_of

R, K, SETS = 0.3, 300.0, 10_000


def by_lsoda(stock, r, k):
    """Biomass at the stock's observations, from K at the start."""
    b, grid, path = k, [], []
    for (start, end), catch in zip(pairwise([0, *stock.harvest_times, 10]), [*stock.catches, 0], strict=True):
        grid.append(np.linspace(start, end, round((end - start) / 0.001) + 1))
        path.append(odeint(lambda b, t: r * b * (1 - b / k), b, grid[-1])[:, 0])
        b = max(path[-1][-1] - catch, 1e-6)
    return np.interp(stock.times, np.concatenate(grid), np.concatenate(path))


def fit_by_lsoda(stock):
    """One start, BFGS, and no intervals."""

    def nll(theta):
        errors = np.log(stock.series[0].values / by_lsoda(stock, *np.exp(theta[:2])))
        return np.sum(errors**2 / (2 * np.exp(2 * theta[2])) + theta[2])

    return np.exp(minimize(nll, np.log([0.4, 400, 0.3]), method="BFGS").x)


def show(what, seconds, baseline=None):
    print(f"{what:58}{seconds * 1000:12.4f} ms" + (f"{baseline / seconds:10,.0f}×" if baseline else ""))


def trajectories(stock):
    plan, rng = stock.schedule("pulsed", stock.times), np.random.default_rng(1)
    np.testing.assert_allclose(follow_one("schaefer", R, K, 1, K, plan), by_lsoda(stock, R, K), rtol=1e-6)
    many = Growth("schaefer", rng.uniform(0.25, 0.5, SETS), rng.uniform(280, 500, SETS))
    lsoda = best_seconds(lambda: by_lsoda(stock, R, K), 50)
    show("One trajectory, 20 pulses, by LSODA", lsoda)
    show(
        "  in plain floats (goal 100×)",
        best_seconds(lambda: follow_one("schaefer", R, K, 1, K, plan), 2000),
        lsoda,
    )
    show(
        "  each of a batch of 10,000 (goal 3,000×)",
        best_seconds(lambda: follow(many, many.k, plan), 30) / SETS,
        lsoda,
    )


def fits(stock):
    stock.series[0].values[:] *= np.random.default_rng(1).lognormal(0, 0.2, 10)
    choice = Choice("schaefer", b0_is_k=True)
    fitted = fit(stock, choice)
    np.testing.assert_allclose(fitted.estimates, fit_by_lsoda(stock), rtol=0.01)
    lsoda = best_seconds(lambda: fit_by_lsoda(stock))
    show("A Schaefer fit from one start, by LSODA and BFGS", lsoda)
    show("  from eight starts, here", best_seconds(lambda: fit(stock, choice), 10), lsoda)
    show(
        "4,000 draws from it",
        best_seconds(lambda: posterior.draw(fitted.likelihood, 4000, np.random.default_rng(1))),
    )
    return lsoda


def analysis(name, data, repeats=3, **values):
    def work():
        lake_fit._latest.clear()
        catalogue.run(name, data, values)

    return best_seconds(work, repeats)


def main():
    stock = true_stock(Truth(Growth("schaefer", R, K), None, None), 0.2, 10)
    trajectories(stock)
    lsoda = fits(stock)
    with open_example("clear-lake") as project:
        clear_lake = project.snapshot()
    long = snapshot_of(simulated_stock("schaefer", cv=0.15))
    show("The whole fit report: Clear Lake", analysis("fit", clear_lake))
    show("  Schaefer, 16 years", analysis("fit", long, model="schaefer"))
    show("  the same, continuous", analysis("fit", long, model="schaefer", timing="continuous"))
    show("Compare models: Clear Lake", analysis("compare-models", clear_lake))
    show("The bias study, beside 1,600 fits by LSODA", analysis("bias-study", clear_lake, 1), 1600 * lsoda)


if __name__ == "__main__":
    main()
