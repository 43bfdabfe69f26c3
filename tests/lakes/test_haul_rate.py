"""A haul that takes a tenth of the stock leaves 0.9 of it, so n hauls leave 0.9 to the nth."""

import math

import pytest

from carpdesk.analyses import catalogue
from carpdesk.lakes.plans.haul_rate import haul_rate
from carpdesk.project.units import render
from tests.helpers import project_with

STOCK = {"lake": "Blue Lake", "species": "common carp"}
A_TENTH = {"haul_prior": 0.1, "haul_prior_sd": 0.001, "price_per_haul": 1000}


@pytest.fixture
def project():
    biomass = [STOCK | {"date": "2025-07-01", "biomass_kg_ha": 250, "sd_kg_ha": 30}]
    with project_with(lakes=[{"lake": "Blue Lake", "area_ha": 100}], biomass=biomass) as project:
        project.save_setting("analysis:quota", A_TENTH, *STOCK.values())
        yield project


def test_shares_become_hauls_by_the_quotas_own_settings(project):
    assert haul_rate(project.snapshot()).hauls(0.19, 0.1) == pytest.approx(3, rel=0.01)
    project.save_setting("analysis:quota", A_TENTH | {"haul_prior": 0.19}, *STOCK.values())
    assert haul_rate(project.snapshot()).hauls(0.19) == pytest.approx(1, rel=0.01)


def test_both_tabs_give_their_rates_in_hauls(project):
    # 1 − 0.9⁵ is 41%.
    data = project.snapshot()
    grid = catalogue.run("grid", data, {"f_spring": 0.41, "f_fall": 0})
    cohort = catalogue.run("cohort", data, {"use_lake": True, "commercial": 0.41, "runs": 50})
    assert all("(about 5 hauls a year)" in report.summary for report in (grid, cohort))


def test_the_search_costs_harvest_as_its_hauls_and_the_rest_as_typed(project):
    chosen = {"use_lake": True, "in_dollars": True, "dollars_trapping": 8000, "step": 0.25, "draws": "mean"}
    report = catalogue.run("cohort-search", project.snapshot(), chosen)
    rows = report.table("mixes").rows
    cost = {(row["commercial"], row["trapping"], row["electroshock"]): row["effort"] for row in rows}
    half = 1000 * math.log(0.5) / math.log(0.9)
    assert cost[0.5, 0, 0] == pytest.approx(half, rel=0.01)
    assert cost[0, 0.75, 0.5] == pytest.approx(2 * 8000 + half, rel=0.01)
    assert "It costs $" in render(report.summary, "us")
    assert "guessed-prices" in [finding.kind for finding in report.findings]
