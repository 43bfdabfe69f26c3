"""What must stop a contract from being ready to sign, on every basis."""

import copy
import datetime
import pickle
from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from carpdesk.analyses import catalogue
from carpdesk.findings import About, Finding, Weight
from carpdesk.importing.checking.values import check
from carpdesk.importing.choices import Findings
from carpdesk.importing.reading.tables import Records
from carpdesk.lakes.forecast import evidence
from carpdesk.lakes.plans.verdict import barring
from carpdesk.lakes.records.doubts import CHECKED_TABLES, find_doubts
from carpdesk.lakes.remembered import Remembered
from carpdesk.models.stock_model import _posterior
from tests.helpers import snapshot_with

YEAR = datetime.date.today().year
CARP = {"lake": "Blue", "species": "common carp"}
SURVEY = {"date": f"{YEAR - 1}-07-01", "biomass_kg_ha": 200, "sd_kg_ha": 20}
BASES = ("forecast", "estimate")


def lake(biomass=(SURVEY,), **tables):
    rows = {name: [CARP | row for row in rows] for name, rows in {"biomass": biomass, **tables}.items()}
    if "samples" in rows:
        rows["samples"] = [{k: v for k, v in row.items() if k != "species"} for row in rows["samples"]]
    return snapshot_with(lakes=[{"lake": "Blue", "area_ha": 100}], **rows).select("Blue", "common carp")


def quota(data, basis="forecast", **values):
    return catalogue.run(
        "quota", data, {"basis": basis, "first_year": YEAR, "runs": 400, "years": 5} | values
    )


def bars(report):
    return {finding.kind for finding in report.findings if finding.bars_signing}


@pytest.mark.parametrize("basis", BASES)
def test_a_sound_lake_is_ready(basis):
    assert quota(lake(), basis).verdict.title == "Ready to sign"


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize(
    ("tables", "kind"),
    [
        ({"biomass": [SURVEY | {"biomass_kg_ha": 5000, "sd_kg_ha": 500}]}, "implausible-biomass"),
        ({"biomass": [SURVEY | {"biomass_kg_ha": 25_000, "sd_kg_ha": 2500}]}, "implausible-biomass"),
        ({"biomass": [SURVEY, SURVEY | {"date": "2091-07-01"}]}, "future-date"),
        ({"harvest": [{"date": "2091-04-01", "weight_kg": 900}]}, "future-date"),
        (
            {"biomass": [SURVEY | {"biomass_kg_ha": kg, "sd_kg_ha": kg / 20} for kg in (100, 300)]},
            "estimates-disagree",
        ),
        ({"harvest": [{"date": "", "weight_kg": 100_000}]}, "no-date"),
    ],
)
def test_records_that_cannot_be_right_bar_signing(basis, tables, kind):
    data = lake(**tables)
    report = quota(data, basis)
    assert kind in bars(report)
    assert report.verdict.status == catalogue.run("lake", data).verdict.status == "conflict"
    assert "ready" not in report.verdict.title.lower()


@pytest.mark.parametrize(
    "tables",
    [
        {"harvest": [{"date": "", "weight_kg": 900}]},
        {"biomass": [SURVEY, SURVEY | {"biomass_kg_ha": 240}]},
        {
            "biomass": [SURVEY, {"date": f"{YEAR - 1}-07-20", "biomass_kg_ha": 110, "sd_kg_ha": 10}],
            "harvest": [{"date": f"{YEAR - 1}-07-10", "weight_kg": 8000}],
        },
    ],
    ids=["a small undated haul", "estimates that agree", "a haul between two estimates"],
)
def test_their_harmless_twins_do_not(tables):
    assert not bars(quota(lake(**tables)))


@pytest.mark.parametrize(
    "values", [{"goal_kg": 30_000}, {"basis": "estimate", "minimum_kg": 30_000}, {"years": 1, "target": 60}]
)
def test_a_weight_above_the_whole_stock_bars_signing(values):
    report = quota(lake(), **values)
    row = report.table("summary").rows[0]
    assert row["quota_kg_ha"] > row["start_kg_ha"]
    assert bars(report) == {"above-the-stock"} and report.verdict.status != "ready"


def test_a_typed_biomass_beyond_belief_bars_signing():
    assert quota(lake(), "given", b0=5000).verdict.status != "ready"


def test_a_sampler_that_stops_short_bars_signing(monkeypatch):
    monkeypatch.setattr(evidence, "_kept", Remembered(1))
    monkeypatch.setattr(_posterior, "_MOST_BATCHES", 1)
    monkeypatch.setattr(_posterior, "_PARTICLES_IN_A_BATCH", 600)
    report = quota(lake())
    assert bars(report) == {"imprecise"} and report.verdict.status != "ready"


def test_any_finding_that_bars_signing_sets_the_verdict():
    new = Finding("ice", "The ice is thin.", "Wait.", weight=Weight.BARS_SIGNING, heading="Not yet")
    verdict = barring([Finding("other", "Mind the gap."), new])
    assert (verdict.status, verdict.title, verdict.text) == ("conflict", "Not yet", "The ice is thin.")


def test_a_finding_is_still_a_string():
    finding = Finding("k", "One.", "Two.", advice="Three.", about=About("harvest", (4,)))
    assert (finding, finding.title(), finding.on_paper) == ("One. Two. Three.",) * 2 + ("One. Two.",)
    for twin in (copy.deepcopy(finding), pickle.loads(pickle.dumps(finding))):
        assert (twin, vars(twin)) == (finding, vars(finding))
    assert replace(quota(lake()), warnings=["Plain."]).findings[0].weight == Weight.CAUTION


def _rows(**columns):
    dates = st.sampled_from([f"{YEAR - 3}-05-01", f"{YEAR - 2}", "", "2091-05-01"])
    cells = {name: st.sampled_from(values) for name, values in columns.items()}
    return st.lists(st.fixed_dictionaries({"date": dates, **cells}), max_size=2)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.fixed_dictionaries(
        {
            "harvest": _rows(weight_kg=[None, 500, 3e6]),
            "biomass": _rows(biomass_kg_ha=[None, 0, 180, 9000], lower_kg_ha=[None, 100, 400]),
            "index": _rows(series=["nets"], value=[None, 5], cv=[None, 0.002, 0.3, 25]),
            "marks": _rows(caught=[None, 50], recaptured=[5, 70], mean_weight_kg=[3, 80]),
            "fish": _rows(length_mm=[20, 600, 4000], weight_kg=[3, 150], age=[None, 200]),
            "samples": _rows(effort=[0, 1, 900], effort_unit=["h"]),
        }
    )
)
@example({"biomass": []})
def test_whatever_is_doubted_about_a_record_the_quota_says_too(tables):
    data = lake(**tables | {"biomass": [SURVEY, *tables["biomass"]]})
    said = [finding.about for finding in quota(data, "estimate", runs=200).findings if finding.about]
    for table in CHECKED_TABLES:
        rows = data.table(table)
        named = {row for about in said if about.table == table for row in about.ids}
        assert {row for doubt in find_doubts(table, rows) for row in doubt.ids} <= named
        if table in tables and len(rows):
            cells = rows.astype(object).where(rows.notna(), None).to_dict("list")
            on_import = Findings()
            check(Records(table, cells, list(range(len(rows)))), str, on_import)
            assert named or not on_import.warnings


@pytest.mark.parametrize(
    ("analysis", "values"), [("quota", {"basis": basis}) for basis in BASES] + [("haul-quota", {})]
)
def test_a_conflict_does_not_hide_that_the_survey_is_old(analysis, values):
    old, values = SURVEY | {"date": f"{YEAR - 6}-07-01"}, values | {"first_year": YEAR, "runs": 400}
    alone = catalogue.run(analysis, lake([old]), values)
    assert alone.verdict.status == "survey"
    assert "old-survey" not in {finding.kind for finding in alone.findings}
    both = catalogue.run(analysis, lake([old], harvest=[{"date": "2091-04-01", "weight_kg": 900}]), values)
    assert both.verdict.status == "conflict"
    assert next(finding.kind for finding in both.findings if not finding.bars_signing) == "old-survey"
