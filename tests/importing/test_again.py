"""Importing into a project that already holds some of the rows."""

import pytest

from carpdesk.errors import Cancelled
from carpdesk.importing import formats
from carpdesk.importing.blocks.selection import find_tables
from carpdesk.importing.choices import Choices
from carpdesk.importing.plan import carry_out, make_plan
from carpdesk.progress import silent
from carpdesk.project.lake_names import plan_renaming, rename_lake
from carpdesk.project.store import Project
from tests.helpers import project_with
from tests.importing.support import LB, imported, rows_of

HEADER = "Lake,Date,Species,Weight (kg)\n"
LOG = (
    HEADER
    + "Blue,2018-04-01,carp,500\nBlue,2018-04-01,carp,500\nBlue,No Date,carp,70\nStorm,2018-05-01,carp,80\n"
)


@pytest.fixture
def project():
    return imported(LOG).project


def weights(project):
    return rows_of(project, "harvest", "weight_kg")


def test_equal_rows_are_separate_hauls_and_a_second_import_adds_nothing(project):
    revision = project.revision
    imported(LOG, project, name="copy.csv")
    assert (weights(project), project.revision) == ([500, 500, 70, 80], revision)
    imported(LOG, project, add_again=True)
    assert len(weights(project)) == 8


def test_a_longer_copy_adds_only_its_new_rows_in_any_order(project):
    rows = [*LOG.splitlines()[1:], "Blue,2018-04-01,carp,500", "Blue,2019-04-01,carp,9"]
    done = imported(HEADER + "\n".join(reversed(rows)), project, name="2019.csv")
    assert sorted(weights(project)) == [9, 70, 80, 500, 500, 500]
    assert "6 rows read = 2 imported + 4 already in the project + 0 left out" in done.text


@pytest.mark.parametrize(
    ("old", "new", "shown"),
    [
        ("carp,80", "carp,800", "weight was 176"),
        ("No Date", "2018-04-20", "date was empty, is now 2018-04-20"),
    ],
)
def test_a_changed_row_is_shown_and_updated_only_on_request(project, old, new, shown):
    before, corrected = rows_of(project, "harvest"), "A new title\n" + LOG.replace(old, new)
    assert shown in imported(corrected, project, name="2019.csv").text
    assert rows_of(project, "harvest") == before
    imported(corrected, project, name="2019.csv", update_changed=True)
    assert rows_of(project, "harvest") == imported(corrected).rows("harvest")
    assert "Changed" not in imported(corrected, project, name="2019.csv").text
    project.undo()
    assert rows_of(project, "harvest") == before


def test_another_file_with_a_haul_on_the_same_day_is_added_with_a_warning(project):
    done = imported(HEADER + "Storm,2018-05-01,carp,33\n", project, name="other crew.csv")
    assert weights(project)[-2:] == [80, 33]
    assert "counted twice" in done.text


def test_rows_are_known_after_an_edit_and_a_renaming(project):
    with project.edit("Correct") as edit:
        edit.update("harvest", [1], {"weight_kg": 450, "date": "2018-04-02"})
    rename_lake(project, plan_renaming(project.snapshot(), "Blue", "Azure"))
    imported(LOG + "Blue,2019-04-01,carp,9\n", project)
    assert rows_of(project, "harvest", "lake", "weight_kg") == [
        ("Azure", 450),
        ("Azure", 500),
        ("Azure", 70),
        ("Storm", 80),
        ("Azure", 9),
    ]


def test_an_alias_given_afterwards_renames_the_rows_already_there(project):
    imported(LOG, project, aliases={"blue": "Blue (Monona)"})
    assert rows_of(project, "harvest", "lake") == ["Blue (Monona)"] * 3 + ["Storm"]


def test_a_row_that_was_typed_in_is_not_added_again():
    typed = {"lake": "Storm Lake", "species": "common carp", "date": "2018-05-01", "weight_kg": 80}
    assert weights(imported(LOG, project_with(harvest=[typed])).project) == [80, 500, 500, 70]


def test_a_lake_keeps_one_area():
    project = project_with(lakes=[{"lake": "Blue", "area_ha": 100}, {"lake": "Storm"}])
    done = imported("Lake,ha\nBlue Lake,109\nStorm,1253\n", project)
    assert done.rows("lakes", "area_ha") == [100, 1253]
    assert "Blue: area was" in done.text


def test_tag_returns_get_their_species_once_the_tagging_is_in():
    returns = "Lake,Date,Tag,Notes\nBlue,2019-11-01,007,Commercial harvest\n"
    project = imported(returns, name="returns.csv").project
    imported("Lake,Date,Species,Tag\nBlue,2019-05-01,BIB,007\n", project)
    assert imported(returns, project, name="returns.csv").rows("fish", "species") == ["bigmouth buffalo"] * 2


def test_answers_are_remembered_for_the_layout_but_the_lake_is_not():
    text = "Date,Carp\n{},100\n"
    project = imported(text.format("3/4/2018"), lake="Blue", dayfirst=True, units={"weight_kg": "lb"}).project
    assert imported(text.format("5/6/2019"), project, name="next.csv").asked == ["lake"]
    imported(text.format("5/6/2019"), project, name="next.csv", lake="Storm")
    # A file that proves the other order overrules what is remembered.
    done = imported(text.format("5/26/2020"), project, name="last.csv", lake="Storm")
    assert done.rows("harvest", "date") == ["2018-04-03", "2019-06-05", "2020-05-26"]
    assert weights(project) == pytest.approx([100 * LB] * 3)
    assert imported("Date,Drum\n2019,1\n", project, lake="Blue").asked == ["units"]


def test_an_import_is_one_edit_and_cancelling_it_leaves_nothing():
    project = Project.create()
    source = formats.read_text("Lake\tha\tYear\tCarp (kg)\nBlue\t109\t2019\t5\n")
    plan = make_plan(source, find_tables(source, None, silent), project.snapshot(), Choices())

    def cancel_after_the_lakes(done, message):
        if done >= 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        carry_out(plan, project, cancel_after_the_lakes)
    assert rows_of(project, "lakes") == []
    carry_out(plan, project)
    assert project.snapshot().table("harvest")[["source_file", "source_row"]].values.tolist() == [
        ["Pasted text", 2]
    ]
    project.undo()
    assert rows_of(project, "lakes") == rows_of(project, "harvest") == []


def test_another_log_of_the_same_hauls_corrects_none_that_only_share_a_number(shared_data):
    """The other log lacks the undated hauls of the workbook, whose weights match its months and days."""
    project = imported(shared_data / "field" / "iowa_commercial_catch_records.xlsx").project

    def undated():
        rows = rows_of(project, "harvest", "lake", "date", "weight_kg")
        return [row for row in rows if not row[1] and row[0] in ("West Okoboji Lake", "Spirit Lake")]

    before = undated()
    other = shared_data / "field" / "iowa_harvest_species_in_columns.csv"
    imported(other, project, units={"weight_kg": "lb"}, update_changed=True)
    assert undated() == before != []


def test_a_corrected_date_is_a_change_and_not_a_new_haul():
    log = "Lake,Date,Carp (kg)\n" + "".join(f"Blue,2020-05-{day},{day * 111}\n" for day in range(13, 20))
    done = imported(log.replace("05-15", "06-15"), imported(log).project, update_changed=True)
    assert done.rows("harvest", "date")[1:4] == ["2020-05-14", "2020-06-15", "2020-05-16"]
