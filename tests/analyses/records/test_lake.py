"""The lake page and the overview. Forecasts are checked against the forecast analysis and a known case."""

import pytest

from carpdesk.analyses import catalogue
from carpdesk.analyses.quotas.next_steps import coming_year
from carpdesk.cli import main
from carpdesk.contracts import store
from carpdesk.contracts.terms import Terms
from carpdesk.lakes.plans import options
from carpdesk.project.examples import open_example
from carpdesk.project.units import render
from tests.helpers import project_with, snapshot_with

CARP, YEAR = "common carp", coming_year()


def survey(lake, kg_ha, years_ago=1, species=CARP):
    date = f"{YEAR - years_ago}-07-01"
    return {"lake": lake, "species": species, "date": date, "biomass_kg_ha": kg_ha, "sd_kg_ha": kg_ha / 5}


def haul(lake, date, kg):
    return {"lake": lake, "species": CARP, "date": date, "weight_kg": kg}


def areas(*lakes):
    return [{"lake": lake, "area_ha": 10} for lake in lakes]


def card(report, name):
    (row,) = (row for row in report.table("glance").rows if row["name"] == name)
    return render(f"{row['answer']}. {row['detail']}", "metric")


def test_one_survey_gives_the_known_forecast_and_leads_to_a_quota():
    report = catalogue.run("lake", snapshot_with(lakes=areas("Blue"), biomass=[survey("Blue", 200)]))
    (now,) = report.table("now").rows
    # From a separate calculation of the stock model.
    assert [now[point] for point in ("p10", "median", "p90")] == pytest.approx([122, 200, 325], rel=0.07)
    assert (now["year"], report.verdict.status, report.steps[0].analysis) == (YEAR, "ready", "haul-quota")
    assert "One survey: 200 kg/ha" in card(report, "evidence")


@pytest.mark.parametrize("first_year", [None, 2014])
def test_a_lake_has_one_current_biomass_on_every_page(first_year):
    with open_example("clear-lake") as project:
        project.save_setting("first_year", first_year)
        data = project.snapshot()
    reports = {name: catalogue.run(name, data) for name in ("lake", "overview", "forecast", "quota")}
    now = reports["forecast"].detail.now.median
    assert reports["lake"].table("now").column("median") == [now]
    assert reports["overview"].table("lakes").column("now_kg_ha") == [now]
    assert reports["quota"].table("summary").column("start_kg_ha") == [now]


def test_the_overview_ranks_lakes_by_what_needs_doing():
    biomass = [
        *(survey(lake, 200) for lake in ("High", "No area", "Overfished")),
        survey("Contracted", 200, years_ago=2),
        survey("Low", 15),
        survey("Old", 200, years_ago=8),
    ]
    harvest = [
        haul("Unsurveyed", "2020", 5),
        haul("No area", f"{YEAR - 1}-10-01", 5),
        # Ten times what the survey found.
        haul("Overfished", f"{YEAR - 1}-10-01", 20_000),
    ]
    lakes = areas("Contracted", "High", "Low", "Old", "Overfished")
    with project_with(lakes=lakes, biomass=biomass, harvest=harvest) as project:
        project.save_setting("first_year", YEAR)
        drawn = store.draw_up(
            project.snapshot().select("Contracted", CARP),
            options.Settings(first_year=YEAR - 1),
            Terms(),
            "metric",
        )
        store.save_contract(project, drawn)
        with project.edit("Haul") as edit:
            edit.add("harvest", haul("Contracted", f"{YEAR - 1}-01-01", 123))
        data = project.snapshot()
    table = catalogue.run("overview", data.select(None, CARP)).table("lakes")
    assert list(zip(table.column("lake"), table.column("next_step"), strict=True)) == [
        ("Overfished", "Check the records"),
        ("Contracted", "Follow the contract"),
        ("High", "Set a quota"),
        ("Old", "Survey first"),
        ("No area", "Enter the area"),
        ("Low", "Nothing for now"),
        ("Unsurveyed", "Enter area and estimate"),
    ]
    assert card(catalogue.run("lake", data.select("Contracted", CARP)), "contract").startswith(
        "123 kg landed."
    )


def test_a_lake_whose_records_end_long_ago_first_offers_the_coming_year():
    data = snapshot_with(lakes=areas("Blue"), biomass=[survey("Blue", 200, years_ago=8)])
    for name in ("lake", "overview"):
        assert catalogue.run(name, data).steps[0].action == "coming-year"


def test_a_contract_whose_year_is_over_is_to_be_settled():
    with project_with(lakes=areas("Blue"), biomass=[survey("Blue", 200, years_ago=6)]) as project:
        store.save_contract(project, store.draw_up(project.snapshot(), options.Settings(), Terms(), "us"))
        report = catalogue.run("lake", project.snapshot())
    assert (report.lead, report.verdict) == (
        f"Next: {YEAR - 5} is over. Enter its last hauls, and settle it.",
        None,
    )


def test_buffalo_show_their_survey_and_ask_for_a_growth_class():
    data = snapshot_with(lakes=areas("Blue"), biomass=[survey("Blue", 200, species="bigmouth buffalo")])
    report = catalogue.run("lake", data)
    assert "held 200 kg/ha of bigmouth buffalo when last surveyed" in render(report.summary, "metric")
    assert report.table("now").column("next_step") == ["Choose a growth class"]


@pytest.mark.parametrize("suffix", [".xlsx", ".pdf"])
def test_a_lake_with_only_a_name_runs_and_exports_on_the_command_line(tmp_path, capsys, suffix):
    project_with(tmp_path / "p.carpdesk", lakes=[{"lake": "Blue"}]).close()
    assert main(["run", "lake", str(tmp_path / "p.carpdesk"), "--out", str(tmp_path / f"lake{suffix}")]) == 0
    assert "Blue has no estimate of its common carp yet." in capsys.readouterr().out
    assert (tmp_path / f"lake{suffix}").stat().st_size


def test_the_simulated_lake_opens_with_no_false_alarm():
    """Its estimates are from each spring's tallies; its yearly day of tagging is a separate study."""
    with open_example("simulated-lakes") as project:
        report = catalogue.run("lake", project.snapshot().select("Fable Lake", CARP))
    assert not [warning for warning in report.warnings if "one study" in warning]
