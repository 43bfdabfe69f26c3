import math

import numpy as np
import pytest

from carpdesk.models.landings import landing_quantiles, year_level


def test_a_year_of_one_exponential_haul():
    # ψ(1) is minus Euler's constant, and ψ′(1) is π²/6.
    assert year_level(math.e, 1, 1.0, 0.5) == pytest.approx((1 + np.euler_gamma, 0.25 + math.pi**2 / 6))


@pytest.mark.parametrize("hauls", [1, 20])
def test_simulated_years_fall_under_each_point_as_often_as_it_says(hauls):
    rng, counts, under = np.random.default_rng(1), np.array([2, 3, 6, hauls]), []
    for _ in range(1000):
        totals = 900 * rng.lognormal(0, 0.8, 4) * [rng.gamma(0.8, 1 / 0.8, n).sum() for n in counts]
        under.append(totals[3] < landing_quantiles((totals / counts)[:3], counts[:3], hauls, (0.1, 0.5, 0.9)))
    # Within 2.5 binomial SDs at the median.
    assert np.mean(under, axis=0) == pytest.approx([0.1, 0.5, 0.9], abs=0.04)
