"""Studies with hauls in them, across the new year, on one row, or with recaptures in the notes."""

import numpy as np
import pytest

from carpdesk.analyses import catalogue
from carpdesk.errors import UserError
from carpdesk.lakes.forecast.evidence import read_evidence
from carpdesk.lakes.forecast.options import ModelSettings
from carpdesk.lakes.observations import history
from carpdesk.lakes.records.notes import read_note
from carpdesk.lakes.stock import StockSettings, find_stock
from tests.field_sheets import STOCK, fish, tagged, words
from tests.hauled_studies import DESIGNS, studies
from tests.helpers import snapshot_with

LAKES = [{"lake": "Blue", "area_ha": 100}]
CHAPMAN = 1501 * 1001 / 101 - 1


def tally(date, caught, recaptured=None, **cells):
    return STOCK | {"date": date, "caught": caught, "recaptured": recaptured, "mean_weight_kg": 2} | cells


def haul(date, weight_kg=10_000, **cells):
    return STOCK | {"date": date, "weight_kg": weight_kg} | cells


def project(**tables):
    return snapshot_with(lakes=LAKES, **tables)


def run(settings=None, **tables):
    return catalogue.run("abundance", project(**tables), settings)


def found(report):
    return [(row["year"], row["date"], row["n"]) for row in report.table("estimates").rows]


MAY, OCTOBER = tally("2020-05-01", 1500), tally("2020-10-01", 1000, 100)
FISH = [*tagged("2020-05-01", range(1500), weight_kg=2), *tagged("2020-10-01", range(1400, 2400))]


def returned(count, date="2020-06-01"):
    return tagged(date, range(count), removed=1, removed_by="commercial")


@pytest.mark.parametrize(
    "tables",
    [
        {"marks": [MAY, OCTOBER]},
        {"marks": [MAY | {"removed": 500}, OCTOBER]},
        {"marks": [MAY, tally("2020-06-01", 0, removed=500), OCTOBER]},
        {"marks": [MAY, tally("2020-06-01", None, removed=500), OCTOBER]},
        {"fish": FISH + returned(500)},
        {"fish": FISH + returned(120)},
        {"fish": FISH + returned(500, "2020-08")},
    ],
)
def test_a_haul_is_deducted_once_however_its_tags_are_recorded(tables):
    # 15,000 fish of 2 kg in 100 ha, a third of them taken on 1 June: 300 kg/ha before, and 200 after.
    data = project(harvest=[haul("2020-06-01")], **tables)
    (estimate,) = history.observations(data).biomass
    assert (estimate.date, estimate.value) == ("2020-05-01", pytest.approx(CHAPMAN * 2 / 100))
    settings = {"basis": "estimate", "r": 1e-9, "confidence": "none", "target": 50}
    start = catalogue.run("quota", data, settings).table("summary").rows[0]["start_kg_ha"]
    assert start == pytest.approx(200, rel=0.015)


@pytest.mark.parametrize("recapture_day", ["2020-05-01", "2020-10-01"])
def test_returns_listed_on_the_day_of_marking_change_neither_the_estimate_nor_its_limits(recapture_day):
    """A sheet with marked, caught, recaptured and removed on one row is imported as two rows of one date."""

    def estimate(removed):
        marks = [MAY | {"removed": removed}, OCTOBER | {"date": recapture_day}]
        (seen,) = history.observations(project(marks=marks, harvest=[haul("2020-06-01")])).biomass
        return seen.value, seen.lower, seen.upper

    assert estimate(500) == pytest.approx(estimate(0))
    assert estimate(500)[0] == pytest.approx(CHAPMAN * 2 / 100)


def test_two_rows_of_one_date_ask_whether_an_earlier_haul_fell_inside_the_study():
    report = run(marks=[MAY | {"date": "2020-10-01"}, OCTOBER], harvest=[haul("2020-06-01")])
    assert "is taken as the day of marking" in words(report)


@pytest.mark.parametrize("period", ["2020", "2020-07"])
@pytest.mark.parametrize("order", [None, "before", "after"])
def test_a_haul_with_no_day_is_deducted_once_from_a_study_of_several_days(period, order):
    # The expected counts for 20,000 fish of 2 kg, half of them taken in summer, which leaves 200 kg/ha.
    days = {"05-01": 0, "05-10": 50, "09-01": 98, "09-10": 188}
    data = project(
        marks=[tally(f"2020-{day}", 1000, again) for day, again in days.items()],
        harvest=[haul(period, 20_000)],
    )
    stock = find_stock(data, StockSettings(basis="estimate", r=1e-9, harvest_order=order))
    assert stock.b0 == pytest.approx(200, rel=0.02)
    assert "depends on its day" in stock.conflicts[0]
    record = read_evidence(data, ModelSettings(harvest_order=order)).record()
    assert record.values[0] - record.catches[record.haul_times > record.times[0]].sum() == pytest.approx(
        200, rel=0.02
    )


def test_returns_with_no_haul_on_record_give_the_stock_after_them():
    report = run(fish=FISH + returned(500))
    assert found(report) == [(2020, "2020-06-01", pytest.approx(1001 * 1001 / 101 - 1))]
    assert "about 33% of the stock was taken by hauls that are not on record" in words(report)


@pytest.mark.parametrize("design", DESIGNS)
def test_hauls_during_a_study_bias_nothing(design):
    ratios, covered = studies(design, 80, np.random.default_rng(1))
    # Three standard errors of the mean, and of a 95% share.
    assert ratios.mean() == pytest.approx(1, abs=3 * ratios.std() / np.sqrt(len(ratios)))
    assert covered.mean() > 0.875


@pytest.mark.parametrize("recapture", ["2020-02-10", "2020-02"])
def test_a_fall_marking_joins_its_winter_recapture(recapture):
    marks = [tally("2019-10-15", 1500), tally(recapture, 1000, 100)]
    marks += [tally("2020-10-15", 500), tally("2021-01-20", 300, 29)]
    report = run(marks=marks)
    assert found(report) == [
        (2019, "2019-10-15", pytest.approx(CHAPMAN)),
        (2020, "2020-10-15", pytest.approx(501 * 301 / 30 - 1)),
    ]
    assert "runs from 15 October 2019 to" in words(report)
    assert [o.year for o in history.observations(project(marks=marks)).biomass] == [2019, 2020]


def test_tagged_fish_cross_the_new_year_too_but_a_spring_study_stays_apart():
    fall = tagged("2019-10-15", range(150))
    report = run(fish=fall + tagged("2020-02-10", range(140, 240)))
    assert found(report) == [(2019, "2019-10-15", pytest.approx(151 * 101 / 11 - 1))]
    spring = tagged("2020-04-25", range(140, 240)) + tagged("2020-05-05", range(220, 300))
    assert found(run(fish=fall + spring))[1] == (2020, "2020-04-25", pytest.approx(101 * 81 / 21 - 1))


def test_a_doubtful_case_is_offered_and_the_days_can_be_set():
    marks = [tally("2019-10-15", 1500), tally("2020-06-01", 1000, 100)]
    with pytest.raises(UserError, match="make them one study") as raised:
        run(marks=marks)
    offered = dict(raised.value.steps[0].settings)
    for days in (
        offered,
        {"first_day": "07-01"},
        {"first_day": "10-01", "last_day": "06-30"},
        {"last_day": "2020-06-01"},
    ):
        assert found(run(days, marks=marks)) == [(2019, "2019-10-15", pytest.approx(CHAPMAN))]
    assert found(run(offered, marks=[tally("2019-05-01", 9), *marks]))[0][2] == pytest.approx(CHAPMAN)
    for days in (
        {"first_day": "Oct"},
        {"first_day": "02-30"},
        {"first_day": "2020-01-01", "last_day": "2019-01-01"},
    ):
        with pytest.raises(UserError, match="day"):
            run(days, marks=marks)


def test_examined_hauls_are_the_recapture_sample():
    marks = [tally("2019-10-15", 1500)]
    hauls = [
        haul("2020-02-10", 1200, examined=600, recaptured=70),
        haul("2020-02-20", 800, examined=400, recaptured=30),
    ]
    assert found(run(marks=marks, harvest=hauls)) == [(2019, "2019-10-15", pytest.approx(CHAPMAN))]
    # The same sample, tallied as well, counts once.
    whole = [haul("2020-02-10", examined=1000, recaptured=100)]
    assert found(run(marks=[*marks, tally("2020-02-10", 1000, 100)], harvest=whole))[0][2] == pytest.approx(
        CHAPMAN
    )
    # The tags found may be listed one by one, with or without their number.
    listed = tagged("2019-10-15", range(1500), weight_kg=2) + returned(100, "2020-02-10")
    for tags in (100, None):
        assert found(run(fish=listed, harvest=[whole[0] | {"recaptured": tags}]))[0][2] == pytest.approx(
            CHAPMAN
        )
    with pytest.raises(UserError, match="no number of tags found"):
        run(marks=marks, harvest=[whole[0] | {"recaptured": None}])
    for days in ({"last_day": "2020-02-15"}, {"first_day": "10-01", "last_day": "02-15"}):
        assert found(run(days, marks=marks, harvest=hauls))[0][2] == pytest.approx(1501 * 601 / 71 - 1)
    assert "are not used" in words(run(marks=[MAY, OCTOBER], harvest=[whole[0] | {"date": "2023-01-05"}]))


def test_one_row_can_be_a_whole_study():
    rows = [tally(date, 1000, 100, newly_marked=1500) for date in ("2019-10-01", "2020-03-01", "2021")]
    report = run(marks=rows)
    assert [n for _, _, n in found(report)] == pytest.approx([CHAPMAN] * 3)
    assert not report.warnings
    assert "taken as the day of marking" in words(run(marks=rows[:1], harvest=[haul("2019-06-01")]))


@pytest.mark.parametrize(
    ("note", "reading"),
    [
        ("2019 recap", "recapture"),
        ("Recaptured (2019), male", "recapture"),
        ("2019 Tag Loss, new tag 26000", "recapture"),
        ("lost its tag from this year", "recapture"),
        ("recap 2019, was #2018", "recapture"),
        ("2019 recap?", "doubtful"),
        ("probably a 2019 recap", "doubtful"),
        ("2018/2019 tag loss", "doubtful"),
        ("2018-2019 recap", "doubtful"),
        ("2018-19 recap", "doubtful"),
        ("2017 recap, new tag 2019", "doubtful"),
        ("2018 recap", ""),
        ("recap", ""),
        ("recap of tag 2019", "doubtful"),
        ("not a 2019 recap", ""),
        ("20190 recap", ""),
        ("spine taken 2019", ""),
    ],
)
def test_notes(note, reading):
    assert read_note(note, [2019]) == reading


def test_a_note_makes_a_recapture_and_a_doubtful_one_waits_for_the_user():
    rows = [*tagged("2020-05-01", range(20)), *tagged("2020-06-01", [0, 50])]
    rows += [
        fish("2020-06-01", tag=tag, notes=note)
        for tag, note in (("1", "2020 recap"), ("60", "2020 tag loss"))
    ]
    doubtful = fish("2020-06-01", tag="61", notes="2020 recap?")

    def recaptures(settings=None, **cells):
        return run(settings, fish=[*rows, doubtful | cells]).table("estimates").rows[0]["recaptured"]

    assert (recaptures(), recaptures({"recaptures": "tags"})) == (3, 2)
    assert recaptures({"doubtful_notes": "recaptured"}) == recaptures(recap_same_year=1) == 4
    handed_in = fish("2020-09-01", tag="60", removed=1, removed_by="commercial")
    assert run(fish=[*rows, handed_in]).table("estimates").column("recaptured") == [3]
    assert run(fish=[*rows, doubtful]).table("doubtful_notes").column("tag") == ["61"]
    assert "may mean a recapture" not in words(run(fish=[*rows, doubtful | {"recap_same_year": 0}]))


def test_capture_histories_need_no_days():
    rows = tagged("", range(16), occasion=1) + tagged("", range(9, 24), occasion=2)
    assert found(run(fish=rows)) == [(None, None, 17 * 16 / 8 - 1)]


def test_a_number_of_fish_becomes_biomass_where_a_mean_weight_is_known():
    row = STOCK | {"date": "2020", "population": 5000, "population_se": 500}
    for tables in (
        {"biomass": [row | {"mean_weight_kg": 3}]},
        {"biomass": [row], "fish": [fish(weight_kg=3)]},
    ):
        (estimate,) = history.observations(project(**tables)).biomass
        assert (estimate.value, estimate.sd, estimate.source) == (150, pytest.approx(15), "entered")
        assert run(**tables).table("estimates").column("biomass_kg_ha") == [150]
    unweighed = history.observations(project(biomass=[row]))
    assert (unweighed.biomass, "needs their mean weight" in unweighed.warnings[0]) == ((), True)
