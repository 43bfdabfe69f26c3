"""A lake with one survey, on which contracts can be signed."""

from contextlib import contextmanager

from carpdesk.contracts import store
from carpdesk.contracts.terms import Terms
from carpdesk.lakes.plans.either import settings_of
from carpdesk.reports.setting_parser import from_values
from tests.helpers import project_with

CARP = {"lake": "Blue", "species": "common carp"}
BUFFALO = CARP | {"species": "bigmouth buffalo"}
SURVEY = {"date": "2025-07-01", "biomass_kg_ha": 200, "sd_kg_ha": 40}


class SurveyedLake:
    """100 ha, with one survey each of carp and buffalo: 200 kg/ha (SD 40) on 1 July 2025."""

    def __init__(self, project):
        self.project = project

    def data(self, species="common carp"):
        return self.project.snapshot().select("Blue", species)

    def add(self, table, **row):
        with self.project.edit("Add") as edit:
            edit.add(table, CARP | row)

    def sign(self, settings=None, units="metric", also=(), **terms):
        """Saves a contract. It is one of hauls if ``terms`` say so."""
        chosen = from_values(settings_of(terms.get("form")), {"first_year": 2026} | (settings or {}))
        drawn = store.draw_up(
            self.data(), chosen, from_values(Terms, terms), units, also=also, resilience="low"
        )
        return store.save_contract(self.project, drawn)


@contextmanager
def surveyed_lake():
    with project_with(
        lakes=[{"lake": "Blue", "area_ha": 100}], biomass=[CARP | SURVEY, BUFFALO | SURVEY]
    ) as project:
        yield SurveyedLake(project)
