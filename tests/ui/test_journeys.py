"""Whole jobs, done through the window."""

import openpyxl
import pytest

from carpdesk.project.store import Project
from carpdesk.ui.data.lake_entry import LakeEntry
from carpdesk.ui.forms.settings_form import SettingsDialog
from tests.ui.driver import Driver, answering


@pytest.fixture
def user(window, answers):
    window.activateWindow()
    return Driver(window, answers)


def yearly_pounds(sheet):
    """The figures in each year's row."""
    rows = ([cell for cell in row if cell is not None] for row in sheet.iter_rows(values_only=True))
    return {row[0]: row[1:] for row in rows if row and isinstance(row[0], int)}


def test_from_the_harvest_workbook_to_the_quota_sheet(user, shared_data, tmp_path):
    user.answers.paths.append(tmp_path / "Iowa.carpdesk")
    user.import_file(shared_data / "field" / "iowa_commercial_catch_records.xlsx")
    user.pick(user.window.view_bar.lake, "Five Island Lake")

    user.tab("Quota")
    assert "no biomass estimate" in user.page.message.text()
    user.click("Go to Data › Biomass")
    user.type("1 July 2018\t187\n")
    user.tab("Quota")
    assert "has no area" in user.page.message.text()
    user.type("973\n", user.page.findChild(LakeEntry).lines["area_ha"])
    user.settle()

    assert "Seining alone will not do it" in user.page.view.summary.text()
    user.analysis("quota").change_settings({"basis": "estimate"})
    user.set("confidence", "")
    user.set("underharvest", "0")
    user.export(tmp_path / "quota.xlsx")
    # From a separate calculation of the published method.
    years = yearly_pounds(openpyxl.load_workbook(tmp_path / "quota.xlsx").worksheets[0])
    assert [year for year, figures in years.items() if 97_410 in figures] == [2020, 2021, 2022]

    user.window.close_project()
    user.window.open_project(str(user.window.recent_projects()[0]))
    user.analysis("quota")
    assert "97,410 lb" in user.page.view.summary.text()
    assert not user.answers.told


def test_from_an_empty_project_to_a_workbook_for_the_seven_iowa_lakes(user, shared_data, tmp_path):
    field, silver = shared_data / "field", {"Silver": "Silver Lake (Dickinson)"}
    user.answers.paths.append(tmp_path / "Iowa.carpdesk")
    user.window.new_project()
    user.import_file(field / "iowa_commercial_catch_records.xlsx")
    user.import_file(field / "iowa_carp_cpue_vs_biomass.xlsx", species="carp", merges=silver)
    twins = {"N Twin": "North Twin", "S Twin": "South Twin"}
    user.import_file(field / "iowa_2019_fish_entry.csv", merges=twins | {"5 Island": "Five Island Lake"})

    for name in ("overview", "abundance"):
        assert user.analysis(name).is_current()
    user.analysis("all-quotas")
    user.export(tmp_path / "quotas.xlsx")
    book = openpyxl.load_workbook(tmp_path / "quotas.xlsx")
    sheets = [sheet for sheet in book if sheet.title.endswith(" carp")]
    assert [sheet.title.split()[0] for sheet in sheets] == [
        "Blue",
        "Center",
        "Five",
        "North",
        "Silver",
        "South",
        "Storm",
    ]
    assert book["Lacking data"].max_row > 20

    # A lake's sheet in that workbook is the one that the window gives for the lake alone.
    user.pick(user.window.view_bar.lake, "Center Lake")
    hauls, _, pounds, *_ = yearly_pounds(sheets[1])[2020]
    said = user.analysis("haul-quota").view.summary.text()
    assert f"Make {hauls} hauls" in said and f"about {pounds:,} lb" in said
    assert not user.answers.told


def test_from_a_quota_to_a_contract_and_its_settlement(user, tmp_path):
    user.window.open_project("clear-lake")
    user.answers.paths.append(tmp_path / "Clear.carpdesk")
    user.window.save_as()
    quota = user.analysis("quota")
    assert ",000 lb of common carp" in quota.view.summary.text()
    user.set("minimum_kg", "200,000")

    def agree(dialog):
        for name, text in {"penalty": "3500", "start_date": "1/1/2011"}.items():
            user.set(name, text, dialog.form)
        dialog.accept()
        assert "year-month-day" in dialog.problem.texts[0]
        user.set("start_date", "", dialog.form)
        assert "Crews could not land it" in dialog.warning.texts[0]
        assert "Save anyway" in user.buttons(dialog)
        dialog.accept()

    with answering(SettingsDialog, agree):
        quota.save_button.click()
    user.settle()
    assert user.page.analysis.name == "contract"
    assert "200,000 lb" in user.page.view.lead.text()

    user.export(tmp_path / "contract.xlsx")
    book = openpyxl.load_workbook(tmp_path / "contract.xlsx")
    book["Haul log"]["A5"], book["Haul log"]["D5"] = "2011-04-02", 150_000
    book.save(tmp_path / "returned.xlsx")
    user.import_file(tmp_path / "returned.xlsx")
    assert user.page.analysis.name == "settlement"
    summary = user.page.view.summary.text()
    assert "150,000 lb had been landed against the 200,000 lb" in summary
    assert "$3,500 penalty" in summary

    user.analysis("contract")
    user.answers.replies.append("Delete")
    user.page.delete_button.click()
    user.window.undo()
    with Project.open(tmp_path / "Clear.carpdesk") as saved:
        assert len(saved.snapshot().table("contracts")) == 1
    assert not user.answers.told
