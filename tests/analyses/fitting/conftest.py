import pytest

from tests.iowa_surveys import make_project


@pytest.fixture(scope="session")
def iowa(tmp_path_factory, shared_data):
    return make_project(tmp_path_factory.mktemp("iowa") / "iowa.carpdesk", shared_data)
