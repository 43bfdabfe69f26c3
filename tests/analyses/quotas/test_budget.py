"""One budget for several lakes, and what a plan buys. The check values are the method's, good to 10%."""

import pytest

from carpdesk.analyses import catalogue
from carpdesk.cli import main
from carpdesk.contracts import dealings, store
from carpdesk.errors import UserError
from carpdesk.models.benefits import excretion_mg_kg_day
from carpdesk.project.store import Project
from carpdesk.project.units import render
from tests.helpers import snapshot_with
from tests.surveyed_lake import CARP, SURVEY

C, E = "Five Island Lake", "Center Lake"


@pytest.fixture(scope="module")
def three(iowa):
    """Cases C and E, and A with its survey on 1 July 2019. A fourth lake has only an area."""
    tables = {}
    for name, columns in (
        ("lakes", ["area_ha"]),
        ("harvest", ["species", "date", "weight_kg"]),
        ("biomass", ["species", "date", "biomass_kg_ha", "sd_kg_ha"]),
    ):
        rows = iowa.select(None, "common carp").rows(name)
        tables[name] = rows.loc[rows["lake"].isin([C, E]), ["lake", *columns]].dropna().to_dict("records")
    tables["lakes"] += [{"lake": "Blue", "area_ha": 100}, {"lake": "Bare", "area_ha": 50}]
    tables["biomass"].append(CARP | SURVEY | {"date": "2019-07-01"})
    return snapshot_with(**tables)


def split(data, **values):
    report = catalogue.run("budget", data, {"first_year": 2020, "price_per_survey": 0} | values)
    return report.table("summary").rows[0], {row["lake"]: row for row in report.table("lakes").rows}, report


@pytest.mark.parametrize(
    ("hauls", "best", "equal", "chosen"), [(20, 214, 166, (4, 16, 0)), (30, 291, 242, (4, 20, 6))]
)
def test_the_check_values(three, hauls, best, equal, chosen):
    summary, lakes, report = split(three, budget=3000 * hauls)
    areas = [summary[f"{name}_area_ha"] for name in ("expected", "equal", "idle")]
    assert areas == pytest.approx([best, equal, 28], rel=0.1)
    assert [lakes[name]["hauls"] for name in ("Blue", C, E)] == pytest.approx(chosen, abs=1)
    assert summary["cost"] == sum(row["cost"] for row in lakes.values()) == 3000 * hauls
    assert report.table("lacking").column("lake") == ["Bare"]


def test_a_lake_can_be_favoured_fixed_in_or_left_out(three):
    def hauls(*lakes):
        found = split(three, budget=60_000, lakes=list(lakes))[1]
        return [found[name]["hauls"] for name in ("Blue", C, E)]

    assert hauls({"lake": "five island", "place": "out"})[1] == 0
    assert hauls({"lake": E, "priority": 10})[2] >= 10
    assert hauls({"lake": E, "place": "in", "hauls": 20}) == [0, 0, 20]
    over = split(three, budget=1000, lakes=[{"lake": E, "place": "in"}])[2]
    assert over.findings[0].kind == "over-budget"
    with pytest.raises(UserError, match="no lake called"):
        hauls({"lake": "Nowhere"})


def test_a_lakes_cost_is_its_hauls_its_catch_and_the_survey_that_it_needs(three):
    for year, survey in ((2020, 0), (2027, 7000)):
        fixed = [{"lake": "Blue", "place": "in", "hauls": 5}]
        row = split(three, budget=0, first_year=year, price_per_kg=0.5, price_per_survey=7000, lakes=fixed)[
            1
        ]["Blue"]
        assert row["cost"] == pytest.approx(5 * 3000 + 0.5 * row["likely_kg"] + survey)


def test_the_split_becomes_drafts_once_and_a_signed_one_is_committed(lake, tmp_path, capsys):
    lake.project.save_copy(path := tmp_path / "blue.carpdesk")
    for _ in range(2):
        assert (
            main(["contract", "draft", str(path), "--set", "budget=10000", "--set", "price_per_haul=2000"])
            == 0
        )
    with Project.open(path) as project:
        assert project.snapshot().row_count("contracts") == 1
        draft = store.find_contract(project.snapshot())
        assert (draft.hauls, draft.terms.pay_per_haul) == (5, 2000)
        dealings.sign(project, draft, confirm=True)
        summary, lakes, _ = split(project.snapshot(), budget=90_000, first_year=2026)
        board = catalogue.run("all-assessments", project.snapshot(), {"budget": 90_000})
    assert (lakes["Blue"]["place"], lakes["Blue"]["chance"], summary["cost"]) == (
        "signed",
        draft.quota.chance,
        10_000,
    )
    assert board.detail.brief.pages[0][0].table.rows[0]["cost"] == 10_000


def test_kept_offers_are_not_used_once_the_lake_has_changed(lake):
    def idle():
        return (
            catalogue.run("budget", lake.project.snapshot(), {"budget": 0})
            .table("summary")
            .rows[0]["idle_area_ha"]
        )

    before = idle()
    lake.project.save_setting("analysis:quota", {"target": 300}, *CARP.values())
    raised = idle()
    lake.add("biomass", date="2025-09-01", biomass_kg_ha=400, sd_kg_ha=20)
    assert before < idle() < raised


def test_the_excretion_check_value():
    assert excretion_mg_kg_day(2) == pytest.approx((10.1, 30.7), abs=0.05)


def test_benefits_are_those_of_the_quota(lake):
    quota = catalogue.run("haul-quota", lake.data(), {"hauls": 6})
    report = catalogue.run("benefits", lake.data(), {"hauls": 6})
    (fish,) = (row for row in report.table("thresholds").rows if row["kg_ha"] == 100)
    assert (fish["chance"], fish["chance_without"]) == tuple(
        quota.table("curve").column("chance")[at] for at in (6, 0)
    )
    landed_kg, (summary,) = (
        100 * sum(quota.table("years").column("likely_kg_ha")),
        report.table("summary").rows,
    )
    fewer_kg = 100 * (summary["biomass_without_kg_ha"] - summary["biomass_kg_ha"])
    removed, excreted = ((row["low_kg"], row["high_kg"]) for row in report.table("phosphorus").rows)
    assert removed == pytest.approx((0.0056 * landed_kg, 0.009 * landed_kg))
    assert excreted == pytest.approx((10.1e-6 * 150 * fewer_kg, 30.7e-6 * 150 * fewer_kg), rel=0.005)
    assert (summary["cost"], summary["cost_per_ha"]) == (54_000, 540)
    assert sum(report.table("plants").column("chance")) == pytest.approx(1)
    typed = catalogue.run("benefits", lake.data(), {"hauls": 6, "excretion": 110})
    assert typed.table("phosphorus").rows[1]["low_kg"] == pytest.approx(110e-6 * 150 * fewer_kg)
    paragraph = render(typed.table("application").rows[0]["text"], "metric")
    assert "110 mg a day" in paragraph and "does not forecast" in paragraph


@pytest.mark.parametrize(("settings", "terms"), [({"hauls": 6}, {"form": "hauls"}), ({}, {})])
def test_benefits_of_a_saved_contract_are_for_what_it_binds_to_at_its_own_cost(lake, settings, terms):
    quota = lake.sign(settings, pay_per_kg=0.2, **terms).quota
    report = catalogue.run("benefits", lake.data())
    assert (
        report.table("summary").rows[0]["cost"]
        == catalogue.run("contract", lake.data()).table("summary").rows[0]["cost"]
    )
    (fish,) = (row for row in report.table("thresholds").rows if row["kg_ha"] == 100)
    # The odds at the floors allow for a shortfall, which a binding floor does not have.
    assert (
        quota.chance == fish["chance"]
        if quota.haul_plan
        else quota.plan.chance_at_floors <= fish["chance"] < quota.chance
    )
