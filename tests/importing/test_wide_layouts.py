"""Sheets in which a column is an occasion, a pass, a class or a lake. The data are invented."""

from collections import Counter

import pytest

from tests.importing.support import ACRE, LB, close_to, imported, write_workbook

STOCK = {"lake": "Blue", "species": "carp"}
CAPTURES = [("71", 1), ("71", 3), ("72", 1), ("73", 2), ("73", 3), ("74", 3)]


@pytest.mark.parametrize(
    ("headings", "dates"),
    [
        ("first,second,third", ["", "", ""]),
        ("t1,t2,t3", ["", "", ""]),
        ("y2017,y2018,y2019", ["2017", "2018", "2019"]),
        ("2017,2018,2019", ["2017", "2018", "2019"]),
        ("5/14/2021,5/21/2021,6/2/2021", ["2021-05-14", "2021-05-21", "2021-06-02"]),
    ],
)
@pytest.mark.parametrize(("yes", "no"), [("1", "0"), ("1.0", "0.0"), ("X", "")])
def test_a_column_for_each_occasion(headings, dates, yes, no):
    rows = "71,+,-,+\n72,+,-,-\n73,-,+,+\n74,-,-,+\n".replace("+", yes).replace("-", no)
    done = imported(f"Tag,{headings}\n{rows}", **STOCK)
    assert done.rows("fish", "tag", "occasion", "date") == [(*seen, dates[seen[1] - 1]) for seen in CAPTURES]
    assert not imported(f"Tag,{headings}\n{rows}", done.project, **STOCK).plan.changes_the_project


def test_histories_in_one_string_that_lost_their_zeros():
    done = imported("id,ch\n71,101\n72,100\n73,11\n74,1\n", **STOCK)
    assert done.rows("fish", "tag", "occasion") == CAPTURES
    assert done.warned_of("ch")


def test_a_history_stands_for_its_frequency_and_a_negative_one_is_a_loss():
    done = imported("history,freq\n110,12\n101,5\n111,-2\n", **STOCK)
    assert Counter(done.rows("fish", "occasion", "removed")) == {
        (1, None): 19,
        (2, None): 14,
        (3, None): 5,
        (3, 1): 2,
    }
    assert len(set(done.rows("fish", "tag"))) == 19


def test_the_made_up_tags_of_two_studies_differ():
    sheet = "first,second\n1,0\n1,1\n0,1\n"
    tags = [set(imported(sheet, year=year, **STOCK).rows("fish", "tag")) for year in (2018, 2019)]
    assert len(tags[0] | tags[1]) == 6


def test_an_occasion_in_words_beside_each_fish():
    done = imported(
        "TL (mm),sample,recap\n500,mark,N\n510,mark,N\n520,mark,N\n500,recap,Y\n530,recap,N\n", **STOCK
    )
    assert done.rows("fish", "occasion") == [1, 1, 1, 2, 2]


def test_a_tagging_and_its_recapture_on_one_row():
    done = imported(
        "Tag,Date tagged,TL (mm),Recapture date,Recapture length (in)\n71,2019-05-14,400,2020-06-01,20\n"
        "72,2019-05-14,410,,\n",
        **STOCK,
    )
    assert done.rows("fish", "tag", "date", "length_mm", "recap") == [
        ("71", "2019-05-14", 400, None),
        ("72", "2019-05-14", 410, None),
        ("71", "2020-06-01", 508, 1),
    ]
    assert "needs the whole catch" in done.text


@pytest.mark.parametrize(
    "sheet",
    [
        "Pass 1,Pass 2,Pass 3,Total\n50,22,9,81\n",
        "Year,first,second,third\n2020,50,22,9\n",
        "Pass 3,Pass 2,Pass 1\n9,22,50\n",
        "Pass,Catch\n1,50\n2,22\n3,9\n",
        "Section,C1,C2,C3\nA,30,12,5\nB,20,10,4\n",
    ],
)
def test_removal_passes(sheet):
    done = imported(sheet, **STOCK)
    assert done.rows("marks", "caught", "newly_marked") == [(50, 0), (22, 0), (9, 0)]
    assert len(set(done.rows("marks", "effort"))) == 1
    assert (done.left_out, "added together" in done.text) == ({}, "Section" in sheet)


def test_each_pass_has_its_own_effort():
    done = imported("Year,Pass 1,Pass 2,Effort 1,Effort 2\n2020,50,22,900,600\n", **STOCK)
    assert done.rows("marks", "caught", "effort") == [(50, 900), (22, 600)]


def test_bare_numbers_may_be_ages_or_passes():
    asked = imported("Year,1,2,3\n2020,50,22,9\n", **STOCK)
    assert asked.answered("Ages").rows("fish", "age", "count") == [(1, 50), (2, 22), (3, 9)]
    assert asked.answered("Passes").rows("marks", "caught") == [50, 22, 9]


@pytest.mark.parametrize(
    ("sheet", "column", "classes"),
    [
        ("Year,Age 1,Age 2,Age 3+,Total\n2020,50,22,9,81\n", "age", [1, 2, 3]),
        ("Age,n2020\n1,50\n2,22\n3,9\n4,0\n", "age", [1, 2, 3]),
        ("Year,10-19 cm,20-29 cm,30-39 cm\n2020,50,22,9\n", "length_mm", [145, 245, 345]),
        (
            "Length class (mm),2020,2021\n100-150,50,\n150-200,22,\n200-250,9,0\n",
            "length_mm",
            [125, 175, 225],
        ),
    ],
)
def test_numbers_at_age_or_length(sheet, column, classes):
    rows = imported(sheet, **STOCK).rows("fish", "date", column, "count")
    assert rows == [("2020", *pair) for pair in zip(classes, (50, 22, 9), strict=True)]


def test_numbers_at_age_with_points_between_the_thousands():
    done = imported("Age;2019;2020\n1;1.250;300\n2;220;90\n3;90;12\n", **STOCK)
    assert done.rows("fish", "count") == [1250, 300, 220, 90, 90, 12]


def test_an_age_length_key_gives_fish_with_both():
    done = imported("TL (mm),Age 1,Age 2\n100,4,0\n150,2,3\n200,0,5\n", year=2020, **STOCK)
    assert done.rows("fish", "length_mm", "age", "count") == [
        (100, 1, 4),
        (150, 1, 2),
        (150, 2, 3),
        (200, 2, 5),
    ]


def test_mean_lengths_at_age_are_not_counts():
    done = imported("Age,2019,2020\n1,150,160\n2,280,290\n3,370,385\n4,430,440\n", **STOCK)
    assert done.rows("fish", "count") == [None] * 4
    assert done.warned_of("2019")


def test_pounds_under_the_names_of_lakes(tmp_path):
    rows = [["Year", "Pounds", None], [None, "Heron", "Otter"], [2019, 100, 200], [2020, 300, 400]]
    done = imported(write_workbook(tmp_path / "a.xlsx", {"Carp": rows}))
    assert done.rows("harvest", "lake") == ["Heron", "Otter"] * 2
    assert done.rows("harvest", "weight_kg") == close_to([pounds * LB for pounds in (100, 200, 300, 400)])


def test_seasons_under_cpue_are_series_and_not_lakes():
    done = imported("Year,CPUE Spring,CPUE Fall\n2019,1.5,2.5\n", **STOCK)
    assert done.rows("index", "lake", "series") == [("Blue", "CPUE Spring"), ("Blue", "CPUE Fall")]


@pytest.mark.parametrize(
    ("headings", "values", "stored"),
    [
        ("Population estimate,95% CI", "5000,4000-6500", (5000, None, 4000, 6500)),
        ("N,SE", "5000,600", (5000, 600, None, None)),
        ("N-hat,CV (%)", "5000,12", (5000, 600, None, None)),
        ("Abundance,LCL,UCL", "5000,4000,6500", (5000, None, 4000, 6500)),
        ("Acres,Fish/acre,Lower,Upper", "100,50,40,65", (5000, None, 4000, 6500)),
    ],
)
def test_estimates_in_numbers_of_fish(headings, values, stored):
    done = imported(f"Year,{headings},Mean weight (lb)\n2020,{values},4\n", **STOCK)
    names = ("population", "population_se", "population_lower", "population_upper")
    assert done.rows("biomass", *names, "mean_weight_kg", "biomass_kg_ha") == [
        pytest.approx((*stored, 4 * LB, None))
    ]


def test_a_mean_weight_with_no_unit_raises_no_question_about_a_biomass():
    done = imported("Year,Biomass (lb/acre),SE,Mean weight\n2020,100,10,4\n", **STOCK)
    assert done.rows("biomass", "sd_kg_ha", "mean_weight_kg") == [(pytest.approx(10 * LB / ACRE), None)]


@pytest.mark.parametrize("headings", ["Fish examined,Tags found", "Number examined,Recaptures"])
def test_a_haul_whose_fish_were_checked_for_tags(headings):
    done = imported(f"Date,Weight (kg),{headings}\n2020-02-03,9000,1500,31\n", **STOCK)
    assert done.rows("harvest", "weight_kg", "examined", "recaptured") == [(9000, 1500, 31)]


def test_gears_under_the_names_of_lakes():
    done = imported(
        "CPUE 2021\nSpecies,Heron Lake,,Otter Lake,\n,Trap net,Seine,Trap net,Seine\ncarp,1,2,3,4\n"
    )
    assert done.rows("index", "lake", "series", "value") == [
        ("Heron Lake", "Trap net", 1),
        ("Heron Lake", "Seine", 2),
        ("Otter Lake", "Trap net", 3),
        ("Otter Lake", "Seine", 4),
    ]


def test_histories_under_headings_in_no_series():
    done = imported(
        "Tag,Marked,Recaptured\n" + "".join(f"{n},{int(n < 8)},{int(n > 4)}\n" for n in range(1, 13)), **STOCK
    )
    assert Counter(done.rows("fish", "occasion")) == {1: 7, 2: 8}


@pytest.mark.parametrize(
    "sheet",
    [
        "Year,age0,age1,age2\n2019,2.8,3329.3,1495.2\n2020,43.4,5031.4,1076.6\n",
        "yrclass,age0,age5\n1958,4532,775\n1959,22996,2310\n",
        "Year,Age,Percent\n2020,1,10.8\n2020,2,57.4\n2020,3,31.8\n",
    ],
)
def test_what_is_by_age_but_is_no_count_of_a_sample_is_asked_about(sheet):
    assert imported(sheet, **STOCK).asked == ["columns"]


def test_the_ages_of_two_readers_are_not_numbers_at_age():
    done = imported("Year,TL (mm),Age 1,Age 2\n2020,412,4,4\n2020,655,9,8\n2020,523,6,6\n", **STOCK)
    assert done.rows("fish", "count", "age") == [(None, 4), (None, 9), (None, 6)]
    assert done.warned_of("Age 2")


def test_falling_numbers_under_any_stem_may_be_passes():
    asked = imported("Year,coho1,coho2,coho3\n2020,96,23,21\n", **STOCK)
    assert (asked.asked, asked.warned_of("coho1")) == (["table"], True)
    done = asked.corrected(columns=dict.fromkeys(("coho1", "coho2", "coho3"), "pass"))
    assert done.rows("marks", "caught") == [96, 23, 21]


def test_a_subtotal_named_in_an_unused_column():
    done = imported(
        "Year,Region,kg\n2020,Ohio,30\n2020,New York,12\n2020,U.S. Total,42\n2020,Canada,9\n", **STOCK
    )
    assert done.rows("harvest", "weight_kg") == [30, 12, 9]


def test_a_missing_pass_gets_a_warning_unless_it_is_the_last():
    head = "Year,Pass 1,Pass 2,Pass 3\n"
    assert "A pass has no catch" in imported(head + "2020,50,,9\n", **STOCK).text
    assert "A pass has no catch" not in imported(head + "2020,50,22,\n", **STOCK).text


def test_a_line_of_dashes_is_no_part_of_the_headings():
    assert imported("Year,CPUE\n-,-\n2020,4.5\n", **STOCK).rows("index", "series") == ["CPUE"]


def test_passes_may_have_letters():
    done = imported("Year,Pass A,Pass B,Pass C\n2020,96,43,21\n", **STOCK)
    assert done.rows("marks", "caught") == [96, 43, 21]
