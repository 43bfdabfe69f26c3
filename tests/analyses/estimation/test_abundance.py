import math

import pytest

from carpdesk.analyses import catalogue
from carpdesk.errors import MissingData, UserError
from tests.field_sheets import LAKES, STOCK, fish, tagged, tallies, words
from tests.helpers import snapshot_with

MAY, JUNE, JULY = "2020-05-01", "2020-06-01", "2020-07-01"


def run(settings=None, **tables):
    return catalogue.run("abundance", snapshot_with(**{"lakes": LAKES} | tables), settings)


def estimate(report):
    (row,) = report.table("estimates").rows
    return row


def counts(report):
    """Caught, recaptured and at large, for each occasion."""
    return [(row["caught"], row["recaptured"], row["at_large"]) for row in report.table("occasions").rows]


def test_clear_lake(clear_lake):
    # Chapman's and Petersen's formulas by hand, on the counts of Colvin et al. (2012).
    table = catalogue.run("abundance", clear_lake).table("estimates")
    assert table.column("year") == [2007, 2008, 2009, 2010]
    assert set(table.column("method")) == {"chapman"}
    assert table.column("n") == pytest.approx([35_621.0, 56_008.8, 35_866.0, 40_249.2], abs=0.05)
    assert table.rows[0]["biomass_kg_ha"] == pytest.approx(35_621.0 * 3.8 / 1464, rel=1e-5)
    assert table.rows[0]["date"] == "2007-05-10"
    report = catalogue.run("abundance", clear_lake, {"method": "petersen", "year": 2008})
    assert estimate(report)["n"] == pytest.approx(56_586.7, abs=0.05)
    assert "taken as exact" in words(report)


def test_aic_weights_are_shared_only_among_models_of_the_same_data(clear_lake):
    rows = {
        row["method"]: row
        for row in catalogue.run("abundance", clear_lake, {"year": 2007}).table("methods").rows
    }
    assert rows["binomial"]["aic_weight"] + rows["hypergeometric"]["aic_weight"] == pytest.approx(1)
    assert rows["mt"]["aic_weight"] + rows["m0"]["aic_weight"] == pytest.approx(1)
    assert rows["chapman"]["aic"] is None


def test_the_doubt_about_mean_weight_enters_the_sd():
    marks = tallies()
    marks[0] |= {"sd_weight_kg": 1.0, "weighed": 25}
    size, variance = 101 * 101 / 21 - 1, 101 * 101 * 80 * 80 / (21**2 * 22)
    expected = math.sqrt(4 * variance + size**2 / 25 - variance / 25) / 10
    assert estimate(run(marks=marks))["sd_kg_ha"] == pytest.approx(expected)


def test_tallies_with_only_a_year_keep_their_order():
    marks = [
        STOCK | {"date": "2017", "caught": c, "recaptured": r} for c, r in ((100, None), (50, 10), (40, 12))
    ]
    row = estimate(run(marks=marks))
    assert (row["n"], row["date"]) == (pytest.approx((50 * 100 + 40 * 140) / 23), "2017")


def test_one_group_with_bad_counts_does_not_stop_the_rest():
    report = run(marks=tallies(2019, recaptured=120) + tallies(2020))
    bad, good = report.table("estimates").rows
    assert bad["n"] is None
    assert "1 June 2019 cannot be right: 120 were recaptured but only 100 were caught" in bad["note"]
    assert good["n"] == pytest.approx(101 * 101 / 21 - 1)
    assert report.warnings[0].startswith("2019: ")
    with pytest.raises(UserError, match="only 100 were caught"):
        run(marks=tallies(recaptured=120))


@pytest.mark.parametrize("method", ["auto", "petersen", "mt", "binomial"])
def test_no_recaptures_give_a_lower_bound(method):
    report = run({"method": method}, marks=tallies(recaptured=0))
    row = estimate(report)
    assert (row["n"], row["n_upper"], row["lower_bound"]) == (101 * 101 - 1, None, True)
    assert "lower bound" in report.summary


def test_what_is_missing_is_named():
    assert "Only 3 recaptures" in words(run(marks=tallies(recaptured=3)))
    no_area = run(marks=tallies(), lakes=[])
    assert "Blue has no area" in words(no_area)
    assert (estimate(no_area)["biomass_kg_ha"], estimate(no_area)["biomass_kg"]) == (
        None,
        pytest.approx(969.52, abs=0.01),
    )
    assert "No fish were weighed" in words(run(marks=tallies(mean_weight_kg=None)))
    with pytest.raises(MissingData, match="no tallies or marked fish"):
        run(fish=[fish(length_mm=400)])
    with pytest.raises(UserError, match=r"for 1999\. Choose one of: 2020"):
        run({"year": 1999}, marks=tallies())
    with pytest.raises(UserError, match="exactly two occasions"):
        run({"method": "chapman"}, marks=[*tallies(), STOCK | {"date": JULY, "caught": 5, "recaptured": 0}])


def test_tag_histories_match_fsa(fsa):
    days = {"first": MAY, "second": JUNE, "third": JULY, "fourth": "2020-08-01"}
    rows = [fish(days[row.sample], tag=str(row.id)) for row in fsa.table("PikeNYPartial2.csv").itertuples()]
    expected, report = fsa.case("PikeNYPartial2/Schnabel-Chapman")["result"], run(fish=rows)
    assert report.table("occasions").column("at_large") == expected["M"]
    assert estimate(report)["n"] == pytest.approx(expected["N"])
    # The days are 0, 31, 61 and 92 after 1 May, with catches of 27, 18, 14 and 9: a mean of 32.9.
    assert estimate(report)["date"] == "2020-06-02"


def test_a_tag_of_an_earlier_year_is_a_new_mark():
    rows = tagged("2019-05-01", range(10)) + tagged(MAY, range(20, 30))
    rows += tagged(JUNE, [0, 1, 20], recap=1) + tagged(JULY, [0, 21], recap=1)
    report = run({"year": 2020}, fish=rows)
    assert counts(report) == [(10, 0, 0), (3, 1, 10), (2, 2, 12)]
    assert "The Recap flag marks 5 fish, against 3" in words(report)
    trusting = run({"year": 2020, "recaptures": "flag"}, fish=rows)
    assert counts(trusting) == [(10, 0, 0), (3, 3, 10), (2, 2, 10)]
    assert report.table("tags").rows[0]["n_by_flag"] == estimate(trusting)["n"]
    assert "the estimate is too low" in words(trusting)


def test_a_lost_tag_is_new_unless_known_to_be_of_this_year():
    rows = tagged(MAY, range(10)) + tagged(JUNE, [0, 50])
    lost = tagged(JUNE, [60, 61], recap=1, tag_lost=1)
    report = run(fish=rows + lost)
    assert counts(report)[1] == (4, 1, 10)
    assert report.table("tags").rows[0]["n_if_lost"] == pytest.approx(11 * 5 / 4 - 1)
    assert "2 fish had lost a tag" in words(report)
    assert counts(run({"lost_tags": "recaptured"}, fish=rows + lost))[1] == (4, 3, 10)
    assert counts(run(fish=rows + tagged(JUNE, [60], recap_same_year=1, tag_lost=1)))[1] == (3, 2, 10)


def test_two_tags_are_one_fish_and_the_same_day_is_no_recapture():
    rows = [
        fish(MAY, tag="A1", second_tag="B1"),
        *tagged(MAY, [2, 2, "N/A"]),
        *tagged(JUNE, [" b1", "N/A", 9]),
    ]
    assert counts(run(fish=rows)) == [(4, 0, 0), (3, 1, 2)]


def test_a_recapture_of_another_length_is_queried():
    rows = (
        tagged(MAY, range(10), length_mm=500)
        + tagged(JUNE, [1], length_mm=520)
        + tagged(JUNE, [2], length_mm=700)
    )
    assert "1 recapture whose length changed by over a quarter within the year (2)" in words(run(fish=rows))


def test_clips_and_rows_of_several_fish():
    rows = [
        fish(MAY, count=200, clip="dorsal"),
        fish(JUNE, count=50, recap=10, clip="dorsal"),
        fish(JULY, count=30, recap=9),
    ]
    report = run(fish=rows)
    assert counts(report) == [(200, 0, 0), (50, 10, 200), (30, 9, 240)]
    assert "flag was taken to mean marked this year" in words(report)
    rows[1]["clip"] = ""
    assert counts(run({"all_marked": False}, fish=rows))[2] == (30, 9, 200)


def test_killed_fish_are_caught_but_not_marked():
    rows = [*tagged(MAY, range(10)), fish(MAY, count=5, removed=1)]
    rows += tagged(JUNE, [0], removed=1) + tagged(JUNE, [30]) + tagged(JULY, [1, 40])
    assert counts(run(fish=rows)) == [(15, 0, 0), (2, 1, 10), (2, 1, 10)]


@pytest.mark.parametrize("cells", [{"removed_by": "commercial"}, {"species": ""}, {}])
def test_tag_returns_lower_the_marks_and_are_no_sample(cells):
    returns = tagged(JUNE, [0, 1, 2, 999], removed=1, **cells)
    assert counts(run(fish=tagged(MAY, range(10)) + returns + tagged(JULY, [3, 40]))) == [
        (10, 0, 0),
        (2, 1, 7),
    ]


def test_a_haul_examined_in_full_is_a_sample():
    haul = [*tagged(JUNE, [0, 1]), fish(JUNE, count=48)]
    rows = tagged(MAY, range(10)) + [row | {"removed": 1, "removed_by": "commercial"} for row in haul]
    assert counts(run(fish=rows)) == [(10, 0, 0), (50, 2, 10)]


def test_biomass_by_length_bins():
    # Weights lie on W = 10⁻⁸·L³, so the line gives the unweighed 600-mm fish 2.16 kg.
    rows = [
        fish(MAY, tag="1", length_mm=400, weight_kg=0.64),
        fish(MAY, tag="2", length_mm=440, weight_kg=0.85184),
        fish(MAY, tag="3", length_mm=449),
        fish(MAY, tag="4", length_mm=500, weight_kg=1.25),
        fish(JUNE, tag="1"),
        fish(JUNE, count=2, length_mm=600),
    ]
    row = estimate(run(fish=rows))
    mean_kg = (3 * (0.64 + 0.85184) / 2 + 1.25 + 2 * 2.16) / 6
    assert (row["n"], row["biomass_kg_ha"]) == pytest.approx((9, 9 * mean_kg / 10))
    assert row["upper_kg_ha"] == pytest.approx(row["n_upper"] * mean_kg / 10)
    by_mean = estimate(run({"biomass": "mean-weight"}, fish=rows))
    assert by_mean["mean_weight_kg"] == pytest.approx((0.64 + 0.85184 + 1.25) / 3)
    assert counts(run({"min_length": 420}, fish=rows)) == [(3, 0, 0), (3, 0, 3)]


def test_grams_taken_for_kilograms_give_no_biomass():
    report = run(fish=tagged(MAY, range(10), length_mm=500, weight_kg=1800) + tagged(JUNE, range(5, 15)))
    assert estimate(report)["biomass_kg_ha"] is None
    assert "wrong unit" in words(report)


def test_removals_match_fsa(fsa):
    days = list(fsa.table("SMBassLS.csv").itertuples())
    marks = [STOCK | {"date": f"2020-06-{d.day + 1:02}", "caught": d.catch, "effort": d.effort} for d in days]
    row = estimate(run({"method": "leslie"}, marks=marks))
    assert (row["method"], row["date"]) == ("leslie", "2020-06-01")
    assert row["n"] == pytest.approx(fsa.case("SMBassLS/Leslie")["result"]["N0"]["estimate"])
    from_fish = run(
        {"method": "delury", "ricker": True},
        fish=[fish(day["date"], count=day["caught"], removed=1) for day in marks],
        samples=[{"lake": "Blue", "date": day["date"], "effort": day["effort"]} for day in marks],
    )
    assert estimate(from_fish)["n"] == pytest.approx(
        fsa.case("SMBassLS/DeLury-RickerMod")["result"]["N0"]["estimate"]
    )
