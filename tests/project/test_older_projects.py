"""Projects that the releases' own command lines saved, from made-up data. The figures are what they printed.

format-1-strategy: 0.1 saved a strategy whose levels equal its defaults, and then renamed the lake.
format-2-contracts: 0.2.0 imported four sheets, saved settings and three contracts, and deleted a haul.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from carpdesk.analyses import catalogue
from carpdesk.analyses.setting_values import saved_values
from carpdesk.cli import main
from carpdesk.project import corrections
from carpdesk.project.corrections import Correction, untold
from carpdesk.project.store import Project
from carpdesk.project.units import KG_PER_LB

FIXTURES = Path(__file__).parents[1] / "fixtures"
HERON, OTTER = ("Heron Lake", "common carp"), ("Otter Lake", "common carp")
STRATEGY = {"rule": "reduce-by", "b_nuisance": 335.2, "wait_years": 3}
either_way = pytest.mark.parametrize("exclusive", [False, True], ids=["only read", "migrated"])


@pytest.fixture
def one(tmp_path):
    return Path(shutil.copy(FIXTURES / "format-1-strategy.carpdesk", tmp_path))


@pytest.fixture
def two(tmp_path):
    return Path(shutil.copy(FIXTURES / "format-2-contracts.carpdesk", tmp_path))


def data_of(path, exclusive):
    with Project.open(path, exclusive=exclusive) as project:
        return project.snapshot()


@either_way
def test_a_strategy_of_format_1_opens_as_it_was(one, exclusive):
    data = data_of(one, exclusive).select(*HERON)
    saved = saved_values(data, "scenario")
    assert STRATEGY.items() <= saved.items()
    (outcome,) = catalogue.run("scenario", data, saved).table("outcome").rows
    assert (outcome["mean_kg_ha"], outcome["big_removals"]) == (pytest.approx(162.19624007), 1)
    # On the forecast, a level left empty would be suited to the lake.
    used = catalogue.run("scenario", data, saved | {"basis": "forecast"}).settings
    assert (used.b_nuisance, used.wait_years) == (335.2, 3)
    assert saved_values(data.select(*OTTER), "scenario") == {}


def test_undo_brings_a_strategy_of_format_1_back_as_it_was(one):
    with Project.open(one, exclusive=True) as project:
        project.undo()
        saved = saved_values(project.snapshot().select("Heron", "common carp"), "scenario")
    assert STRATEGY.items() <= saved.items()


def test_a_level_emptied_after_the_migration_stays_empty(one):
    stock = ["--lake", "Heron Lake", "--species", "carp"]
    assert main(["run", "scenario", str(one), *stock, "--set", "b_nuisance=", "--save"]) == 0
    saved = saved_values(data_of(one, True).select(*HERON), "scenario")
    assert ("b_nuisance" in saved, saved["wait_years"]) == (False, 3)


@either_way
def test_the_choices_of_format_2_are_kept(two, exclusive):
    data = data_of(two, exclusive).select(*HERON)
    kill = {"name": "Fish kill", "date": "2030-02", "killed": 0.4, "cost": None}
    assert saved_values(data, "scenario") == {"rule": "reduce-to", "reduce_to": 60, "events": [kill]}
    quota = {"target": 120, "years": 4, "first_year": 2025, "history": "recovering"}
    assert saved_values(data, "quota") == quota
    assert saved_values(data, "suspects") == {"most": 100}
    assert saved_values(data.select("Heron Lake", "bigmouth buffalo"), "quota") == {"resilience": "low"}


def test_a_typed_survey_error_still_holds_for_cpue(two):
    typed = {"tau_prior": 0.1, "tau_prior_sd": 0.2}
    with closing(sqlite3.connect(two)) as connection, connection:
        connection.execute("UPDATE settings SET value = ? WHERE name = 'analysis:quota'", [json.dumps(typed)])
    saved = saved_values(data_of(two, True).select(*HERON), "forecast")
    assert saved == typed | {"cpue_tau_prior": 0.1, "cpue_tau_prior_sd": 0.2}


@either_way
def test_the_contracts_of_format_2_are_kept(two, exclusive):
    data = data_of(two, exclusive)

    def table(analysis, stock, number, name):
        return catalogue.run(analysis, data.select(*stock), {"number": number}).table(name).rows

    level = table("settlement", OTTER, "L-1", "settlement")
    assert [row["required_kg"] / KG_PER_LB for row in level] == pytest.approx([7500, 4200, 1900])
    assert [row["goal_kg"] / KG_PER_LB for row in level] == pytest.approx([9600] * 3)
    reviewed = table("settlement", OTTER, "R-1", "settlement")[0]
    assert (reviewed["period"], reviewed["goal_kg"], reviewed["required_kg"]) == ("2028", 6700, 3400)
    assert len(table("contract", OTTER, "R-1", "review")) == 24
    joint = [row for row in table("settlement", HERON, "J-1", "settlement") if row["period"] == "2025"]
    # The penalty is 0.50 for each kilogram short of the floor.
    assert [(row["species"], row["required_kg"], row["landed_kg"], row["penalty"]) for row in joint] == [
        ("common carp", 15_000, 7000, 4000),
        ("bigmouth buffalo", 7800, 3000, 2400),
    ]


def test_the_imports_of_format_2_are_remembered(two, tmp_path):
    """The sheet names the lake as it was then called, and holds the haul that was deleted."""
    before = data_of(two, False).table("harvest")
    sheet = shutil.copy(FIXTURES / "format-2-hauls.csv", tmp_path / "hauls.csv")
    assert main(["import", str(two), str(sheet)]) == 0
    assert data_of(two, False).table("harvest").equals(before)
    with Project.open(two) as project:
        project.undo()
        assert project.snapshot().row_count("harvest") == len(before) + 1 == 6


def test_the_command_line_tells_of_changed_answers_once_and_leaves_the_file(one, capsys):
    before, told = one.read_bytes(), []
    for _ in range(2):
        assert main(["run", "overview", str(one), "--json"]) == 0
        printed = capsys.readouterr()
        assert "basis=fit" not in json.dumps(json.loads(printed.out))
        told.append("basis=fit" in printed.err)
    assert (told, one.read_bytes()) == ([True, False], before)


def test_a_project_hears_only_of_later_corrections_that_concern_it(one, two, tmp_path, monkeypatch):
    table = (
        Correction(2, ("biomass",), "Method."),
        Correction(3, ("biomass",), "Prior."),
        Correction(3, ("marks",), "Tags."),
    )
    monkeypatch.setattr(corrections, "CORRECTIONS", table)
    with Project.open(one) as project:
        # Bringing it up to date is not yet telling.
        project.save_setting("units", "us")
    with Project.create(tmp_path / "new.carpdesk") as project, project.edit(None) as edit:
        edit.add("biomass", {"lake": "Heron Lake"})
    for path, texts in ((one, ["Method.", "Prior."]), (two, ["Prior."]), (tmp_path / "new.carpdesk", [])):
        for expected in (texts, []):
            with Project.open(path, exclusive=True) as project:
                assert untold(project)[1:] == expected
