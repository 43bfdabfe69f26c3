"""Every warning is a finding that code can act on."""

import re

import pytest

from carpdesk.analyses import catalogue
from carpdesk.errors import UserError
from carpdesk.findings import Finding
from carpdesk.project.schema import TABLES
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.settings import specs

WINDOW_ACTIONS = {"import", "choose-lake", "choose-species", "run", "export"}
FEW_DRAWS = {"runs": 256, "replicates": 20}


def assert_leads_somewhere(step, report):
    settings = set(specs(catalogue.find(step.analysis or report.analysis).settings_type))
    assert step.label and (step.analysis or step.table or step.settings or step.action), step
    assert not step.table or step.table in TABLES, step
    assert set(step.settings) <= settings, step
    actions = {f"table:{table.name}" for table in report.tables} | {f"setting:{name}" for name in settings}
    assert not step.action or step.action in actions | WINDOW_ACTIONS, step


@pytest.mark.parametrize("name", catalogue.all_analyses())
@pytest.mark.parametrize(
    ("example", "lake"), [("clear_lake", None), ("simulated", None), ("simulated", "Nowhere Lake")]
)
def test_every_warning_has_a_kind_and_steps_that_lead_somewhere(request, example, lake, name):
    data = request.getfixturevalue(example).select(lake, "common carp")
    known = specs(catalogue.find(name).settings_type)
    values = {key: value for key, value in FEW_DRAWS.items() if key in known}
    try:
        report = catalogue.run(name, data, values)
    except UserError:
        # Such as an analysis of one lake that is given six: with no report, there is no warning.
        return
    for warning in report.warnings:
        assert isinstance(warning, Finding)
        assert re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", warning.kind), warning
        assert warning.about is None or warning.about.table in TABLES
        for step in warning.steps:
            assert_leads_somewhere(step, report)


@pytest.mark.parametrize("value", ["many", "1.5", "-3"])
def test_a_bad_value_names_its_setting(value):
    with pytest.raises(UserError) as raised:
        from_values(catalogue.find("hindcast").settings_type, {"seed": value})
    assert raised.value.settings == ("seed",)
