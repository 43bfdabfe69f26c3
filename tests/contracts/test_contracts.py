"""The two Iowa contracts are those of Simonson and Weber (2020)."""

import math
import re
from dataclasses import replace

import pytest

from carpdesk.analyses import catalogue
from carpdesk.contracts import store
from carpdesk.contracts.terms import Terms
from carpdesk.errors import UserError
from carpdesk.export.text import as_json
from carpdesk.lakes.plans.options import Settings
from carpdesk.project.units import KG_PER_LB, render
from carpdesk.reports.setting_parser import from_values
from tests.helpers import project_with

CARP = {"lake": "Blue", "species": "common carp"}
EXACT = {"confidence": "none", "underharvest": 0, "r": 0}


@pytest.fixture
def project():
    biomass = [CARP | {"date": "2018-07-01", "biomass_kg_ha": 400, "sd_kg_ha": 20}]
    with project_with(lakes=[{"lake": "Blue", "area_ha": 100}], biomass=biomass) as project:
        yield project


def sign(project, settings=None, units="us", **terms):
    drawn = store.draw_up(
        project.snapshot(), from_values(Settings, settings or {}), from_values(Terms, terms), units
    )
    return store.save_contract(project, drawn)


def land(project, *hauls, scale=KG_PER_LB):
    with project.edit("Hauls") as edit:
        for date, weight, *contractor in hauls:
            edit.add(
                "harvest",
                CARP | {"date": date, "weight_kg": weight * scale, "contractor": "".join(contractor)},
            )


def progress(project, **values):
    return catalogue.run("settlement", project.snapshot(), values)


def money(report):
    return [(row["penalty"], row["bonus"], row["subsidy"]) for row in report.table("settlement").rows]


def test_north_twin_earns_both_bonuses(project):
    bonuses = "weight_kg=150000 lb,amount=5000;weight_kg=162000 lb,amount=10000"
    sign(project, {"years": 1, "minimum_kg": "139000 lb"}, bid=23_998, penalty=11_999, bonuses=bonuses)
    land(project, ("2019-04-01", 200_000), ("2019-11-01", 55_200))
    report = progress(project, as_of="2019-12-31")
    assert money(report) == [(0, 15_000, 0)]
    assert render(report.summary, "us").endswith(
        "against the 139,000 lb required in 2019. That means a $15,000 bonus."
    )


def test_center_pays_the_penalty_and_its_costs_step_up(project):
    bonuses = "weight_kg=26000 lb,amount=5000;weight_kg=32000 lb,amount=10000"
    terms = {"bid": 7000, "penalty": 3500, "bonuses": bonuses, "subsidy_per_kg": "0.40 $/lb"}
    sign(project, {"years": 1, "minimum_kg": "20000 lb"}, **terms)
    land(project, ("2019-05-01", 2408))
    assert money(progress(project)) == [(3500, 0, 0)]
    costs = catalogue.run("contract", project.snapshot()).table("costs").rows
    net = {round(row["landed_kg"] / KG_PER_LB): row["net_cost"] for row in costs}
    assert [net[lb] for lb in (0, 20_000, 26_000, 32_000)] == pytest.approx([-10_500, -7000, 400, 12_800])


def test_landing_the_printed_minimum_to_the_pound_meets_it(project):
    contract = sign(project, EXACT | {"years": 1, "target": 100.002}, penalty=100)
    printed = round(299.998 * 100 / KG_PER_LB)
    assert printed < contract.quota.minimum_kg_ha * 100 / KG_PER_LB
    land(project, ("2019-05-01", printed - 1))
    assert money(progress(project)) == [(100, 0, 0)]
    land(project, ("2019-05-02", 1))
    assert money(progress(project)) == [(0, 0, 0)]


def test_only_the_contractors_dated_hauls_within_the_contract_count(project):
    sign(project, {"years": 2}, contractor="North Seine Co.", end_date="2021-05-21")
    land(
        project,
        *[("2018-12-31", 1), ("2019-06-30", 2), ("2019-07-01", 4, "north seine co"), ("2020-03", 8)],
        *[("2020-04-01", 16, "Other"), ("", 32), ("2021-05-21", 64), ("2021-05-22", 128)],
        scale=1,
    )
    report = progress(project)
    assert report.table("seasons").column("landed_kg") == [2, 4, 8, 64]
    told = render(" ".join(report.warnings), "metric")
    assert all(
        text in told for text in ("16 kg landed by Other", "8 kg has only a month", "32 kg of this lake")
    )


def test_settling_once_lets_a_good_year_make_up_for_a_bad_one(project):
    contract = sign(project, {"years": 2, "minimum_kg": "1000 lb"}, penalty=100)
    land(project, ("2019-04-01", 500), ("2020-04-01", 1500))
    assert money(progress(project)) == [(100, 0, 0), (0, 0, 0)]
    store.save_contract(project, replace(contract, terms=replace(contract.terms, settled="once")))
    assert money(progress(project)) == [(0, 0, 0)]


@pytest.mark.parametrize("typed", [{}, {"b0": 400}], ids=["estimate", "typed"])
def test_a_short_year_and_a_new_survey_change_what_remains(project, typed):
    # With no growth, 300 kg/ha has to go: 10,000 kg a year.
    sign(project, EXACT | typed, "metric")
    land(project, ("2019-04-01", 3000), ("2019-11-01", 1000), scale=1)
    remaining = progress(project).table("remaining")
    assert sum(remaining.column("original_kg")) == pytest.approx(20_000)
    assert sum(remaining.column("needed_kg")) == pytest.approx(26_000)
    with project.edit("Survey") as edit:
        edit.add("biomass", CARP | {"date": "2020-06-01", "biomass_kg_ha": 150})
    remaining = progress(project).table("remaining")
    assert remaining.column("season") == ["fall", "spring", "fall"]
    assert sum(remaining.column("needed_kg")) == pytest.approx(5000)


def test_a_contract_keeps_its_numbers_when_the_data_change(project):
    sign(project)
    before = catalogue.run("contract", project.snapshot())
    with project.edit("Correct") as edit:
        edit.update("biomass", [1], {"biomass_kg_ha": 900})
        edit.update("lakes", [1], {"area_ha": 5})
    after = catalogue.run("contract", project.snapshot())
    others = [finding for finding in after.findings if finding.kind != "odds-outdated"]
    assert len(others) == len(after.findings) - 1
    assert as_json(replace(after, warnings=others)) == as_json(before)


def test_the_longest_contract_fits_a_spreadsheet_cell(project):
    sign(project, {"years": 20})
    assert len(project.snapshot().table("contracts")["quota"].iloc[0]) < 32_767


def test_an_overridden_minimum_keeps_its_own_odds(project):
    contract = sign(project, {"r": 0, "years": 1, "underharvest": 0, "minimum_kg": 30_000})
    assert contract.quota.chance == pytest.approx(0.5, abs=3 * math.sqrt(0.25 / 4000))


@pytest.mark.parametrize(
    ("terms", "told"),
    [
        ({"number": "1"}, 'already has a contract numbered "1"'),
        ({"start_date": "1/2/2019"}, "year-month-day"),
        ({"start_date": "2026-01-01", "end_date": "2028-12-31"}, "does not take in its quota's years"),
        ({"bonuses": "weight_kg=5,amount=10"}, "below the minimum"),
    ],
)
def test_impossible_terms_are_refused_and_nothing_is_saved(project, terms, told):
    sign(project)
    with pytest.raises(UserError, match=told):
        sign(project, **terms)
    assert len(project.snapshot().table("contracts")) == 1


def test_a_contract_row_from_elsewhere_gets_a_message(project):
    with project.edit("Typed") as edit:
        edit.add("contracts", CARP | {"number": "7", "terms": "as agreed"})
    with pytest.raises(UserError, match="no quota that CarpDesk can read"):
        catalogue.run("contract", project.snapshot())


@pytest.mark.parametrize("date", ["2019", "2019-05", "2019-05-16"])
def test_the_latest_haul_is_out_of_the_lake_however_it_is_dated(project, date):
    # With no growth, 30,000 kg has to go.
    sign(project, EXACT, "metric")
    land(project, (date, 4000), scale=1)
    assert sum(progress(project).table("remaining").column("needed_kg")) == pytest.approx(26_000)


@pytest.mark.parametrize(
    ("as_of", "settled", "owed_kg"),
    [
        ("2019-02-01", "yearly", 26_000),
        ("2019-04-01", "yearly", 26_000),
        ("2019-11-01", "yearly", 26_000),
        ("2019-12-31", "yearly", 20_000),
        ("2019-12-31", "once", 26_000),
    ],
)
def test_the_odds_are_those_of_what_is_still_owed(project, as_of, settled, owed_kg):
    # The estimate is the median, so 300 kg/ha in all is enough half the time. 240 is enough if the
    # biomass was under 340, which is 3.25 log-SDs down.
    sign(project, {"r": 0, "underharvest": 0, "minimum_kg": 10_000}, "metric", settled=settled)
    land(project, ("2019-02-01", 4000), scale=1)
    told = render(progress(project, as_of=as_of).lead, "metric")
    assert f"still requires {owed_kg:,} kg" in told
    assert re.search("a (48|49|50|51|52)% chance" if owed_kg == 26_000 else "under 1%", told)


def test_hauls_that_nearly_count_are_told_of(project):
    sign(project, {"years": 1}, start_date="2019-09-01")
    land(project, ("2019", 700), ("2019-10-01", 50), scale=1)
    with project.edit("No ticket") as edit:
        edit.add("harvest", CARP | {"date": "2019-09-20"})
    told = render(" ".join(progress(project).warnings), "metric")
    assert "700 kg does not count" in told
    assert "missing for 1 haul" in told
