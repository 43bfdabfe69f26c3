"""The projects in tests/fixtures hold made-up data. Never write them again: every version must read them."""

import json
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

from carpdesk.analyses import catalogue
from carpdesk.errors import UserError
from carpdesk.project import _migrations
from carpdesk.project.schema import TABLES
from carpdesk.project.store import Project
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.setting_values import to_values

FIXTURE = Path(__file__).parents[1] / "fixtures" / "format-1.carpdesk"
STOCK = {"lake": "Heron Lake", "species": "common carp"}
SOURCE = {"source_file": "made up.xlsx", "source_sheet": "Süd", "source_row": 2, "source_key": "k1"}
ROWS = {
    "lakes": [{"lake": "Heron Lake", "area_ha": 120.5, "notes": "made up"} | SOURCE, {"lake": "Étang Noir"}],
    "harvest": [
        STOCK | {"date": "2019-04-09", "weight_kg": 1500.25, "contractor": "A Co.", "notes": "=1+1"} | SOURCE,
        STOCK | {"date": "2019-10", "weight_kg": 0},
        STOCK | {"date": "2020", "weight_kg": 800},
        {"weight_kg": 12},
    ],
    "biomass": [
        STOCK
        | {
            "date": "2019-06-01",
            "biomass_kg_ha": 210,
            "sd_kg_ha": 110,
            "lower_kg_ha": -5.6,
            "upper_kg_ha": 425.6,
        }
        | {"notes": "b"}
    ],
    "index": [STOCK | {"date": "2019-09", "series": "trawl", "value": 3.5, "cv": 0.2, "notes": "i"}],
    "marks": [
        STOCK
        | {"date": "2020-05-02", "caught": 300, "recaptured": 20, "newly_marked": 270, "removed": 3}
        | {"mean_weight_kg": 3.1, "sd_weight_kg": 0.9, "weighed": 50, "effort": 2, "notes": "m"}
    ],
    "fish": [
        STOCK
        | {"date": "2020-05-02", "gear": "seine", "run": "1", "count": 1, "length_mm": 612, "weight_kg": 3.2}
        | {"age": 7, "tag": "007", "second_tag": "NA", "clip": "LP", "recap": 1, "recap_same_year": 0}
        | {"tag_lost": 0, "removed": 1, "removed_by": "angler", "notes": "f"}
    ],
    "samples": [
        {"lake": "Heron Lake", "date": "2020-05-02", "gear": "seine", "run": "1"}
        | {"effort": 0.25, "effort_unit": "h", "notes": "s"}
    ],
    "species": [
        {"species": "mud carp", "stock_mm": 200, "quality_mm": 300, "preferred_mm": 400, "memorable_mm": 500}
        | {
            "trophy_mm": 600,
            "ws_intercept": -4.9,
            "ws_slope": 3.02,
            "ws_min_length_mm": 150,
            "citation": "none",
        }
    ],
    "contracts": [
        STOCK | {"contractor": "A Co.", "number": "C-1", "years": "2021–2023", "terms": "{}", "quota": "{}"}
    ],
    "left_out": [STOCK | {"observation": "index|trawl|2019-09|entered"}],
}


@pytest.fixture
def path(tmp_path):
    return Path(shutil.copyfile(FIXTURE, tmp_path / "old.carpdesk"))


def filled_cells(data, table):
    rows = data.table(table).to_dict("records")
    return [{name: value for name, value in row.items() if pd.notna(value) and value != ""} for row in rows]


def user_version(path):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute("PRAGMA user_version").fetchone()[0]


def test_every_value_of_format_1_is_read(path):
    with Project.open(path) as project:
        data = project.snapshot()
    assert {table: filled_cells(data, table) for table in ROWS} == ROWS
    assert (data.setting("units"), data.setting("view")) == ("us", ["Heron Lake", "common carp"])
    assert data.setting("analysis:quota", *STOCK.values()) == {"target": 80.0, "years": 4}
    assert data.setting("former_lake_names") == {"Heron": "Heron Lake"}


def test_the_history_of_format_1_can_be_walked(path):
    with Project.open(path) as project:
        assert (project.undo_label, project.redo_label) == ("Rename Heron to Heron Lake", "Delete 1 row")
        project.redo()
        assert filled_cells(project.snapshot(), "harvest") == ROWS["harvest"][:3]
        project.undo()
        project.undo()
        data = project.snapshot()
        assert data.lake_names() == ["Heron", "Étang Noir"]
        assert data.setting("analysis:quota", "Heron", "common carp") == {"target": 80.0, "years": 4}
        assert project.undo_label == "Import made up.xlsx"
        project.undo()
        assert not any(map(project.snapshot().row_count, TABLES))


def test_a_new_project_has_the_schema_that_the_migrations_lead_to(path, tmp_path):
    """If this fails, the schema was changed without a migration."""

    def columns(file):
        with closing(sqlite3.connect(file)) as connection:
            query = "SELECT t.name, c.name, c.type FROM sqlite_master t, pragma_table_info(t.name) c"
            return sorted(connection.execute(query))

    Project.open(path, exclusive=True).close()
    Project.create(tmp_path / "new.carpdesk").close()
    assert columns(tmp_path / "new.carpdesk") == columns(path)


def test_an_old_project_is_left_alone_until_it_is_changed(path):
    with Project.open(path) as project:
        assert project.snapshot().table("harvest")["examined"].isna().all()
        assert (path.read_bytes(), list(path.parent.iterdir())) == (FIXTURE.read_bytes(), [path])
        with project.edit("Count the tags") as edit:
            edit.update("harvest", [1], {"examined": 400, "recaptured": 7})
        assert filled_cells(project.snapshot(), "harvest")[0]["examined"] == 400
    assert user_version(path) == 3
    assert path.with_name("old (format 1 backup).carpdesk").read_bytes() == FIXTURE.read_bytes()


LATER_ROWS = {
    "harvest": [STOCK | {"date": "2021-04-09", "weight_kg": 900, "examined": 310, "recaptured": 12} | SOURCE],
    "biomass": [
        STOCK
        | {"date": "2021", "population": 5200, "population_se": 2700, "population_lower": -92}
        | {"population_upper": 10_492, "mean_weight_kg": 2.9}
    ],
    "index": [STOCK | {"date": "2021", "series": "fish/h", "value": 41, "mean_weight_kg": 2.8}],
    "fish": [STOCK | {"tag": "007", "occasion": 2}],
}


def test_every_value_that_format_2_added_is_read(tmp_path):
    path = shutil.copyfile(FIXTURE.with_name("format-2.carpdesk"), tmp_path / "two.carpdesk")
    with Project.open(path) as project:
        data = project.snapshot()
        assert {table: filled_cells(data, table) for table in LATER_ROWS} == LATER_ROWS
        assert filled_cells(data, "deleted") == [
            {"from_table": "harvest", "held": '{"weight_kg": 7.0}'} | SOURCE | {"source_key": "k2"}
        ]
        project.undo()
        assert (weights(project), project.snapshot().row_count("deleted")) == ([900, 7], 0)


def test_every_value_that_format_3_added_is_read(tmp_path):
    """Of 4 hauls at $1,200, as amended, 1 was waived and 2 count. The one not made costs $300."""
    path = shutil.copyfile(FIXTURE.with_name("format-3.carpdesk"), tmp_path / "three.carpdesk")
    with Project.open(path) as project:
        data = project.snapshot()
        added = {"gear": "seine", "hauls": 2, "total": 1, "also_in": "Typed in", "separate": 1}
        assert filled_cells(data, "harvest")[0].items() >= added.items()
        assert data.lakes_in("Ponds") == ("East Pond", "West Pond")
        report = catalogue.run("statement", data.select("Blue", "common carp"))
    assert report.table("sum").column("amount") == [2400, -300, 2100, -2000, 100]
    history = report.detail.contract.history
    assert (history.signed_on, len(history.amendments)) == ("2024-12-01", 2)


def double_weights(connection):
    connection.execute("UPDATE harvest SET weight_kg = weight_kg * 2")


def add_one(connection):
    connection.execute("UPDATE harvest SET weight_kg = weight_kg + 1")


@pytest.fixture
def made_up_formats(monkeypatch):
    monkeypatch.setattr(_migrations, "MIGRATIONS", _migrations.MIGRATIONS | {3: double_weights, 4: add_one})


def weights(project):
    return project.snapshot().table("harvest")["weight_kg"].tolist()


def test_migrations_run_in_order_once_after_a_backup(path, made_up_formats):
    taken = path.with_name("old (format 1 backup).carpdesk")
    taken.write_text("an earlier backup")
    for _ in range(2):
        with Project.open(path, exclusive=True) as project:
            assert weights(project) == [3001.5, 1, 1601, 25]
    assert user_version(path) == 5
    assert path.with_name("old (format 1 backup 2).carpdesk").read_bytes() == FIXTURE.read_bytes()
    assert (taken.read_text(), len(list(path.parent.iterdir()))) == ("an earlier backup", 3)


def test_a_failed_migration_changes_nothing(path, made_up_formats):
    _migrations.MIGRATIONS[3] = lambda connection: connection.execute("DROP TABLE fish")
    with pytest.raises(sqlite3.OperationalError, match="fish"):
        Project.open(path, exclusive=True)
    assert path.read_bytes() == FIXTURE.read_bytes()
    assert not path.with_name("old.carpdesk.lock").exists()


def test_failed_migrations_leave_one_backup_between_them(path, made_up_formats):
    _migrations.MIGRATIONS[3] = lambda connection: connection.execute("DROP TABLE fish")
    for _ in range(3):
        with pytest.raises(sqlite3.OperationalError, match="fish"):
            Project.open(path, exclusive=True)
    (backup,) = set(path.parent.iterdir()) - {path}
    assert backup.read_bytes() == FIXTURE.read_bytes()


def test_a_first_edit_that_fails_takes_its_migration_back_and_adds_no_backup(path):
    with Project.open(path) as project:
        for _ in range(3):
            with pytest.raises(UserError, match="mistake"), project.edit("Import"):
                raise UserError("A mistake.")
        assert user_version(path) == 1
        project.save_setting("units", "metric")
    (backup,) = set(path.parent.iterdir()) - {path}
    assert backup.read_bytes() == FIXTURE.read_bytes()


def test_no_migration_without_a_backup(path, made_up_formats, monkeypatch):
    monkeypatch.setattr(_migrations, "backup_path", lambda path, version: path.parent / "gone" / "backup")
    with Project.open(path) as project, pytest.raises(UserError, match="was not written"):
        project.save_setting("units", "metric")
    with Project.open(path, exclusive=True) as project:
        assert (project.read_only, weights(project)) == (True, [3001.5, 1, 1601, 25])
    assert path.read_bytes() == FIXTURE.read_bytes()


def test_an_old_read_only_project_is_brought_up_to_date_for_viewing(path, made_up_formats, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *arguments: False)
    with Project.open(path, exclusive=True) as project:
        assert (project.read_only, weights(project)) == (True, [3001.5, 1, 1601, 25])
        with pytest.raises(UserError, match="read-only"):
            project.save_setting("units", "metric")
    assert (path.read_bytes(), list(path.parent.iterdir())) == (FIXTURE.read_bytes(), [path])


@pytest.fixture
def with_contract(tmp_path):
    """The second fixture: 400 kg/ha on 100 ha, with no growth, to be brought to 100 in three years."""
    copy = shutil.copyfile(FIXTURE.with_name("format-1-contract.carpdesk"), tmp_path / "old.carpdesk")
    with Project.open(Path(copy)) as project:
        return project.snapshot()


def test_a_contract_of_format_1_keeps_its_quota_and_settles(with_contract):
    sheet = catalogue.run("contract", with_contract).detail
    assert sheet.minimums("metric") == (8600, 1400, 10_000)
    assert (sheet.agency, sheet.contract.end_date, len(sheet.terms)) == ("Made-up Agency", "2022-03-31", 9)
    first_year = catalogue.run("settlement", with_contract).table("settlement").rows[0]
    assert (first_year["landed_kg"], first_year["bonus"], first_year["subsidy"]) == (12_500, 50, 6250)


def test_every_setting_that_format_1_could_save_is_still_understood(with_contract):
    for name, values in with_contract.setting("every_setting").items():
        settings = from_values(catalogue.find(name).settings_type, values)
        assert values.items() <= json.loads(json.dumps(to_values(settings))).items()
