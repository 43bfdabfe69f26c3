import os

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# The tests already share the cores, and must not depend on an earlier run.
os.environ |= {"CARPDESK_CORES": "1", "CARPDESK_CACHE": ""}

from pathlib import Path

import pytest

from carpdesk.project.examples import open_example

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def _private_log(tmp_path_factory):
    """Readings are remembered beside the log, so no fixture or test may share its folder with another."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CARPDESK_LOG", str(tmp_path_factory.mktemp("user") / "errors.log"))
        yield


log_of_the_session = pytest.fixture(_private_log, scope="session", autouse=True, name="log_of_the_session")
log_of_the_module = pytest.fixture(_private_log, scope="module", autouse=True, name="log_of_the_module")
private_log = pytest.fixture(_private_log, autouse=True, name="private_log")


@pytest.fixture(scope="session")
def shared_data():
    """Other people's data files, which are not part of the project."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the third-party data folder ../shared/data is not on this machine")
    return SHARED_DATA


@pytest.fixture(scope="session")
def clear_lake():
    with open_example("clear-lake") as project:
        return project.snapshot()


@pytest.fixture(scope="session")
def simulated():
    with open_example("simulated-lakes") as project:
        return project.snapshot()
