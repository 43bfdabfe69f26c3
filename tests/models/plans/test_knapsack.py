"""The split of a budget, against trying every combination."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from carpdesk.models.plans.knapsack import frontier

OPTIONS = st.lists(st.tuples(st.integers(0, 4000), st.floats(0, 100)), min_size=1, max_size=5)


@given(st.lists(OPTIONS, min_size=1, max_size=4), st.lists(st.integers(0, 10_000), min_size=1, max_size=3))
def test_it_equals_brute_force(lists, budgets):
    costs, values = (
        [np.array([option[at] for option in options], float) for options in lists] for at in (0, 1)
    )
    totals = [np.sum(chosen, axis=0) for chosen in product(*lists)]
    least = min(cost for cost, _ in totals)
    for budget, chosen in zip(budgets, frontier(costs, values, max(budgets)).choices(budgets).T, strict=True):
        cost, value = np.sum([options[at] for options, at in zip(lists, chosen, strict=True)], axis=0)
        assert cost <= max(budget, least)
        assert value == pytest.approx(max(v for c, v in totals if c <= max(budget, least)), abs=1e-6)
