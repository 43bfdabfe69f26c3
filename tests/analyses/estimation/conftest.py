import pytest

from tests.fsa import Fsa


@pytest.fixture
def fsa(shared_data):
    return Fsa(shared_data)
