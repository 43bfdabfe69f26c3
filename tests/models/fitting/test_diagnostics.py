from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from carpdesk.models.fitting.diagnostics import mohns_rho, retrospective, runs_p_value
from carpdesk.models.fitting.estimate import fit
from carpdesk.models.fitting.inputs import Choice
from tests.stocks import simulated_stock


@pytest.mark.parametrize("pattern", ["++++-----", "+--++---+", "+-+-+-+--", "+--------"])
def test_the_runs_test_counts_every_order(pattern):
    def runs(signs):
        return sum(a != b for a, b in pairwise(signs))

    orders = [[i in above for i in range(9)] for above in combinations(range(9), pattern.count("+"))]
    expected = np.mean([runs(order) <= runs(pattern) for order in orders])
    assert runs_p_value(np.array([1.0 if sign == "+" else -1.0 for sign in pattern])) == pytest.approx(
        expected
    )


def test_a_stock_that_obeys_its_model_has_no_retrospective_pattern():
    peels = retrospective(fit(simulated_stock("schaefer", cv=1e-4), Choice("schaefer")), 3)
    assert [peel.last_year for peel in peels] == [2014, 2013, 2012]
    assert mohns_rho(peels) == pytest.approx(0, abs=1e-3)


def test_rho_is_positive_when_new_years_lower_the_estimate():
    stock = simulated_stock("schaefer", kinds=("biomass",), cv=1e-4, stated=False)
    values = stock.series[0].values * np.repeat([1, 0.5], [13, 3])
    fitted = fit(replace(stock, series=(replace(stock.series[0], values=values),)), Choice("schaefer"))
    oldest = retrospective(fitted, 3)[-1]
    # The oldest peel sees only years without error, so it is the true stock.
    true = fit(stock, Choice("schaefer")).biomass([2013.0])[0]
    assert mohns_rho([oldest]) == pytest.approx(true / fitted.biomass([2013.0])[0] - 1, abs=1e-3)
    assert oldest.change > 0.1
