import pytest

from carpdesk.cli import main
from carpdesk.project.schema import TABLES
from carpdesk.project.store import Project
from tests.importing.support import write_workbook


@pytest.fixture
def carpdesk(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        code = main(arguments)
        return code, "".join(capsys.readouterr())

    return run


def test_questions_name_their_flags_and_write_nothing(carpdesk, tmp_path):
    (tmp_path / "log.csv").write_text("When,Wt\n3/4/2019,1000\n")
    command = ["import", "new.carpdesk", "log.csv", "--map", "date=When"]
    code, said = carpdesk(*command)
    assert code == 2
    assert all(flag in said for flag in ("--unit weight_kg=", "--dayfirst", "--lake", "--species"))
    answers = ["--unit", "weight_kg=lb", "--monthfirst", "--lake", "Blue", "--species", "COC"]
    assert carpdesk(*command, *answers, "--dry-run")[0] == 0
    assert [path.name for path in tmp_path.iterdir()] == ["log.csv"]

    code, said = carpdesk(*command, *answers)
    assert code == 0
    assert "1 row read = 1 imported + 0 left out" in said
    assert "common carp: 1,000 lb (454 kg)" in said
    assert (
        carpdesk("export", "new", "harvest")[1].splitlines()[1] == "Blue,common carp,2019-03-04,453.59237,,"
    )
    code, said = carpdesk("import", "new", "log.csv")
    assert (code, "Remembered" in said, "Nothing was added" in said) == (0, True, True)


def test_a_near_name_is_imported_with_the_alias_that_would_merge_it(carpdesk, tmp_path):
    (tmp_path / "log.csv").write_text("Lake,Year,Carp (kg)\nFive Island Lake,2018,1\n5 Island,2019,2\n")
    code, said = carpdesk("import", "p", "log.csv")
    assert (code, '--alias "5 Island=Five Island Lake"' in said) == (0, True)
    carpdesk("import", "p", "log.csv", "--alias", "5 Island=Five Island Lake")
    assert carpdesk("export", "p", "harvest")[1].count("Five Island Lake") == 2


def test_an_example_goes_out_and_comes_back(carpdesk):
    assert carpdesk("export", "clear-lake", "--out", "all.xlsx", "--units", "us")[0] == 0
    assert carpdesk("export", "clear-lake", "marks", "--out", "marks.csv")[0] == 0
    assert carpdesk("import", "copy", "all.xlsx")[0] == 0
    assert "Nothing was added" in carpdesk("import", "copy", "marks.csv")[1]
    for table in TABLES:
        assert carpdesk("export", "copy", table) == carpdesk("export", "clear-lake", table)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("import p missing.csv", "no file"),
        ("import log.csv p", "project comes first"),
        ("import p log.csv --map weight_kg", "each side"),
        ("import p log.csv --map weight=Carp", "no column"),
        ("import p log.csv --encoding klingon", "no encoding"),
        ("import nowhere/p log.csv --unit weight_kg=kg", "folder does not exist"),
        ("export clear-lake harvests", "The tables are"),
        ("export clear-lake", "Name a project and a table"),
    ],
)
def test_mistakes_exit_2(carpdesk, tmp_path, arguments, words):
    (tmp_path / "log.csv").write_text("Lake,Year,Carp\nBlue,2019,1\n")
    code, said = carpdesk(*arguments.split())
    assert (code, words in said) == (2, True), said
    assert [path.name for path in tmp_path.iterdir()] == ["log.csv"]


def test_deleted_rows_corrections_and_remembered_answers_each_have_their_flag(carpdesk, tmp_path):
    (tmp_path / "log.csv").write_text("Lake,Year,Carp\nBlue,2017,100\nBlue,2018,200\nBlue,2019,300\n")

    def weights(*options):
        assert carpdesk("import", "p", "log.csv", *options)[0] == 0
        return sorted(
            float(row.split(",")[3]) for row in carpdesk("export", "p", "harvest")[1].splitlines()[1:]
        )

    assert weights("--unit", "weight_kg=tonne") == [100_000, 200_000, 300_000]
    with Project.open(tmp_path / "p.carpdesk") as project, project.edit("Delete") as edit:
        edit.delete("harvest", [2])
    assert carpdesk("import", "p", "log.csv", "--forget")[0] == 2
    assert weights("--unit", "weight_kg=kg") == [100_000, 300_000]
    assert weights("--update-changed") == [100, 300]
    assert weights("--restore-deleted") == [100, 200, 300]


def test_each_sheets_heading_row_is_given_saved_and_recalled(carpdesk, tmp_path):
    headings = ["Lake", "Year", "Carp (kg)"]

    def book(name, year, gap=0):
        planned = [[None]] * gap + [headings, ["Planned", year, 900], ["Planned", year - 1, 800]]
        sheets = {
            "One": [*planned, [*headings, "Notes"], ["Blue", year, 5, "a"], ["Blue", year - 1, 6, "b"]],
            "Two": [headings, ["Elk", year, 7]],
        }
        write_workbook(tmp_path / name, sheets)

    def weights(project):
        return [
            float(line.split(",")[3]) for line in carpdesk("export", project, "harvest")[1].splitlines()[1:]
        ]

    book("2019.xlsx", 2019)
    book("2021.xlsx", 2021)
    assert (
        'Sheet "Two" has nothing in row 4'
        in carpdesk("import", "a", "2019.xlsx", "--on", "Two", "--header-row", "4")[1]
    )
    carpdesk("import", "a", "2019.xlsx", "--save-reading", "r.json", "--on", "One", "--header-row", "4")
    carpdesk("import", "b", "2021.xlsx")
    carpdesk("import", "c", "2021.xlsx", "--reading", "r.json")
    assert weights("a") == weights("b") == weights("c") == [5, 6, 7]
    book("moved.xlsx", 2023, gap=1)
    assert (
        'sheet "One"' not in carpdesk("import", "d", "moved.xlsx", "--dry-run")[1].partition("Remembered")[2]
    )
