"""Released import paths. `tools.compatibility` checks the names in them against the releases themselves."""

import importlib
import pickle
import subprocess
import sys

import pytest

from carpdesk._moved import MODULES


def test_every_old_path_gives_its_successor(qapp):
    for old, new in MODULES.items():
        was, now = importlib.import_module(old), importlib.import_module(new)
        assert was is now or was.__all__ == getattr(now, "__all__", ())


def test_a_renamed_class_keeps_its_released_name():
    from carpdesk.models.quota import Futures

    from carpdesk.models.plans.published import SteadyFutures

    assert Futures is SteadyFutures
    assert pickle.loads(b"ccarpdesk.models.quota\nFutures\n.") is SteadyFutures


def test_a_module_that_never_was_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("carpdesk.analyses.nothing")


def test_the_program_itself_never_reads_the_table():
    script = (
        "import sys; from carpdesk.cli import main; main(['run', 'quota', 'clear-lake']);"
        "sys.exit('carpdesk._moved' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
