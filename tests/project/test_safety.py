"""What happens to a project when things go wrong: it stays whole, and the message says why."""

import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from carpdesk.cli import main
from carpdesk.errors import UserError
from carpdesk.project import _database, _locking
from carpdesk.project.files import written_whole
from carpdesk.project.store import Project

ROWS = 2000
posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows has no such limit or permission")
never_on_windows = pytest.mark.skipif(os.name == "nt", reason="Windows lets nobody move an open file")


def fill(path, lake="Blue"):
    with Project.create(path) as project, project.edit("Import") as edit:
        edit.add_many("harvest", ["lake", "weight_kg"], ((lake, kg) for kg in range(ROWS)))
    return path


def add_row(project):
    with project.edit("Type") as edit:
        edit.add("harvest", {"lake": "Storm", "weight_kg": 1})


def contents(path):
    with Project.open(path) as project:
        weights = project.snapshot().table("harvest")["weight_kg"]
        return len(weights), weights.sum(), project.undo_label


WHOLE = (ROWS, ROWS * (ROWS - 1) / 2, "Import")


def alter(path, sql):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(sql)


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(_locking, "_WAIT_SECONDS", 0)
    monkeypatch.setattr(_database, "_WAIT_SECONDS", 0)


@pytest.fixture
def path(tmp_path):
    return fill(tmp_path / "lakes.carpdesk")


# Kills

PRELUDE = """
import os, sys, time
from pathlib import Path
from carpdesk.project import edits
from carpdesk.project.store import Project
path = Path(sys.argv[1])
def pause(*arguments):
    print("ready", flush=True)
    time.sleep(60)
"""


@contextmanager
def killed_afterwards(script, *arguments):
    """Run a script until it says it is ready; on leaving, kill it with no chance to clean up."""
    command = [sys.executable, "-c", PRELUDE + script, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parents[2]) as child:
        try:
            assert child.stdout.readline().strip() == b"ready"
            yield child
        finally:
            child.kill()


def test_killed_in_the_middle_of_an_import(path, tmp_path):
    source = tmp_path / "harvest.csv"
    lines = (f"Storm,carp,2019-04-09,{kg},{'a long note ' * 120}\n" for kg in range(2000))
    source.write_text("Lake,Species,Date,Weight (kg),Notes\n" + "".join(lines))
    size = path.stat().st_size
    script = "from carpdesk.cli import main\nedits.Edit.record = pause\nmain(['import', *sys.argv[1:]])"
    with killed_afterwards(script, path, source):
        assert path.stat().st_size > size, "the file itself must be half written for this to prove anything"
    assert contents(path) == WHOLE
    assert path.stat().st_size == size


@pytest.mark.parametrize("edits_seen", [1, 4, 9])
def test_killed_at_any_moment_of_editing(path, edits_seen):
    script = """
project = Project.open(path, exclusive=True)
while True:
    with project.edit("Move a kilogram") as edit:
        first, second = (edits.read_rows(project._connection, "harvest", [i])[i]["weight_kg"] for i in (1, 2))
        edit.update("harvest", [1], {"weight_kg": first + 1})
        edit.update("harvest", range(1, 2000), {"notes": str(first) * 20})
        edit.update("harvest", [2], {"weight_kg": second - 1})
    print("ready", flush=True)
"""
    with killed_afterwards(script, path) as child:
        for _ in range(edits_seen - 1):
            child.stdout.readline()
    with Project.open(path, exclusive=True) as project:
        weights = project.snapshot().table("harvest")["weight_kg"]
        assert weights.sum() == WHOLE[1]
        assert weights[1] >= edits_seen
        for _ in range(int(weights[1])):
            project.undo()
    assert contents(path) == WHOLE


def test_a_killed_create_leaves_no_half_project(tmp_path):
    path = tmp_path / "new.carpdesk"
    with killed_afterwards("os.fsync = pause\nProject.create(path, exclusive=True)", path):
        pass
    assert not path.exists()
    assert contents(fill(path)) == WHOLE


def interrupt_a_save(path):
    script = """
with Project.open(path).edit("Large") as edit:
    edit.update("harvest", range(2001), {"notes": "n" * 3000})
    pause()
"""
    with killed_afterwards(script, path):
        pass


def test_the_journal_of_a_deleted_project_does_not_spoil_a_new_one(path):
    interrupt_a_save(path)
    path.unlink()
    with Project.create(path) as project:
        assert project.snapshot().row_count("harvest") == 0


# A second window


def test_the_lock_holds_against_another_process_and_dies_with_it(path):
    with killed_afterwards("project = Project.open(path, exclusive=True)\npause()", path):
        with pytest.raises(UserError, match="open in another CarpDesk window"):
            Project.open(path, exclusive=True)
        assert contents(path) == WHOLE
    with Project.open(path, exclusive=True) as project:
        add_row(project)
    assert [file.name for file in path.parent.iterdir()] == [path.name]


def test_the_lock_of_an_older_version_and_this_one_keep_each_other_out(path):
    older = "import sqlite3\nlock = sqlite3.connect(f'{path}.lock')\nlock.execute('BEGIN EXCLUSIVE')\npause()"
    with killed_afterwards(older, path), pytest.raises(UserError, match="another CarpDesk window"):
        Project.open(path, exclusive=True)
    with (
        killed_afterwards("project = Project.open(path, exclusive=True)\npause()", path),
        closing(sqlite3.connect(f"{path}.lock", 0)) as lock,
        pytest.raises(sqlite3.OperationalError, match="locked"),
    ):
        lock.execute("BEGIN EXCLUSIVE")


def test_commands_read_but_do_not_change_a_project_that_a_window_has_open(path, tmp_path, capsys):
    source = tmp_path / "harvest.csv"
    source.write_text("Lake,Species,Date,Weight (kg)\nStorm,carp,2019-04-09,5\n")
    with Project.open(path, exclusive=True) as window:
        window.snapshot()
        assert main(["run", "harvest", str(path)]) == 0
        for command in (["import", str(path), str(source)], ["rename-lake", str(path), "Blue", "Red"]):
            assert main(command) == 2
            assert "open in another CarpDesk window" in capsys.readouterr().err
        add_row(window)
        window.undo()
    assert contents(path) == WHOLE


@posix_only
def test_a_link_is_the_same_project(path):
    link = path.with_name("link.carpdesk")
    link.symlink_to(path)
    with Project.open(path, exclusive=True), pytest.raises(UserError, match="another CarpDesk window"):
        Project.open(link, exclusive=True)


def test_a_change_worked_out_from_old_data_is_refused(path):
    with Project.open(path) as first, Project.open(path) as second:
        before = first.snapshot()
        add_row(second)
        with pytest.raises(UserError, match="changed or replaced by another program"):
            add_row(first)
        assert first.snapshot().row_count("harvest") == ROWS + 1
        assert before.is_outdated_by(first.snapshot())
        add_row(first)


def test_a_window_notices_another_tool(path):
    with Project.open(path, exclusive=True) as window:
        with closing(sqlite3.connect(path)) as tool:
            tool.execute("DELETE FROM harvest WHERE id = 1")
            with pytest.raises(UserError, match="in use by another program"):
                add_row(window)
            tool.commit()
        with pytest.raises(UserError, match="changed or replaced by another program"):
            window.undo()


# A full disk


@contextmanager
def disk_full_at(size):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@posix_only
@pytest.mark.parametrize("note_length", [100, 3000], ids=["at the commit", "in mid-edit"])
def test_a_full_disk_loses_nothing_and_work_goes_on_once_there_is_room(path, note_length):
    with Project.open(path, exclusive=True) as project:
        project.snapshot()
        with (
            disk_full_at(path.stat().st_size + 8192),
            pytest.raises(UserError, match=r"not saved.*disk that is full"),
            project.edit("Large") as edit,
        ):
            edit.add_many("harvest", ["notes"], [["n" * note_length]] * 2000)
        assert (project.snapshot().row_count("harvest"), project.undo_label) == (ROWS, "Import")
        assert contents(path) == WHOLE
        add_row(project)
    assert contents(path)[0] == ROWS + 1


@posix_only
def test_a_full_disk_leaves_no_new_project_behind(tmp_path):
    with disk_full_at(4096), pytest.raises(UserError, match="disk is full"):
        Project.create(tmp_path / "new.carpdesk")
    assert list(tmp_path.iterdir()) == []


# Read-only


@contextmanager
def as_ordinary_user():
    """Permissions do not bind root, so root gives up its powers for a while."""
    is_root = os.name != "nt" and os.geteuid() == 0
    if is_root:
        os.setresuid(65534, 65534, 0)
    try:
        yield
    finally:
        if is_root:
            os.setresuid(0, 0, 0)


@pytest.fixture
def stick():
    """A project in a folder that any user can reach, unlike pytest's own."""
    with tempfile.TemporaryDirectory() as folder:
        path = fill(Path(folder) / "lakes.carpdesk")
        assert contents(path) == WHOLE
        path.parent.chmod(0o777)
        yield path
        path.parent.chmod(0o777)


@pytest.mark.parametrize(
    ("file_mode", "folder_mode"),
    [
        (0o444, 0o777),
        pytest.param(0o444, 0o555, marks=posix_only),
        pytest.param(0o666, 0o555, marks=posix_only),
    ],
)
def test_a_read_only_project_can_be_viewed_and_copied(stick, tmp_path, file_mode, folder_mode):
    stick.chmod(file_mode)
    stick.parent.chmod(folder_mode)
    before = stick.read_bytes()
    with as_ordinary_user():
        project = Project.open(stick, exclusive=True)
        assert project.read_only
        assert project.snapshot().lake_names() == ["Blue"]
        for change in (lambda: add_row(project), project.undo, lambda: project.save_setting("units", "us")):
            with pytest.raises(UserError, match=r"not saved.*read-only.*Save as"):
                change()
    with project:
        project.save_copy(tmp_path / "copy.carpdesk")
    assert contents(tmp_path / "copy.carpdesk") == WHOLE
    assert (stick.read_bytes(), list(stick.parent.iterdir())) == (before, [stick])


@posix_only
def test_a_read_only_folder_is_named_as_why_an_old_project_cannot_be_changed(stick):
    stick.write_bytes((Path(__file__).parents[1] / "fixtures" / "format-1.carpdesk").read_bytes())
    stick.chmod(0o666)
    stick.parent.chmod(0o555)
    with as_ordinary_user(), Project.open(stick) as project, pytest.raises(UserError) as refusal:
        add_row(project)
    assert "folder is read-only" in str(refusal.value)
    assert "Excel" not in str(refusal.value)


def test_a_half_saved_project_that_cannot_be_mended_is_not_read(stick):
    interrupt_a_save(stick)
    stick.chmod(0o444)
    with as_ordinary_user(), pytest.raises(UserError, match="interrupted while saving"):
        Project.open(stick)


@posix_only
def test_a_project_that_may_not_be_read_is_not_called_damaged(stick):
    stick.chmod(0o000)
    with as_ordinary_user(), pytest.raises(UserError, match="permissions"):
        Project.open(stick)


def test_an_export_never_replaces_a_read_only_file(stick):
    stick.chmod(0o444)
    with as_ordinary_user(), pytest.raises(UserError, match="read-only"), written_whole(stick) as draft:
        draft.write_text("quota")
    assert contents(stick) == WHOLE


def test_a_failed_export_leaves_the_old_file(tmp_path):
    target = tmp_path / "quota.xlsx"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt), written_whole(target) as draft:
        draft.write_text("half of the n")
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


# Vanished and replaced


@never_on_windows
@pytest.mark.parametrize("whole_folder", [False, True])
def test_a_vanished_project_can_still_be_saved_elsewhere(tmp_path, whole_folder):
    (tmp_path / "stick").mkdir()
    path = fill(tmp_path / "stick" / "lakes.carpdesk")
    with Project.open(path, exclusive=True) as project:
        shutil.rmtree(path.parent) if whole_folder else path.unlink()
        with pytest.raises(UserError, match=r"not saved.*moved, deleted or replaced"):
            add_row(project)
        project.save_copy(tmp_path / "rescued.carpdesk")
    assert not path.exists()
    assert contents(tmp_path / "rescued.carpdesk") == WHOLE


@pytest.mark.parametrize("replace", [shutil.copyfile, pytest.param(os.replace, marks=never_on_windows)])
def test_a_file_put_in_the_place_of_an_open_project_is_left_alone(path, tmp_path, replace):
    # Made by the same steps, so it has the same size and SQLite's change counter is the same.
    other = fill(tmp_path / "other.carpdesk", lake="Pink")
    expected = other.read_bytes()
    with Project.open(path, exclusive=True) as project:
        project.snapshot()
        replace(other, path)
        with pytest.raises(UserError, match=r"not saved.*replaced"):
            add_row(project)
    assert path.read_bytes() == expected


def test_no_project_is_made_over_a_file(path):
    with pytest.raises(UserError, match="already exists"):
        Project.create(path)
    with Project.create() as project, pytest.raises(UserError, match="already exists"):
        project.save_copy(path)
    assert contents(path) == WHOLE


# Damaged and newer


def zero_a_page(path):
    whole = path.read_bytes()
    start = whole.index(b"Blue") // 4096 * 4096
    path.write_bytes(whole[:start] + bytes(4096) + whole[start + 4096 :])


DAMAGE = {
    "empty": lambda path: path.write_bytes(b""),
    "a spreadsheet": lambda path: path.write_text("lake,weight\nBlue,10\n" * 50),
    "cut in half": lambda path: os.truncate(path, path.stat().st_size // 8192 * 4096),
    "short of a byte": lambda path: os.truncate(path, path.stat().st_size - 1),
    "a page of zeros": zero_a_page,
    "another program's": lambda path: alter(path, "PRAGMA application_id = 7"),
    "no format": lambda path: alter(path, "PRAGMA user_version = 0"),
    "a table gone": lambda path: alter(path, "DROP TABLE fish"),
    "a column gone": lambda path: alter(path, "ALTER TABLE harvest DROP COLUMN contractor"),
    "a garbled setting": lambda path: alter(path, "INSERT INTO settings VALUES ('units', '', '', '{')"),
    "words for a number": lambda path: alter(path, "UPDATE harvest SET weight_kg = 'ten' WHERE id = 5"),
    "an impossible date": lambda path: alter(path, "UPDATE harvest SET date = '2019-44-09' WHERE id = 5"),
    "garbled text": lambda path: path.write_bytes(path.read_bytes().replace(b"Blue", b"Bl\xff\xfe")),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_project_is_never_partly_read_or_overwritten(path, damage):
    DAMAGE[damage](path)
    before = path.read_bytes()
    with pytest.raises(UserError, match="is damaged"), Project.open(path, exclusive=True) as project:
        project.snapshot().table("harvest")
    assert (path.read_bytes(), list(path.parent.iterdir())) == (before, [path])


def test_a_damaged_history_does_not_touch_the_records(path):
    alter(path, "UPDATE history SET steps = substr(steps, 1, 50)")
    with Project.open(path) as project, pytest.raises(UserError, match='"Import" is damaged'):
        project.undo()
    assert contents(path) == WHOLE


def test_a_newer_project_is_left_alone(path):
    alter(path, "PRAGMA user_version = 99; DROP TABLE fish")
    before = path.read_bytes()
    with pytest.raises(UserError, match="newer CarpDesk"):
        Project.open(path, exclusive=True)
    assert path.read_bytes() == before


# Names


@pytest.mark.parametrize(
    "name",
    ["two words", "no #1", "100%20", "Żółte jezioro 湖", pytest.param("why?mode=ro", marks=posix_only)],
)
def test_any_name_will_do(tmp_path, name):
    (tmp_path / name).mkdir()
    path = fill(tmp_path / name / f"{name}.carpdesk")
    with Project.open(path, exclusive=True) as project:
        add_row(project)
    assert (contents(path)[0], list(path.parent.iterdir())) == (ROWS + 1, [path])


@posix_only
def test_a_path_that_starts_like_a_windows_share(path):
    assert contents(Path(f"/{path}")) == WHOLE


@pytest.mark.parametrize(
    "name", ["no such folder/a.carpdesk", "n" * 300 + ".carpdesk"], ids=["folder", "long"]
)
def test_a_name_that_cannot_be_used(tmp_path, name):
    with pytest.raises(UserError, match="was not written"):
        Project.create(tmp_path / name)
    with pytest.raises(UserError, match="There is no project"):
        Project.open(tmp_path / name)
