"""The brief for a board, on one lake and on all."""

import re

import docx
import openpyxl
import pytest

from carpdesk.analyses import catalogue
from carpdesk.analyses.setting_values import save_settings
from carpdesk.contracts import store
from carpdesk.contracts.terms import Terms
from carpdesk.export.files import write_report
from carpdesk.lakes.plans.options import Settings
from carpdesk.project.units import DENSITY, KG_PER_LB, amount, render
from carpdesk.reports.settings import specs
from tests.export.test_documents import pdf_pages
from tests.helpers import project_with

CARP = "common carp"
SHORT = {"parts": "forecast,quota,contract"}


def lakes(*surveys, area_ha=100, species=CARP):
    """Each survey is a lake, a date and a biomass. The first year is 2026."""
    biomass = [
        {"lake": lake, "species": species, "date": date, "biomass_kg_ha": value, "sd_kg_ha": value / 5}
        for lake, date, value in surveys
    ]
    project = project_with(
        lakes=[{"lake": row["lake"], "area_ha": area_ha} for row in biomass], biomass=biomass
    )
    project.save_setting("first_year", 2026)
    return project


@pytest.fixture
def blue():
    with lakes(("Blue", "2025-07-01", 200)) as project:
        yield project


def said(report, topic):
    return render(next(row["text"] for row in report.table("brief").rows if row["topic"] == topic), "metric")


def test_the_brief_is_two_pages_that_agree_with_the_forecast_and_the_quota(qapp, blue, tmp_path):
    data = blue.snapshot()
    report, quota = catalogue.run("assessment", data, SHORT), catalogue.run("quota", data)
    now = catalogue.run("forecast", data).detail.now
    # One survey of 200 kg/ha, half a year before, leaves a median of 200.
    assert now.median == pytest.approx(200, rel=0.07)
    write_report(report, tmp_path / "r.pdf", "metric")
    first, second, third, *_ = pdf_pages(tmp_path / "r.pdf")
    assert report.verdict == quota.verdict and first.index("Ready to sign") < first.index("holds about")
    assert "Where the lake stands" in first and "Approve a 3-year removal contract from 2026" in first
    assert all(heading in second for heading in ("The plan", "The cost", "How sure this is"))
    assert third.startswith("Appendix")
    assert render(quota.summary, "metric") in second
    assert set(re.findall(r"(?:holds about|to hold|projected) (\d+) kg/ha", first + second + third)) == {
        f"{now.median:.0f}"
    }
    *years, total = report.table("plan").rows
    assert [row["floor_kg"] for row in years] == quota.table("years").column("floor_kg")
    assert total["goal_kg"] == pytest.approx(3 * years[0]["goal_kg"])


def test_every_part_starts_in_the_reports_year_whatever_its_seed(blue):
    report = catalogue.run("assessment", blue.snapshot(), SHORT | {"first_year": 2031, "seed": 5})
    forecast, quota = (part.detail for part in report.detail.parts)
    assert (forecast.first_year, quota.quota.first_year) == (2031, 2031)
    assert forecast.now.median == quota.quota.start_kg_ha
    assert report.verdict.status == "survey" and "; provisionally, " in report.summary
    assert said(report, "What to do next").startswith("Survey the lake before signing")


def test_on_another_basis_the_forecast_is_labelled_as_a_comparison(blue):
    save_settings(blue, blue.snapshot(), "quota", Settings(basis="given", r=0.268, b0=333))
    report = catalogue.run("assessment", blue.snapshot(), SHORT)
    assert "holds about 333 kg/ha" in render(report.summary, "metric")
    assert "For comparison only" in said(report, "Where the lake stands")
    assert report.figures[0].title.startswith("For comparison")
    assert "the brief's, 333 kg/ha" in render(report.detail.parts[0].lead, "metric")


def test_a_running_contract_is_the_plan_and_is_costed_by_its_terms(blue):
    settings = Settings(years=2, minimum_kg=10_000 * KG_PER_LB)
    terms = Terms(bid=1000, subsidy_per_kg=0.5 / KG_PER_LB, subsidy_on="all")
    store.save_contract(blue, store.draw_up(blue.snapshot(), settings, terms, "us"))
    report = catalogue.run("assessment", blue.snapshot(), SHORT)
    assert "Contract 1 covers 2026–2027, with a first minimum of 10,000 lb" in render(report.summary, "us")
    # Two years of 10,000 lb at $0.50.
    assert re.search(r"pays about \$10,000 .* The bid brings in \$1,000", said(report, "The cost"))
    assert report.detail.brief.headlines[2][1] == "$10,000"
    assert "quota" not in report.table("findings").column("analysis")
    for values in ({"plan": "quota"}, {"first_year": 2028}):
        assert "im to remove" in catalogue.run("assessment", blue.snapshot(), SHORT | values).summary


def test_hauls_under_a_contract_are_told_and_never_denied(blue):
    store.save_contract(blue, store.draw_up(blue.snapshot(), Settings(runs=200), Terms(), "us"))
    with blue.edit("Haul") as edit:
        edit.add("harvest", {"lake": "Blue", "species": CARP, "date": "2026-04-10", "weight_kg": 3000})
    for year, landed in ((2026, "no"), (2027, "3,000 kg of")):
        report = catalogue.run("assessment", blue.snapshot(), SHORT | {"first_year": year})
        assert "3,000 kg had been landed" in said(report, "The contract so far")
        assert f"{landed} harvest is on record from then until {year}" in said(
            report, "Where the lake stands"
        )


def test_a_lake_under_its_target_costs_nothing():
    with lakes(("Storm", "2025-07-01", 15)) as project:
        report = catalogue.run("assessment", project.snapshot(), SHORT)
    assert said(report, "What to do next") == "No contract is needed. Survey the lake again by 2028."
    assert said(report, "The cost") == "There is nothing to pay for removal."


@pytest.mark.parametrize(
    ("options", "need"), [({"area_ha": None}, "area"), ({"species": "bigmouth buffalo"}, "growth")]
)
def test_with_no_plan_the_brief_says_why_and_offers_the_way_on(qapp, tmp_path, options, need):
    with lakes(("Blue", "2025-07-01", 200), **options) as project:
        report = catalogue.run("assessment", project.snapshot(), SHORT)
    assert need in said(report, "What to do next") and report.steps
    for suffix in (".pdf", ".docx", ".xlsx"):
        write_report(report, tmp_path / f"r{suffix}", "us")
    assert "No plan can be made yet" in pdf_pages(tmp_path / "r.pdf")[0]


def test_twenty_years_with_no_appendix_are_still_two_pages(qapp, blue, tmp_path):
    save_settings(blue, blue.snapshot(), "quota", Settings(years=20, runs=200))
    report = catalogue.run("assessment", blue.snapshot(), SHORT | {"appendix": False})
    assert report.table("plan").column("years") == ["2026", "2027", "2028", "2029", "2030–2045", "All years"]
    for suffix in (".pdf", ".docx", ".xlsx"):
        write_report(report, tmp_path / f"r{suffix}", "us", "a4")
    assert len(pdf_pages(tmp_path / "r.pdf")) == 2
    headings = [p.text for p in docx.Document(tmp_path / "r.docx").paragraphs if p.style.name == "Heading 1"]
    assert headings == [
        "What to do next",
        "Where the lake stands",
        "The plan",
        "The cost",
        "How sure this is",
    ]
    assert openpyxl.load_workbook(tmp_path / "r.xlsx").sheetnames[:2] == ["Brief", "Brief, continued"]


def test_all_lakes_agree_with_each_lakes_own_report(qapp, tmp_path):
    surveys = ("Storm", "2025-07-01", 15), ("Old", "2018-07-01", 150), ("Blue", "2025-07-01", 300)
    with lakes(*surveys) as project:
        data = project.snapshot()
    report = catalogue.run("all-assessments", data)
    own = catalogue.run("assessment", data.select("Blue", CARP), SHORT)
    rows, plans = report.table("lakes").rows, report.table("plans").rows
    assert [(row["lake"], row["status"]) for row in rows] == [
        ("Blue", "ready"),
        ("Old", "survey"),
        ("Storm", "ready"),
    ]
    assert amount(rows[0]["biomass_kg_ha"], DENSITY) in own.summary
    assert plans[0]["goal_kg"] == own.table("plan").rows[0]["goal_kg"]
    assert report.summary.startswith("2 of 3 lakes are probably over the target on 1 January 2026.")
    assert said(report, "What to do next") == (
        "Approve a contract for Blue. Before deciding, survey Old. No contract is needed for Storm."
    )
    for step in report.steps:
        assert (
            step.settings.keys()
            <= specs(catalogue.find(step.analysis or report.analysis).settings_type).keys()
        )
    write_report(report, tmp_path / "r.pdf", "us")
    pages = pdf_pages(tmp_path / "r.pdf")
    assert [page.split(":")[0] for page in pages[2:5]] == ["Appendix Blue", "Old", "Storm"]


def test_all_lakes_with_no_data_for_a_plan_still_print(qapp, tmp_path):
    with project_with(harvest=[{"lake": "Blue", "species": CARP, "date": "2020", "weight_kg": 5}]) as project:
        report = catalogue.run("all-assessments", project.snapshot())
    for suffix in (".pdf", ".docx", ".xlsx"):
        write_report(report, tmp_path / f"r{suffix}", "us")
    text = " ".join(pdf_pages(tmp_path / "r.pdf"))
    assert "No lake has the data for a plan yet" in text and "Blue" in text


def test_a_report_on_a_coming_contract_stands_at_its_start(blue):
    contract = store.draw_up(blue.snapshot(), Settings(first_year=2029), Terms(), "us")
    store.save_contract(blue, contract)
    report = catalogue.run("assessment", blue.snapshot(), SHORT)
    assert f"{amount(contract.quota.start_kg_ha, DENSITY)} on 1 January 2029" in report.summary
    assert report.verdict.status == "survey"


def test_the_board_sees_what_the_contract_could_cost_beside_the_likely_cost(qapp, blue, tmp_path):
    terms = Terms(goal_bonus=3000, goal_steps=1)
    store.save_contract(blue, store.draw_up(blue.snapshot(), Settings(), terms, "metric"))
    write_report(catalogue.run("assessment", blue.snapshot(), SHORT), tmp_path / "r.pdf", "metric")
    first = pdf_pages(tmp_path / "r.pdf")[0]
    assert "Likely cost" in first and "$9,000 if every goal" in first
    assert "Import" not in first


def test_round_pounds_are_whole_numbers_in_a_workbook(qapp, blue, tmp_path):
    write_report(catalogue.run("all-quotas", blue.snapshot(), {"units": "us"}), tmp_path / "q.xlsx", "us")
    cells = (
        cell for sheet in openpyxl.load_workbook(tmp_path / "q.xlsx") for row in sheet.values for cell in row
    )
    assert not [cell for cell in cells if isinstance(cell, float) and 0 < abs(cell - round(cell)) < 1e-9]
