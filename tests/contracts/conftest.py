import pytest

from tests.surveyed_lake import surveyed_lake


@pytest.fixture
def lake():
    with surveyed_lake() as made:
        yield made
