"""Real agency files. Expected figures are from the README beside them, unless a comment says otherwise."""

from collections import Counter

import pytest

from carpdesk.analyses import catalogue
from tests.importing.support import ACRE, LB, imported

CARP, BUFFALO, DRUM = "common carp", "bigmouth buffalo", "freshwater drum"


@pytest.fixture(scope="module")
def field(shared_data):
    return shared_data / "field"


def pounds(rows):
    totals = Counter()
    for name, kg in rows:
        totals[name] += (kg or 0) / LB
    return {name: round(total) for name, total in totals.items()}


def test_commercial_catch_records(field):
    done = imported(field / "iowa_commercial_catch_records.xlsx")
    rows = done.rows("harvest", "lake", "species", "date", "weight_kg")
    assert len(rows) == 4674
    assert pounds((row[1], row[3]) for row in rows) == {CARP: 11_824_427, BUFFALO: 8_550_113, DRUM: 1_337_154}
    undated = [("", kg) for _, _, date, kg in rows if not date]
    assert (len(undated), pounds(undated)) == (465, {"": 2_183_250})
    assert pounds((row[:2], row[3]) for row in rows)["Center Lake", CARP] == 220_584
    lakes = Counter(row[0] for row in rows)
    assert lakes[""] == 9
    assert [lake for lake in lakes if "elk" in lake.lower()] == ["Elk Lake"]
    assert len([lake for lake in lakes if "Silver" in lake]) == 2
    assert list(done.remarks) == ["H1591"]
    assert len(done.plan.passed_over) == 4
    assert "= 0 imported + 4,674 already" in imported(field / done.plan.source.name, done.project).text


def test_species_in_columns_asks_for_the_unit(field):
    path = field / "iowa_harvest_species_in_columns.csv"
    assert imported(path).asked == ["units"]
    done = imported(path, units={"weight_kg": "lb"})
    assert pounds(done.rows("harvest", "species", "weight_kg")) == {
        CARP: 11_035_780,
        BUFFALO: 7_098_954,
        DRUM: 1_233_772,
    }
    # The 27 rows with only a year or month, and "Apr-00"; three species to a row.
    dates = done.rows("harvest", "date")
    assert (sum(len(date) < 10 for date in dates), dates.count("2000-04"), dates.count("")) == (28 * 3, 3, 0)


def test_fish_entry_and_then_tag_recoveries(field):
    done = imported(field / "iowa_2019_fish_entry.csv")
    # Besides the 40 "dummy" rows, row 119 has a run's effort and no species, length or tag.
    assert (done.plan.rows_read, len(done.rows("fish")), done.plan.left_out) == (14_029, 14_029 - 41, [])
    assert {date[:4] for date in done.rows("fish", "date")} == {"2019"}
    assert set(done.rows("fish", "lake")) == {
        "Blue",
        "Center",
        "5 Island",
        "N Twin",
        "S Twin",
        "Silver",
        "Storm",
    }
    assert set(done.rows("fish", "gear")) == {"Electrofishing", "Fyke", "Seine", "Electroschocking"}
    assert ("gear", "Electroschocking", ("Electrofishing",)) in done.plan.proposals
    assert {("15104", "22821"), ("28350", "21387")} < set(done.rows("fish", "tag", "second_tag"))
    assert set(done.rows("fish", "recap_same_year")) == {None}
    # Row 29 of the file: no fish in 889 s.
    assert ("Center", "2019-04-27", "5", pytest.approx(889 / 3600), "h") in done.rows(
        "samples", "lake", "date", "run", "effort", "effort_unit"
    )
    fish = done.rows("fish", "lake", "tag", "species")
    tagged = {row[:2] for row in fish if row[2] == CARP} - {row[:2] for row in fish if row[2] != CARP}

    returns = imported(field / "iowa_harvest_tag_recovery.csv", done.project)
    rows = returns.rows("fish", "lake", "tag", "species", "removed_by")[14_029 - 41 :]
    assert len(rows) == 1349
    assert {row[2] for row in rows if row[:2] in tagged} == {CARP}
    # Counted from the file's Notes column.
    assert Counter(by for *_, by in rows) == {"commercial": 1337, "angler": 3, "other": 2, "": 7}


def test_center_lake_fish_and_the_biologists_own_tallies(field):
    path = field / "center_lake_2017_mark_recapture.xlsx"
    done = imported(path)
    rows = done.rows("fish", "species", "count", "recap_same_year", "length_mm")
    carp = [row for row in rows if row[0] == CARP]
    assert (len(rows), len(carp), done.rows("marks")) == (1837, 753, [])
    # The workbook's own pivot table: 1,081 carp, 51 of them recaptures.
    assert (sum(row[1] or 0 for row in carp), sum(row[2] for row in carp)) == (1081, 51)
    assert rows[1434][3] == pytest.approx(21.2 * 25.4), "a length given only in inches"

    tallies = imported(path, sheets=("CAP_PE_2017",))
    assert tallies.rows("marks", "caught") == [446, 74, 66, 22, 13, 40, 72, 68, 37, 11, 111, 80, 41]
    report = catalogue.run("abundance", tallies.project.snapshot(), {})
    assert "8,6" in report.summary
    # The sheet's own Rt column; under it stand its sums and estimates, which are not whole numbers.
    assert imported(path, sheets=("BIB_PE_2017",)).rows("marks", "recaptured")[:5] == [None, 1, 3, 0, 21]


def test_cryptic_biomass_headings_are_mapped_by_hand(field):
    path = field / "iowa_biomass_2017_2019.csv"
    assert imported(path).asked == ["table"]
    columns = {"C.BMDensity": "biomass_kg_ha", "C.L.BMDensity": "lower_kg_ha", "C.U.BMDensity": "upper_kg_ha"}
    done = imported(path, columns=columns, units={"biomass_kg_ha": "lb/acre"}, species="carp")
    rows = done.rows("biomass", "date", "biomass_kg_ha", "lower_kg_ha")
    assert len(rows) == 18
    assert rows[0] == ("2017", pytest.approx(490.1406078 * LB / ACRE), pytest.approx(257.7639264 * LB / ACRE))
    columns = {name.replace("C.", "B."): column for name, column in columns.items()}
    buffalo = imported(path, done.project, columns=columns, units={"biomass_kg_ha": "lb/acre"}, species="BIB")
    assert min(buffalo.rows("biomass", "lower_kg_ha")) < 0
    assert set(buffalo.left_out.values()) == {"no biomass"}


def test_one_sheet_fills_biomass_cpue_and_areas(field):
    done = imported(field / "iowa_carp_cpue_vs_biomass.xlsx")
    assert done.rows("biomass", "species") == [CARP] * 18
    assert len(done.rows("index")) == 14, "2017 had no standard runs"
    acres = {lake: round(ha / ACRE) for lake, ha in done.rows("lakes", "lake", "area_ha")}
    assert (len(acres), acres["Five Island"], acres["Storm"]) == (7, 973, 3097)


def test_blank_survey_template(field):
    done = imported(field / "iowa_dnr_survey_template.xlsx")
    assert "recognised (Fish), but there are no rows" in done.text
    assert {"effort", "tag", "recap_same_year", "length_mm"} < {
        use.role for use in done.plan.parts[0].uses["fish"]
    }


def test_textbook_files(shared_data):
    """Expected values are the files' first rows."""
    stock = {"lake": "L", "species": "carp"}
    erie = imported(shared_data / "reference" / "CarpLakeErie.csv", lake="Erie")
    assert erie.rows("fish", "date", "length_mm", "weight_kg")[0] == ("2013-06-19", 610, 3.768)
    sunfish = imported(shared_data / "reference" / "SunfishIN.csv", year=1950, **stock)
    assert sunfish.rows("marks", "caught", "recaptured", "newly_marked")[0] == (10, 0, 10)
    hake = imported(shared_data / "series" / "hake_namibia.csv", units={"weight_kg": "tonne"}, **stock)
    assert (hake.rows("harvest", "weight_kg")[0], hake.rows("index", "value")[0]) == (93_510, 1.78)


@pytest.mark.parametrize("name", ["iowa_commercial_catch_records.xlsx", "iowa_2019_fish_entry.csv"])
def test_at_most_three_assumptions_and_none_the_second_time(field, name):
    first = imported(field / name)
    assert len(first.assumed) <= 3
    assert imported(field / name, **vars(first.plan.reading)).assumed == []
