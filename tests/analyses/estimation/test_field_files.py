"""The Iowa field files, through the importer. Published figures are from Simonson and Weber (2020)."""

import numpy as np
import pandas as pd
import pytest

from carpdesk.analyses import catalogue
from carpdesk.lakes.observations import history
from carpdesk.project.units import DENSITY
from tests.field_sheets import IOWA_ACRES, imported, iowa_2019

CARP, BUFFALO = "common carp", "bigmouth buffalo"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("iowa")


@pytest.fixture(scope="module")
def iowa(folder, shared_data):
    return iowa_2019(folder, shared_data)


def test_one_run_gives_all_seven_lakes(iowa):
    report = catalogue.run("abundance", iowa)
    rows = {(row["lake"], row["species"]): row for row in report.table("estimates").rows}
    # No buffalo was caught in Blue Lake in 2019.
    assert set(rows) == {(lake, species) for lake in IOWA_ACRES for species in (CARP, BUFFALO)} - {
        ("Blue", BUFFALO)
    }
    assert all(row["n"] and row["biomass_kg"] and row["biomass_kg_ha"] for row in rows.values())
    for lake, published in (("Five Island", 1303), ("Storm", 158)):
        assert (rows[lake, BUFFALO]["n"], rows[lake, BUFFALO]["lower_bound"]) == (published, True)
    tags_alone = catalogue.run("abundance", iowa, {"recaptures": "tags"})
    by_tag = {(row["lake"], row["species"]): row["n"] for row in tags_alone.table("estimates").rows}
    # N by tag numbers was calculated independently. The file is a draft, so it is only near the published N.
    for lake, by_tags, lb_per_acre in (
        ("Blue", 31_666, (129, 352)),
        ("Silver", 12_100, (45, 138)),
        ("Storm", 15_952, (12, 36)),
    ):
        assert by_tag[lake, CARP] == pytest.approx(by_tags, abs=0.5)
        assert lb_per_acre[0] < rows[lake, CARP]["biomass_kg_ha"] / DENSITY.metric_per_us < lb_per_acre[1]
    (storm,) = (row for row in report.table("tags").rows if (row["lake"], row["species"]) == ("Storm", CARP))
    assert (storm["n_by_flag"], storm["lost_tags"]) == (pytest.approx(3086, abs=0.5), 22)


def test_recaptures_written_in_the_notes_count(iowa):
    report = catalogue.run("abundance", iowa.select(None, CARP))
    found = {row["lake"]: row["n"] for row in report.table("estimates").rows}
    # Calculated independently; 5% allows for how the doubtful notes are read.
    for lake, size in {"North Twin": 2818, "Five Island": 21_365, "Silver": 9811, "Blue": 20_548}.items():
        assert found[lake] == pytest.approx(size, rel=0.05)
    assert report.table("doubtful_notes").column("notes") == [
        "2019 Recap?",
        "2019 Recap?",
        "Jumped out 2019 recap",
    ]


def test_an_estimate_that_leans_on_the_notes_says_so_to_the_models(iowa):
    assert "rest on notes alone" in " ".join(
        history.observations(iowa.select("North Twin", BUFFALO)).warnings
    )


def test_its_limits_take_in_the_published_figure(iowa):
    """Simonson and Weber's 20,424 (14,644–26,203) rests on marking days that the file lacks."""
    (row,) = catalogue.run("abundance", iowa.select("North Twin", BUFFALO)).table("estimates").rows
    assert row["n_lower"] < row["n"] < 20_424 < row["n_upper"]
    (seen,) = history.observations(iowa.select("North Twin", BUFFALO)).biomass
    assert seen.sd / seen.value > (18_808 / row["n"] - 1) / 2


def test_estimates_reach_the_models_but_lower_bounds_do_not(iowa):
    (carp,) = history.observations(iowa.select("Storm", CARP)).biomass
    assert carp.source == "mark–recapture"
    buffalo = history.observations(iowa.select("Storm", BUFFALO))
    assert buffalo.biomass == ()
    assert "No marked fish was recaptured" in buffalo.warnings[0]


def test_cpue_agrees_with_a_count_from_the_raw_file(iowa, shared_data):
    raw = pd.read_csv(shared_data / "field" / "iowa_2019_fish_entry.csv", encoding="latin-1", dtype=str)
    raw = raw[(raw["Lake"] == "Blue") & raw["Gear"].str.startswith("Electro")]
    runs = raw.assign(carp=raw["Species"] == "COC").groupby(["Date", "Transect"])
    per_hour = runs["carp"].sum() / runs["On time (s)"].first().astype(float) * 3600
    rows = catalogue.run("cpue", iowa.select("Blue", CARP), {"gear": "electrofishing"}).table("cpue").rows
    assert (rows[0]["cpue"], rows[0]["samples"]) == (pytest.approx(per_hour.mean()), len(per_hour))


def test_center_lake_workbook(tmp_path, shared_data):
    workbook = shared_data / "field" / "center_lake_2017_mark_recapture.xlsx"
    data = imported(tmp_path / "center.carpdesk", [workbook]).select(None, CARP)
    report = catalogue.run("abundance", data)
    # The biologist's own tallies. They omit eight fish that the sheet lists, so their N = 8,675 is lower.
    assert report.table("occasions").column("recaptured") == [0, 5, 5, 1, 1, 0, 3, 5, 5, 1, 9, 15, 1]
    extra = np.subtract(
        report.table("occasions").column("caught"), [446, 74, 66, 22, 13, 40, 72, 68, 37, 11, 111, 80, 41]
    )
    assert list(extra) == [0, 0, 0, 1, 0, 1, 0, 1, 5, 0, 0, 0, 0]
    assert report.table("estimates").rows[0]["n"] == pytest.approx(8675, rel=0.02)


def test_tag_returns_join_their_species_and_add_no_recaptures(iowa, folder, shared_data):
    before = catalogue.run("abundance", iowa.select("Silver", CARP)).table("estimates").rows[0]
    returns = shared_data / "field" / "iowa_harvest_tag_recovery.csv"
    data = imported(folder / "iowa.carpdesk", [returns]).select("Silver", CARP)
    assert catalogue.run("abundance", data).table("estimates").rows[0]["recaptured"] == before["recaptured"]
    raw = pd.read_csv(returns, dtype=str)
    carp, buffalo = (set(iowa.select("Silver", name).rows("fish")["tag"]) for name in (CARP, BUFFALO))
    # One number was written down for a fish of each species, so its return belongs to neither.
    released = carp - buffalo
    expected = released & set(raw.loc[(raw["Lake"] == "Silver") & (raw["Year"] == "2019"), "TAG.NUMBER"])
    row = catalogue.run("exploitation", data, {"year": 2019}).table("exploitation").rows[0]
    assert row["tags_returned"] == len(expected) > 0
