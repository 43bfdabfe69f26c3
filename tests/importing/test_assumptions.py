"""A misread file has the cause among its assumptions, and is right once that is answered.

Expected figures are from the READMEs of tests/cases/reading and tests/cases/estimates.
"""

from collections import Counter
from pathlib import Path

import pytest

from carpdesk.analyses import catalogue
from carpdesk.errors import UserError
from carpdesk.importing.review import outlook, totals
from tests.importing.support import LB, imported

CASES = Path(__file__).parents[1] / "cases"
CARP, HERON, IN_LB = "common carp", {"lake": "Heron"}, {"units": {"weight_kg": "lb"}}
STOCK = HERON | {"species": "carp"}


def case(number, folder="reading", **choices):
    (path,) = (CASES / folder).glob(f"{number}-*")
    return imported(path, **choices)


def total(done, table, column):
    return sum(filter(None, done.rows(table, column)))


def pounds(done):
    return round(total(done, "harvest", "weight_kg") / LB)


def fish(done):
    return sum(1 if count is None else count for count in done.rows("fish", "count"))


def recaptures(done):
    return total(done, "fish", "recap")


def efforts(done):
    return pytest.approx(total(done, "samples", "effort")), len(done.rows("samples"))


def lakes(done):
    return len(done.project.snapshot().lake_names())


def years(done):
    return sorted(set(done.rows("harvest", "date")))


BOTH_SIDES = IN_LB | {"columns": {"Both Sides": "weight_kg", "State Side": "weight_kg"}}


@pytest.mark.parametrize(
    ("number", "given", "cause", "answer", "figure", "right"),
    [
        (28, {}, ("words", "FishType"), 'Use it, not "TripType"', recaptures, 4),
        (29, {}, ("effort", "Net nights"), "For the year", efforts, (96, 12)),
        (32, HERON | IN_LB, ("rows", "Kind"), 'Leave out "$"', pounds, 124_990),
        (36, {}, ("words", "Handling"), '"Let go; had a tag already": a recapture', recaptures, 6),
        (41, {}, ("role", "report_date"), "Leave it out", years, [str(year) for year in range(2016, 2023)]),
        (42, {}, ("rows", "Fleet"), 'Only "All boats"', pounds, 138_980),
        (44, HERON, ("rows", "size"), 'Keep "ALL"', fish, 55),
        (45, {}, ("lake", "dow"), "They are one lake", lakes, 1),
        (46, {}, ("lake", ""), "Two lakes", lakes, 4),
        (54, {}, ("species", ""), f"All are {CARP}", lambda d: d.rows("fish", "species"), [CARP] * 12),
        (
            55,
            {},
            ("role", "FishContentWeight (g)"),
            "Leave it out",
            lambda d: total(d, "fish", "weight_kg"),
            0,
        ),
        (59, {}, ("sheet", ""), 'Import "Older"', pounds, 548_110),
        (60, BOTH_SIDES, ("role", "Both Sides"), 'Leave out "State Side"', pounds, 128_590),
    ],
)
def test_one_click_puts_it_right(number, given, cause, answer, figure, right):
    first = case(number, **given)
    assert (first.asked, cause in first.assumed) == ([], True)
    done = first.answered(answer, about=cause[1] or None)
    assert figure(done) == right


@pytest.mark.parametrize(
    ("number", "figure", "right"),
    [
        (30, efforts, (4, 10)),
        (40, lambda done: (fish(done), lakes(done), done.rows("lakes")), (18, 1, [])),
        (43, fish, pytest.approx(1607, abs=2)),
        (49, lambda done: total(done, "biomass", "biomass_kg_ha"), 1564),
        (57, lambda done: (fish(done), len(done.left_out)), (4369, 2)),
    ],
)
def test_right_as_they_stand(number, figure, right):
    assert figure(case(number)) == right


def test_effort_in_any_unit_is_in_the_last_line_and_in_the_totals():
    done = case(29, effort_per="year")
    assert "96 net nights" in outlook(done.plan)
    assert [each.effort["net night"] for each in totals(done.plan)] == pytest.approx([24, 40, 32])


def test_the_time_of_day_is_no_effort():
    asked = case(31).answered("Leave it out", about="hour")
    assert asked.asked == ["units"]
    done = case(31, columns=asked.plan.choices.columns, units={"effort": "haul"})
    assert done.rows("samples", "effort") == [1] * 8


def test_an_allowance_is_no_harvest():
    done = case(33, **STOCK)
    assert {("role", "abundance_adults"), ("unused", "")} <= set(done.assumed)
    assert (len(done.rows("biomass", "population")), done.rows("harvest")) == (10, [])


def test_survey_tows_are_cpue():
    first = case(34, **HERON)
    assert first.assumed[0] == ("purpose", "")
    done = first.answered("CPUE index").answered('"kg_per_ha"')
    assert (len(done.rows("index")), done.rows("harvest"), done.rows("biomass")) == (24, [], [])


def test_a_species_from_another_heading_is_assumed():
    assert ("species", "") in case(35).assumed
    assert set(case(35, species="lionfish").rows("fish", "species")) == {"lionfish"}
    assert ("species", "B_CPUE") in case(38).assumed
    done = case(38, headed={"B_CPUE": {"species": "buffalo"}, "C_CPUE": {"species": "carp"}})
    assert Counter(done.rows("index", "species")) == {CARP: 6, "bigmouth buffalo": 6}


def test_a_sheet_with_another_heading_is_asked_about():
    done = case(37, columns={"Both Shores": "weight_kg"}, **IN_LB).answered('Import "Plover"')
    done = done.answered('"Shores Together"')
    assert (pounds(done), lakes(done)) == (243_670, 3)


def test_sample_codes_are_not_lakes():
    assert case(39).answered("Leave it out", about="setID").asked == ["lake"]
    done = case(39, columns={"setID": "ignore"}, lake="Alder Creek")
    assert (lakes(done), done.rows("fish", "clip").count("TRUE"), recaptures(done)) == (1, 14, 4)


def test_a_terse_fish_sheet():
    first = case(47, units={"effort": "h"}, **HERON)
    assert len(first.plan.findings.warnings) == 1
    done = first.answered('"l_cm" is Length').answered('"trip" is Run')
    assert (len(list(filter(None, done.rows("fish", "length_mm")))), len(done.rows("samples"))) == (36, 12)


def test_tallies_beside_a_sparse_cpue():
    assert case(48, **STOCK).assumed[0] == ("purpose", "")
    done = case(48, table="marks", columns={"Marked Fish Caught": "recaptured"}, **STOCK)
    assert (len(done.rows("marks")), total(done, "marks", "caught"), total(done, "marks", "recaptured")) == (
        8,
        778,
        39,
    )


def test_questions_offer_the_column_that_answers_them():
    done = case(50).answered("Harvest")
    assert (total(done, "harvest", "weight_kg"), len(done.remarks)) == (pytest.approx(287_500), 6)
    done = case(51, units={"weight_kg": "kg"}, **HERON).answered('As under "COARSE SPECIES"')
    assert (len(set(done.rows("harvest", "species"))), total(done, "harvest", "weight_kg")) == (6, 98_820)
    done = case(52, **STOCK).answered('"Yearly_kill_lbs" is Harvest')
    assert pounds(done) == 629_240
    assert done.answered('"adult_stock_biomass" is Biomass').asked == ["units"]
    assert fish(case(53, columns={"MIRROR": "count"}, **STOCK)) == 211
    done = case(56).answered("Each is CPUE")
    assert Counter(Counter(done.rows("index", "species", "series")).values()) == {6: 4}
    done = case(58, species="carp").answered("Each code is a lake")
    assert (lakes(done), len(done.rows("biomass"))) == (3, 12)


def test_a_table_of_mean_catches():
    done = case(61).answered('"Mean" is CPUE')
    assert (len(done.rows("index")), done.rows("fish")) == (12, [])


def abundance(done):
    return round(catalogue.run("abundance", done.project.snapshot(), {}).table("estimates").rows[0]["n"])


def test_tallies_with_a_gap_and_with_the_textbook_s_letters():
    assert abundance(case("01", "estimates").answered('Leave out "NA"')) == 1966
    assert abundance(case("02", "estimates")) == 1966


def test_mark_s_input():
    done = case("09", "estimates", **STOCK)
    assert len(set(done.rows("fish", "tag"))) == 147
    by_group = set(done.answered("Each is a lake").rows("fish", "lake", "tag"))
    assert Counter(lake for lake, _ in by_group) == {"Group 1": 78, "Group 2": 69}
    with pytest.raises(UserError, match="line 7"):
        imported("110 1;\n" * 6 + "101 1 4;\n", **STOCK)


def test_a_number_of_tags_is_no_tag():
    done = case("11", "estimates")
    assert (done.rows("fish", "tag"), done.assumed) == ([""] * 40, [("role", "Tags")])


def test_plain_headings_leave_nothing_to_assume():
    done = imported("Lake,Date,Species,Harvest (lb),Water temp\nBlue,2019-04-13,carp,900,4\n")
    assert (done.assumed, done.plan.findings.warnings) == ([], [])


@pytest.mark.parametrize(("span", "hours"), [("row", 8), ("run", 4), ("day", 2)])
def test_an_effort_may_be_of_the_row_the_run_or_the_day(span, hours):
    rows = "".join(f"2020-06-13,{run},2,{mm}\n" for run, mm in ((1, 400), (1, 510), (2, 620), (2, 455)))
    done = imported(f"Date,Run,Effort (h),TL (mm)\n{rows}", effort_per=span, **STOCK)
    assert (total(done, "samples", "effort"), done.assumed) == (hours, [])


@pytest.mark.parametrize(
    "text",
    [
        "Date,Gear,Run,Effort (h),TL (mm)\n" + "".join(f"2020-06-13,EF,{run},4.7,500\n" for run in range(20)),
        "Date,Caught,Recaptured\n2020-06-13,10,0\n2020-06-14,90,85\n",
    ],
)
def test_what_cannot_be_true_is_a_question_in_the_window(text):
    assert imported(text, **STOCK).assumed[0][0] == "impossible"
    asked = imported(text, asks="impossible", **STOCK)
    assert (asked.asked, asked.answered("Import it anyway").asked) == (["accepted"], [])


@pytest.mark.parametrize(
    ("text", "header"),
    [
        ("Year,CPUE,lksdCPE\n2018,12,3\n2019,9,2\n2020,14,5\n", "lksdCPE"),
        ("Date,TL (cm),area_m2\n2020-05-14,8,2.8\n2020-05-14,11,2.8\n", "area_m2"),
        ("Date,Count,markType,TL (mm)\n2020-05-14,1,Dye 4,80\n2020-05-15,1,Dye 4,90\n", "markType"),
        ("Year,TL (mm),Otolith\n2020,400,4\n2020,610,9\n2020,520,7\n", "Otolith"),
    ],
)
def test_what_no_whole_heading_says_is_among_the_assumptions(text, header):
    assumed = imported(text, **STOCK).plan.findings.assumed
    assert any(header in key for each in assumed for key in each.keys)


def test_a_heading_that_is_taken_for_a_lake_is_named():
    done = imported("Age,Heron,Osprey\n1,50,41\n2,22,30\n3,9,11\n", species="carp", year=2020)
    assert set(done.rows("fish", "lake")) == {"Heron", "Osprey"}
    assert any('"Heron" is taken for a lake' in each.reading for each in done.plan.findings.assumed)


def test_long_decimals_are_no_pit_codes():
    rows = "".join(f"2020-05-14,{400 + n},{n + 1}85.712271692359\n" for n in range(6))
    assert set(imported(f"Date,TL (mm),Offset\n{rows}", **STOCK).rows("fish", "tag")) == {""}


def test_columns_may_be_parted_by_spaces():
    done = imported("year  cpue\n2018  12.5\n2019   9\n2020  14\n", **STOCK)
    assert done.rows("index", "date", "value") == [("2018", 12.5), ("2019", 9), ("2020", 14)]


def test_spaces_between_thousands_part_no_columns():
    done = imported("Harvest (kg)\n1 200\n2 500\n10 300\n", year=2020, **STOCK)
    assert done.rows("harvest", "weight_kg") == [1200, 2500, 10300]


def test_catches_that_are_not_whole_are_only_assumed_to_be_fish():
    first = imported("Year,Age,Catch\n2018,0,8.03\n2019,1,5.32\n2020,2,2.43\n", **STOCK)
    assert first.answered("It is a CPUE").rows("index", "value") == [8.03, 5.32, 2.43]


def test_a_whole_lake_biomass_with_no_area_offers_the_density_beside_it():
    densities = {2017: 100, 2018: 140, 2019: 90}
    rows = "".join(f"Blue,{year},{269 * n},{200 * n},{n},{n - 30}\n" for year, n in densities.items())
    text, said = f"Lake,Year,C.BM,C.L.BM,C.BMDensity,C.L.BMDensity\n{rows}", {"biomass_kg_ha": "lb"}
    stuck = imported(text, species="carp", columns={"C.BM": "biomass_kg_ha"}, units=said)
    assert [u.column.header for u in stuck.plan.parts[0].uses["biomass"] if u.role == "lower_kg_ha"] == [
        "C.L.BM"
    ]
    (question,) = stuck.plan.findings.questions
    asked = stuck.corrected(**question.notice.offers[0].changes)
    assert asked.asked == ["units"]
    done = asked.corrected(units={"biomass_kg_ha": "kg/ha"})
    assert done.rows("biomass", "biomass_kg_ha", "lower_kg_ha")[0] == (100, 70)


def test_a_second_chosen_estimate_is_not_dropped_in_silence():
    columns = dict.fromkeys(("North", "South"), "population")
    done = imported("Year,North,South\n2018,900,400\n2019,700,650\n2020,820,300\n", columns=columns, **STOCK)
    assert ("role", "South") in done.assumed


def test_a_species_that_is_made_of_a_chosen_heading_is_assumed():
    columns, units = dict.fromkeys(("carp_harv", "buff_harv"), "weight_kg"), {"weight_kg": "kg"}
    done = imported("Lake,Year,carp_harv,buff_harv\nBlue,2018,50,70\n", columns=columns, units=units)
    assert (done.rows("harvest", "species")[0], done.assumed) == ("common carp", [("species", "buff_harv")])
