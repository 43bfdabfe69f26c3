"""A project that one window has, and what a second can do with it."""

import getpass
import subprocess
import sys

import pytest
from PySide6.QtWidgets import QFileDialog

from carpdesk.errors import UserError
from carpdesk.project.store import Project
from tests.helpers import project_with
from tests.ui.driver import Driver

SECOND = """
import pathlib, sys
from carpdesk.project.store import Project
Project.open(pathlib.Path(sys.argv[1]), exclusive=True).close()
"""


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "lakes.carpdesk"
    project_with(path, lakes=[{"lake": "Blue", "area_ha": 100}]).close()
    return path


def test_the_lock_outlasts_a_file_chooser_and_any_other_reader(window, path, qtbot):
    window.open_project(str(path))
    chooser = QFileDialog(window, directory=str(path.parent), options=QFileDialog.Option.DontUseNativeDialog)
    chooser.show()
    qtbot.wait(200)
    chooser.close()
    for file in path.parent.glob("lakes.*"):
        file.read_bytes()
    second = subprocess.run([sys.executable, "-c", SECOND, path], capture_output=True, text=True, check=False)
    assert f"open in another CarpDesk window, by {getpass.getuser()} on " in second.stderr


def test_the_second_person_is_offered_a_view_and_can_take_over_later(window, answers, path):
    user = Driver(window, answers)
    with Project.open(path, exclusive=True) as first:
        window.open_project(str(path))
        assert window.session is None and getpass.getuser() in answers.asked[0]
        before = path.read_bytes()
        answers.replies.append("View it read-only")
        window.open_project(str(path))
        user.settle()
        assert "(read-only)" in window.windowTitle() and getpass.getuser() in window.notice.texts[0]
        assert window.session.data.area_ha("Blue") == 100
        with pytest.raises(UserError, match="read-only view"), window.session.edit("Add") as edit:
            edit.add("lakes", {"lake": "Mine"})
        assert path.read_bytes() == before
        with first.edit("Add") as edit:
            edit.add("lakes", {"lake": "Storm"})
    user.click("Open it again", window.notice)
    assert window.session.project.claimed and window.session.data.lake_names() == ["Blue", "Storm"]
    assert not answers.told
