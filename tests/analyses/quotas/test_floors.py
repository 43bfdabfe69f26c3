"""Contracts with floors, goals and reviews: saving, progress and settlement."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from carpdesk.analyses import catalogue
from carpdesk.cli import main
from carpdesk.contracts import store
from carpdesk.contracts.standing import progress_now
from carpdesk.export.documents.quota_document import documents
from carpdesk.project.store import Project
from carpdesk.project.units import DENSITY, KG_PER_LB, render
from tests.helpers import project_with

BUFFALO = "bigmouth buffalo"


def progress(lake, **values):
    return catalogue.run("settlement", lake.data(), values)


def first_year(contract):
    return contract.floor_kg(range(2026, 2027)), contract.goal_kg(range(2026, 2027))


@pytest.mark.parametrize(
    ("past_floor", "short_kg", "due"),
    [(0, 100, -500 - 200), (0, 0, 0), (0.5, 1, 0), (0.5, 0, 1500), (1, 0, 3000), (2, 0, 3000)],
)
def test_the_penalty_attaches_to_the_floor_and_the_bonus_climbs_to_the_goal(lake, past_floor, short_kg, due):
    floor, goal = first_year(lake.sign(penalty=500, penalty_per_kg=2, goal_bonus=3000))
    lake.add("harvest", date="2026-04-01", weight_kg=floor + past_floor * (goal - floor) - short_kg)
    assert progress(lake).table("settlement").rows[0]["due_to_contractor"] == due


def test_a_survey_reads_the_next_weights_off_the_table_and_a_missed_one_has_its_own_row(lake):
    lake.sign({"review": "yes"})
    table = catalogue.run("contract", lake.data()).table("review").rows

    def printed(year, survey):
        (row,) = (row for row in table if row["year"] == year and render(row["survey"], "metric") == survey)
        return pytest.approx((row["goal_kg"], row["floor_kg"]))

    def weights(report, at):
        row = report.table("settlement").rows[at]
        return row["goal_kg"], row["required_kg"]

    lake.add("harvest", date="2026-04-01", weight_kg=10_000)
    assert "A survey is due by 31 December 2026" in progress(lake).lead
    assert progress_now(lake.data()).survey_due
    lake.add("biomass", date="2026-06-01", biomass_kg_ha=100, sd_kg_ha=20)
    report = progress(lake)
    assert weights(report, 1) == printed(2027, "100 to under 150")
    assert "The survey of 1 June 2026 found 100 kg/ha" in render(report.lead, "metric")
    assert not progress_now(lake.data()).survey_due
    lake.add("biomass", date="2027-02-01", biomass_kg_ha=150, sd_kg_ha=30)
    report = progress(lake, as_of="2027-12-31")
    assert weights(report, 2) == printed(2028, "no survey")
    assert "There was no survey in 2027" in report.lead
    assert "was before the spring season" in " ".join(report.warnings)


def test_progress_starts_at_the_signed_odds_and_a_poor_year_lowers_them(lake):
    contract = lake.sign()
    assert f"{contract.quota.chance:.0%} chance" in progress(lake).lead
    lake.add("harvest", date="2026-04-01", weight_kg=500)
    report = progress(lake, as_of="2026-12-31")
    assert sum(report.table("remaining").column("change_kg")) > 0.3 * contract.yearly_kg
    assert int(report.lead.split("% chance")[0].split()[-1]) < 70


@pytest.mark.parametrize("basis", ["forecast", "estimate"])
def test_a_contract_under_way_is_not_told_what_to_do_before_signing(lake, basis):
    lake.sign({"basis": basis})
    lake.add("harvest", date="2026-04-01", weight_kg=300_000)
    report = progress(lake)
    assert report.warnings
    assert "signing" not in " ".join([report.lead, *report.warnings, *report.notes])


def test_a_stray_late_date_is_pointed_out(lake):
    lake.sign(penalty=100)
    lake.add("harvest", date="2026-04-01", weight_kg=500)
    lake.add("harvest", date="2028-04-02", weight_kg=500)
    (told,) = (finding for finding in progress(lake).findings if finding.kind == "stray-date")
    assert told.startswith("2026–2027 count as ended only because of the records of one day, 2 April 2028")
    assert "ended only" not in " ".join(progress(lake, as_of="2028-04-02").warnings)


def test_one_contract_covers_two_species_each_by_its_own_weights(lake):
    contract = lake.sign(also=["BMB"], penalty=100, contractor="North Seine Co.")
    (carp_floor, _), (buffalo_floor, _) = map(first_year, contract.parts)
    assert carp_floor != buffalo_floor
    lake.add("harvest", date="2026-04-01", weight_kg=carp_floor + buffalo_floor)
    rows = [row for row in progress(lake).table("settlement").rows if row["period"] == "2026"]
    assert [(row["species"], row["penalty"]) for row in rows] == [("common carp", 0), (BUFFALO, 100)]
    seen_as_buffalo = store.find_contract(lake.data(BUFFALO))
    store.save_contract(lake.project, replace(seen_as_buffalo, terms=replace(contract.terms, penalty=7)))
    found = store.find_contract(lake.data(None))
    assert (found.quota.species, found.terms.penalty, len(found.parts)) == ("common carp", 7, 2)
    store.delete_contract(lake.project, found)
    assert lake.data().table("contracts").empty


def test_the_longest_review_fits_a_spreadsheet_cell_and_reads_back_whole(lake):
    contract = lake.sign({"years": 20, "review": "yes", "runs": 500}, "us")
    assert len(lake.data().table("contracts")["quota"].iloc[0]) < 32_767
    assert store.find_contract(lake.data()) == contract


@pytest.mark.parametrize("basis", ["auto", "estimate"])
def test_a_contract_against_the_verdict_is_a_draft_until_confirmed(tmp_path, capsys, basis):
    path, stock = tmp_path / "p.carpdesk", {"lake": "Blue", "species": "common carp"}
    biomass = [stock | {"date": "2018-07-01", "biomass_kg_ha": 200, "sd_kg_ha": 40}]
    project_with(path, lakes=[{"lake": "Blue", "area_ha": 100}], biomass=biomass).close()
    save = ["contract", "save", str(path), "--set", "first_year=2026", "--set", f"basis={basis}"]

    def printed():
        with Project.open(path) as project:
            return str(documents(catalogue.run("contract", project.snapshot()).detail, "us", plots=False)[0])

    assert main(save) == 0
    assert "--number 1 --confirm" in capsys.readouterr().err
    assert "Draft: not confirmed (survey first)" in printed()
    for confirming in (["contract", "change", str(path), "--number", "1"], save):
        assert main([*confirming, "--confirm"]) == 0
        assert not capsys.readouterr().err
        assert "Draft" not in printed()


def test_a_joint_reviewed_contract_as_first_saved_still_settles(lake):
    """The floors are those printed on it: the first year's, carp's row for 100 lb/acre, and no survey's."""
    for row in json.loads(Path(__file__).with_name("joint_reviewed_contract.json").read_text("utf-8")):
        lake.add("contracts", **row)
    lake.add("biomass", date="2026-06-01", biomass_kg_ha=100 * DENSITY.metric_per_us)
    rows = progress(lake, as_of="2026-12-31").table("settlement").rows
    assert [round(row["required_kg"] / KG_PER_LB) for row in rows] == [18_500, 10_500, 17_500, 6700]
    assert [row["penalty"] for row in rows] == [1000, None, 1000, None]


def test_a_quota_says_when_a_contract_already_covers_its_years(lake):
    lake.sign()
    assert "(No. 1, 2026–2028)" in catalogue.run("quota", lake.data(), {"first_year": 2028}).warnings[0]
    assert "already covers" not in " ".join(
        catalogue.run("quota", lake.data(), {"first_year": 2029}).warnings
    )
    assert catalogue.run("all-quotas", lake.data()).table("summary").column("contract") == [
        "No. 1, 2026–2028"
    ]


@pytest.mark.parametrize("landed_kg", [500, 3000, 9000, 15_000])
@pytest.mark.parametrize("as_of", ["2026-04-01", "2026-12-31", "2028-02-01"])
def test_more_is_needed_just_when_the_odds_are_too_low(lake, landed_kg, as_of):
    lake.sign({"runs": 1000})
    lake.add("harvest", date="2026-04-01", weight_kg=landed_kg)
    report = progress(lake, as_of=as_of)
    chance = int(report.lead.split("% chance")[0].split()[-1])
    change = sum(kg if kg is not None else 1 for kg in report.table("remaining").column("change_kg"))
    assert chance == 80 or (change > 0) == (chance < 80)
    assert ("80%" in report.lead) == (chance <= 80)
