import pytest

from carpdesk.project.store import Project
from carpdesk.project.units import DENSITY
from tests import iowa_surveys
from tests.surveyed_lake import CARP, surveyed_lake


@pytest.fixture
def lake():
    with surveyed_lake() as made:
        yield made


@pytest.fixture(scope="session")
def iowa(tmp_path_factory, shared_data):
    """With the estimates that cases C and E state, in place of the study's."""
    path = tmp_path_factory.mktemp("iowa") / "iowa.carpdesk"
    study = iowa_surveys.make_project(path, shared_data)
    stated = (
        ("Five Island Lake", 2018, 187, 0.3),
        ("Center Lake", 2017, 221, 0.14),
        ("Center Lake", 2018, 183, 0.28),
    )
    with Project.open(path) as project:
        with project.edit(None) as edit:
            edit.delete("biomass", list(study.table("biomass").index))
            for lake, year, lb_acre, cv in stated:
                kg_ha = lb_acre * DENSITY.metric_per_us
                edit.add(
                    "biomass",
                    CARP
                    | {"lake": lake, "date": f"{year}-07-01", "biomass_kg_ha": kg_ha, "sd_kg_ha": cv * kg_ha},
                )
        return project.snapshot()
