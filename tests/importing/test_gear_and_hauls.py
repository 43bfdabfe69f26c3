"""A harvest row's gear, its number of hauls, and whether it is a total."""

import io

import openpyxl
import pytest

from carpdesk.export.workbooks.data_tables import write_csv, write_data_workbook, write_templates
from tests.helpers import project_with
from tests.importing.support import imported, rows_of

ROWS = "Blue,2019-04-13,carp,900,Seine,3\nBlue,2019-04-14,carp,0,,1\nBlue,2019-04-20,carp,250,Box net,12\n"
COLUMNS = ("weight_kg", "gear", "hauls", "total")
STOCK = {"lake": "Blue", "species": "common carp"}


@pytest.mark.parametrize("headings", ["Gear,No. of hauls", "Method,Sets", "Fishing method,# hauls"])
def test_gear_and_hauls_are_read_from_everyday_headings(headings):
    done = imported(f"Lake,Date,Species,Weight (kg),{headings}\n{ROWS}")
    expected = [(900, "Seine", 3, None), (0, "", 1, None), (250, "Box net", 12, None)]
    assert (done.rows("harvest", *COLUMNS), done.rows("fish")) == (expected, [])


@pytest.mark.parametrize("heading", ["Haul #", "Haul", "Set no.", "Effort (h)"])
def test_a_serial_number_or_a_time_is_no_number_of_hauls(heading):
    done = imported(f"Lake,Date,Species,Weight (kg),Gear,{heading}\n{ROWS}")
    assert done.rows("harvest", "hauls") == [None] * 3


def test_a_column_headed_total_is_still_a_sum():
    done = imported("Lake,Year,Carp (kg),Drum (kg),Total (kg)\nBlue,2019,5,1,6\n")
    assert done.rows("harvest", "weight_kg", "total") == [(5, None), (1, None)]


def test_they_come_back_from_csv_and_from_the_data_workbook(tmp_path):
    hauls = [
        STOCK | {"date": "2018", "weight_kg": 9000, "total": 1},
        STOCK | {"date": "2019", "weight_kg": 800, "gear": "box net", "hauls": 7},
    ]
    project, text = project_with(harvest=hauls), io.StringIO()
    write_csv(project.snapshot(), "harvest", text)
    write_data_workbook(project.snapshot(), tmp_path / "data.xlsx", "metric")
    for export in (text.getvalue(), tmp_path / "data.xlsx"):
        assert imported(export).rows("harvest") == rows_of(project, "harvest")
        assert not imported(export, project).plan.changes_the_project


def test_a_filled_template_imports(tmp_path):
    write_templates(path := tmp_path / "templates.xlsx", "metric")
    book = openpyxl.load_workbook(path)
    book["Harvest"].append(["Blue", "carp", 2018, 9000, None, None, None, None, "seine", None, "yes"])
    book["Harvest"].append(["Blue", "carp", 2019, 800, None, None, None, None, "box net", 7])
    book.save(path)
    assert imported(path).rows("harvest", *COLUMNS) == [(9000, "seine", None, 1), (800, "box net", 7, None)]


def test_rows_that_were_imported_without_them_are_filled_in_and_not_added_again():
    """Releases before format 3 read neither column."""
    text = f"Lake,Date,Species,Weight (kg),Gear,Hauls\n{ROWS}"
    project = imported("Lake,Date,Species,Weight (kg),A,B\n" + ROWS.replace("Seine", "x")).project
    with project.edit("Correct") as edit:
        edit.update("harvest", [1], {"weight_kg": 950, "gear": ""})
        edit.delete("harvest", [2])
    done = imported(text, project)
    assert done.rows("harvest", *COLUMNS) == [(950, "Seine", 3, None), (250, "Box net", 12, None)]
    assert not imported(text, project).plan.changes_the_project
    assert "hauls was 12, is now 13" in imported(text.replace(",12", ",13"), project).text
