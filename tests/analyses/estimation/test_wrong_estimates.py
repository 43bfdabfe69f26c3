"""The kinds of fault in tests/cases/estimates. Expected values are from its README, or worked out here."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from carpdesk.analyses import catalogue
from carpdesk.errors import MissingData, UserError
from carpdesk.lakes.observations import history
from tests import simulated_surveys
from tests.field_sheets import LAKES, STOCK, fish, imported, tagged, tallies, words
from tests.helpers import project_with, snapshot_with

CASES = Path(__file__).parents[2] / "cases" / "estimates"


@pytest.fixture
def case(tmp_path):
    return lambda name, *flags: imported(tmp_path / "p.carpdesk", [*CASES.glob(f"{name}-*"), *flags])


def abundance(settings=None, **tables):
    report = catalogue.run("abundance", snapshot_with(lakes=LAKES, **tables), settings)
    return report.table("estimates").rows[-1], report


def kinds(report):
    return {finding.kind for finding in report.findings}


def days(*rows, names=("caught", "recaptured", "newly_marked")):
    """Tallies of fish of 2 kg, a day apart."""
    cells = (dict(zip(names, row, strict=True)) for row in rows)
    return [STOCK | {"date": f"2022-05-{day:02}", "mean_weight_kg": 2} | c for day, c in enumerate(cells, 1)]


def passes(*rows):
    return days(*rows, names=("caught", "effort"))


def limits(row, name="n"):
    return row[name], row[f"{name}_lower"], row[f"{name}_upper"]


def test_a_day_with_blank_recaptures_is_left_out_and_the_models_are_told():
    marks = days((200, None, 200), (200, 20, 180), (300, None, 0), (200, 38, 0))
    row, report = abundance(marks=marks)
    assert row["n"] == pytest.approx((200 * 200 + 200 * 380) / 59)
    assert kinds(report) == {"blank-recaptures"}
    found = history.observations(snapshot_with(lakes=LAKES, marks=marks))
    assert found.biomass[0].value == pytest.approx(row["n"] * 2 / 10)
    assert [warning.kind for warning in found.warnings] == ["doubtful-estimate"]


def test_the_marks_of_a_day_left_out_still_count():
    given = abundance(marks=days((200, 0, 200), (100, None, 90), (200, 29, 0)))[0]
    assert given["n"] == pytest.approx(291 * 201 / 30 - 1)
    # With every unmarked fish marked, a tenth of the 100 are expected to have had a mark already.
    implied = abundance(marks=days((200, 0, None), (100, None, None), (200, 30, None)))[0]
    assert implied["n"] == pytest.approx(given["n"] * 30 / 31, abs=1)
    with pytest.raises(MissingData, match="are blank"):
        abundance(marks=days((200, 0, 200), (300, None, 0)))


def test_blanks_in_the_other_tables():
    marking = days((200, 0, 200))
    haul = STOCK | {"date": "2022-06-01", "examined": 100}
    assert abundance(marks=marking, harvest=[haul | {"recaptured": 10}, haul])[0]["n"] == 201 * 101 / 11 - 1
    unweighed = [STOCK | {"date": "2022-05-02"}]
    assert "no-weight" in kinds(
        abundance(marks=days((99, 0, 99), (0, 0, 0), (99, 9, 0)), harvest=unweighed)[1]
    )

    flags = {"2022-05-01": [0] * 50, "2022-05-02": [0] * 30 + [1] * 10, "2022-05-03": [None] * 40}
    clipped = [fish(date, clip="LV", recap=flag) for date, of_day in flags.items() for flag in of_day]
    assert abundance(fish=clipped)[0]["n"] == pytest.approx(51 * 41 / 11 - 1)

    nets = [fish(gear="fyke", run=str(run), count=count) for run, count in enumerate((10, 20, 30, None))]
    report = catalogue.run("cpue", snapshot_with(fish=nets))
    assert (report.table("cpue").rows[0]["cpue"], "blank-count" in kinds(report)) == (20, True)


def test_survival_is_raised_to_the_true_intervals(case):
    row = catalogue.run("survival", case("05")).table("parameters").rows[0]
    assert row["estimate"] == pytest.approx(0.504, abs=0.002)
    assert (row["lower"], row["upper"]) == pytest.approx((0.37, 0.71), abs=0.005)


def test_capture_fitted_at_100_percent_is_not_taken_as_known(case):
    report = catalogue.run("survival", case("06", "--species=carp"))
    row = report.table("parameters").rows[0]
    assert (row["estimate"], row["lower"], row["upper"]) == pytest.approx((0.0175, 0.010, 0.306), abs=5e-4)
    assert "anything from 1% to 31%" in report.summary
    first, second, _ = report.table("jolly_seber").rows
    assert (first["survival_upper"], second["n"]) == (row["upper"], None)


def test_undated_occasions_are_years_only_if_the_intervals_are_given(case):
    data = case("07", "--species=carp")
    summary = catalogue.run("survival", data).summary
    assert summary.startswith("Survival from one occasion to the next is 65% (Egret common carp and Heron")
    each, yearly = (catalogue.run("survival", data, {"intervals": gaps}) for gaps in ((), (0.5,)))
    assert yearly.summary.startswith("Yearly survival")
    assert yearly.table("parameters").rows[0]["estimate"] == pytest.approx(
        each.table("parameters").rows[0]["estimate"] ** 2, rel=1e-4
    )
    with pytest.raises(UserError, match="one number or 3, not 2"):
        catalogue.run("survival", data, {"intervals": (1, 2)})


@pytest.mark.parametrize(
    ("catches", "expected"), [((300, 130, 95), (619, 583, 672)), ((300, 120), (497, 463, 554))]
)
def test_the_removal_likelihood(catches, expected):
    row, _ = abundance(marks=passes(*((catch, 1) for catch in catches)))
    assert (row["method"], limits(row)) == ("removal", expected)


def test_two_passes_of_unequal_effort_match_a_search_of_the_likelihood():
    size, left = np.arange(220, 500)[:, None], np.linspace(0.3, 0.8, 2001)
    grid = stats.binom.logpmf(100, size, 1 - left) + stats.binom.logpmf(120, size - 100, 1 - left**3)
    profile = grid.max(axis=1)
    inside = size[profile > profile.max() - 1.9207]
    assert limits(abundance(marks=passes((100, 1), (120, 3)))[0]) == (
        size[profile.argmax()],
        inside[0],
        inside[-1],
    )


def test_no_removal_figure_is_below_the_number_removed():
    assert abundance(marks=passes((4, 1), (2, 1), (0, 1)))[0]["n"] == 6
    methods = abundance(marks=passes((300, 1), (130, 1), (95, 1)))[1].table("methods")
    assert len(methods.rows) == 3
    assert min(methods.column("n") + methods.column("n_lower")) == 525
    with pytest.raises(UserError, match="does not decline"):
        abundance(marks=passes((100, 1), (100, 1)))
    assert "no-decline-in-catch" in kinds(abundance(marks=passes((100, 1), (90, 1)))[1])


def test_a_plus_group_and_a_last_age(case):
    data = case("08")
    report = catalogue.run("mortality", data)
    assert report.table("mortality").column("a") == pytest.approx([0.2, 0.2], abs=0.002)
    assert "at ages 3 and older" in report.summary
    cut = catalogue.run("mortality", data, {"last_age": 10})
    assert cut.table("mortality").rows[0]["a"] == pytest.approx(0.201, abs=5e-4)


def test_a_plus_group_may_be_the_commonest_and_a_plain_oldest_age_is_none():
    def mortality(counts, settings=None):
        rows = [fish(age=age, count=count) for age, count in enumerate(counts, 3)]
        return catalogue.run("mortality", snapshot_with(fish=rows), settings).table("mortality").rows[0]

    # 200 × 0.8^k, with the rest of the series in the last.
    assert mortality([200, 160, 128, 512])["a"] == pytest.approx(0.2)
    assert not mortality([200, 160, 128, 102, 82])["plus_group"]
    assert mortality([160, 80, 40, 20, 20], {"plus_group": "yes"})["a"] == pytest.approx(0.5)


def test_marks_of_earlier_years(case):
    data = case("10")
    assert "mark_survival" in words(catalogue.run("abundance", data))
    for lasting, expected in ((0.8, 7836), (1.0, 12_719)):
        report = catalogue.run("abundance", data, {"mark_survival": lasting})
        assert report.table("estimates").column("year") == [2020, 2021]
        assert report.table("estimates").rows[-1]["n"] == pytest.approx(expected, abs=1)
    assert "for 1 June 2021" in report.lead
    assert "recruits since then are part of it" in report.lead


def test_deaths_from_tagging_and_the_doubt_about_marks_that_last():
    marks = days((500, 0, 500), (400, 20, 0))
    assert abundance({"tagging_deaths": 0.1}, marks=marks)[0]["n"] == pytest.approx(451 * 401 / 21 - 1)
    marks[1]["date"] = "2023-05-01"
    settings = {"tagging_deaths": 0.1, "mark_survival": 0.8}
    sure, unsure = (abundance(settings | {"mark_survival_sd": sd}, marks=marks)[0] for sd in (0, 0.08))
    assert sure["n"] == unsure["n"] == pytest.approx(361 * 401 / 21 - 1)
    # A year's share with a CV of 10% adds that CV.
    assert unsure["n_se"] == pytest.approx(np.hypot(sure["n_se"], 0.1 * sure["n"]), rel=1e-3)


def test_examined_hauls_reach_the_forecast_at_their_own_dates():
    # 10,000 fish of 2 kg, kept up by recruits. Each haul takes a fifth, marks too; half of it is examined.
    hauls = [
        STOCK | {"date": f"{year}-05-01", "weight_kg": 4000, "examined": 1000, "recaptured": found}
        for year, found in ((2023, 200), (2024, 128), (2025, 82))
    ]
    with project_with(lakes=LAKES, marks=days((2500, 0, 2500)), harvest=hauls) as project:
        project.save_setting("analysis:abundance", {"mark_survival": 0.8}, *STOCK.values())
        found = history.observations(project.snapshot()).biomass
    assert [o.date for o in found] == ["2023-04-30", "2024-04-30", "2025-04-30"]
    # Chapman's estimate is low by about one recapture.
    assert [o.value for o in found] == pytest.approx([2000] * 3, rel=0.015)


def test_tags_of_earlier_years_with_returns_and_a_check_against_this_years():
    returned = tagged("2021-05-01", range(100), removed=1, removed_by="commercial")
    first = tagged("2020-05-01", range(500)) + returned + tagged("2022-05-01", range(1000, 1180))
    settings = {"mark_survival": 0.8}
    row, _ = abundance(settings, fish=first + tagged("2022-05-01", range(100, 120)))
    # A leap day makes the years not quite whole.
    assert row["n"] == pytest.approx(((500 * 0.8 - 100) * 0.8 + 1) * 201 / 21 - 1, rel=1e-3)
    # No old tag is found, though they should outnumber the 180 new ones, of which 30 are.
    row, report = abundance(settings, fish=first + tagged("2022-05-08", range(1150, 1250)))
    assert row["n"] == pytest.approx(181 * 101 / 31 - 1)
    assert "Earlier years' marks are not used" in words(report)


def test_tallies_that_count_only_their_own_years_marks_are_not_read_as_counting_all():
    row, report = abundance({"mark_survival": 0.8}, marks=[*tallies(2020), *tallies(2021)])
    assert (row["n"], "earlier-marks-disagree" in kinds(report)) == (101 * 101 / 21 - 1, True)


@pytest.mark.parametrize(
    ("survey", "design"),
    [
        (simulated_surveys.blank_day, {}),
        (simulated_surveys.removals, {"size": 600, "share": 0.4, "efforts": [1, 1, 1]}),
        (simulated_surveys.ages, {"fish": 300, "dying": 0.2, "last": 8, "plus": True}),
        (simulated_surveys.ages, {"fish": 300, "dying": 0.2, "last": 7, "plus": False}),
        (simulated_surveys.earlier_marks, {"marked": 1500, "examined": 2000, "years": 2, "sd": 0.05}),
    ],
)
def test_limits_hold_the_truth(survey, design):
    ratio, covered, _ = simulated_surveys.scored(survey, 300, **design)
    # Three standard errors of a 95% share among 300.
    assert (ratio, covered) == (pytest.approx(1, abs=0.05), pytest.approx(0.95, abs=0.038))
