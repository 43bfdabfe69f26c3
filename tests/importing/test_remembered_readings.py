"""A reading is kept for the next file of its layout, in any project, and can be given to a colleague."""

import json
import shlex

import pytest

from carpdesk.importing._flags import flags_for
from carpdesk.project.store import Project
from tests.cli.test_import_command import carpdesk as carpdesk
from tests.field_sheets import imported as after_commands
from tests.importing.support import LB, imported, rows_of
from tests.importing.test_assumptions import CASES, case

HEAD = "Lake,Date,Species,Wt,Kind,Boat,Mesh,Depth"


def log(year, head=HEAD, kinds=("sold", "quota")):
    extra = ",7" * (head.count(",") - HEAD.count(","))
    return "\n".join([head, *(f"Blu,{year}-04-13,carp,900,{kind},A,2,5{extra}" for kind in kinds)])


def account(carpdesk, *arguments):
    code, said = carpdesk("import", *arguments, "--json")
    return code, json.JSONDecoder().raw_decode(said)[0]


ANSWERS = ("--unit", "weight_kg=lb", "--leave-out", "Kind=quota", "--alias", "Blu=Blue")


def test_next_year_s_copy_asks_nothing_in_another_project(carpdesk, tmp_path):
    for year in (2019, 2020):
        (tmp_path / f"{year}.csv").write_text(log(year))
    assert [each["kind"] for each in account(carpdesk, "one", "2019.csv", *ANSWERS)[1]["assumed"]] == [
        "purpose"
    ]
    code, told = account(carpdesk, "two", "2020.csv", "--strict")
    assert (code, told["assumed"], told["saved"]) == (0, [], True)
    assert [(each["lake"], each["year"], each["weight_kg"]) for each in told["totals"]] == [
        ("Blue", "2020", pytest.approx(900 * LB))
    ]
    assert account(carpdesk, "three", "2020.csv", "--forget")[0] == 2


@pytest.mark.parametrize(
    ("text", "new"), [(log(2020, HEAD + ",Q"), '"Q"'), (log(2020, kinds=("sold", "quota", "bait")), '"Kind"')]
)
def test_only_a_new_column_or_word_is_asked_about(carpdesk, tmp_path, text, new):
    (tmp_path / "old.csv").write_text(log(2019, kinds=("sold", "quota", "given")))
    (tmp_path / "new.csv").write_text(text)
    account(carpdesk, "one", "old.csv", *ANSWERS)
    code, told = account(carpdesk, "one", "new.csv")
    assert (code, [new in each["reading"] for each in told["assumed"]]) == (0, [True])


def test_strict_makes_each_assumption_a_question(carpdesk, tmp_path):
    (path,) = CASES.glob("reading/59-*")
    code, told = account(carpdesk, "p", str(path), "--strict")
    assert (code, len(told["questions"]), told["saved"]) == (2, len(told["assumed"]), False)
    assert {"sheet", "column", "reading"} < told["assumed"][0].keys()
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("number", [28, 29, 36, 42, 46, 54, 59])
def test_the_flag_beside_an_assumption_gives_its_answer(carpdesk, tmp_path, number):
    (path,) = CASES.glob(f"reading/{number}-*")
    first = case(number)
    assumption = next(each for each in reversed(first.plan.findings.assumed) if each.offers)
    flags = shlex.split(flags_for(assumption._replace(offers=assumption.offers[:1])))
    assert carpdesk("import", "p", str(path), *flags)[0] == 0
    clicked = first.answered(assumption.offers[0].label)
    with Project.open(tmp_path / "p.carpdesk") as project:
        assert all(rows_of(project, t) == clicked.rows(t) for t in ("fish", "samples", "harvest", "lakes"))


def test_a_saved_reading_serves_a_colleague(carpdesk, tmp_path):
    (path,) = CASES.glob("reading/60-*")
    answers = '--unit weight_kg=lb --on Heron --map "weight_kg=Both Sides"'
    answers += ' --on Otter --table harvest --map "weight_kg=State Side"'
    assert (
        carpdesk("import", "p", str(path), "--dry-run", "--save-reading", "r.json", *shlex.split(answers))[0]
        == 0
    )
    code, told = account(carpdesk, "q", str(path), "--reading", "r.json", "--strict")
    assert (code, round(sum(each["weight_kg"] for each in told["totals"]) / LB)) == (0, 128_590)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "[]",
        '{"carpdesk_reading": 1, "columns": 3}',
        '{"carpdesk_reading": 1, "settled": [{"tables": 1}]}',
    ],
)
def test_a_damaged_reading_is_refused(carpdesk, tmp_path, text):
    (tmp_path / "r.json").write_text(text)
    (tmp_path / "log.csv").write_text(log(2019))
    code, said = carpdesk("import", "p", "log.csv", "--reading", "r.json")
    assert (code, "is not a reading" in said) == (2, True)


def test_the_answers_that_a_release_kept_still_serve():
    text = "When,Wt\n3/4/2019,1000\n"
    layout = imported(text).plan.layout
    kept = {"columns": {"When": "date"}, "units": {"weight_kg": "lb"}, "dayfirst": True, "file": "file.csv"}
    project = Project.create()
    project.save_setting(layout, kept | {"lake": "Blue", "species": "carp"})
    assert imported(text, project).rows("harvest", "lake", "date") == [("Blue", "2019-04-03")]


def test_a_settled_reading_is_followed_where_a_guess_would_now_differ():
    """Two rows are too few to show that the codes are tags."""
    fish = [(13 + at // 6, 400 + at % 6 * 55, 7100 + at % 6) for at in range(12)]
    rows = [f"2020-06-{day},{mm},{tag}\n" for day, mm, tag in fish]
    project = imported("Date,TL (mm),Q\n" + "".join(rows), lake="Blue", species="carp").project
    later = "Date,TL (mm),Q\n" + "".join(rows[:2]).replace("2020", "2021")
    done = imported(later, project, name="2021.csv", lake="Blue", species="carp")
    assert (done.rows("fish", "tag")[-2:], done.assumed) == (["7100", "7101"], [])


def test_another_project_s_spelling_gives_way_to_a_lake_of_this_one(tmp_path):
    hauls, areas = tmp_path / "hauls.csv", tmp_path / "areas.csv"
    hauls.write_text("Lake,Year,Carp (kg)\nSilver,2019,900\nElk,2019,400\n")
    areas.write_text("Lake,Area (ha)\nSilver,100\n")
    after_commands(tmp_path / "one.carpdesk", [hauls, "--alias=Silver=Silver East", "--alias=Elk=Elk North"])
    data = after_commands(tmp_path / "two.carpdesk", [areas], [hauls])
    assert data.lake_names() == ["Elk North", "Silver"]
