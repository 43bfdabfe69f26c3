import math

import numpy as np
import pytest
from scipy import stats

from carpdesk.analyses import catalogue
from carpdesk.analyses.estimation import life_history
from carpdesk.errors import MissingData, UserError
from carpdesk.reports.figures import gathered
from tests.field_sheets import LAKES, STOCK, fish, tagged, words
from tests.fsa import limits
from tests.helpers import project_with, snapshot_with

BGHR_SPECIES = {116: "smallmouth bass", 118: "largemouth bass", 122: "bluegill"}


def run(name, settings=None, **tables):
    return catalogue.run(name, snapshot_with(**tables), settings)


def by(table, key):
    return {row[key]: row for row in table.rows}


def fsa_fish(fsa, case):
    """The fish behind one of FSA's cases, as project rows."""
    table, name = fsa.table(case["file"]), case["id"]
    species = "largemouth bass" if "LMB" in name else "bluegill" if "Bluegill" in name else "common carp"
    table = table.rename(
        columns={"tl_mm": "length", "tl": "length", "len": "length", "wt_g": "weight", "wght": "weight"}
    )
    if "InchLake" in name:
        table = table[table["species"].str.lower() == species].assign(length=lambda t: t["length"] * 25.4)
    if "BGHR" in name:
        table = table[table["specCode"] == 118]
    return [
        fish(
            "",
            species=species,
            length_mm=row["length"],
            weight_kg=row.get("weight", math.nan) / 1000,
            count=row.get("count"),
            age=row.get("age"),
        )
        for row in table.to_dict("records")
    ]


def test_psd_matches_fsa(fsa):
    for case in fsa.cases("psd", 8):
        if case["options"]["method"] != "binomial":
            continue
        report = run("psd", {"scale": case["options"]["units"]}, fish=fsa_fish(fsa, case))
        counts = report.table("counts").rows[0]
        assert {name: counts[name] for name in case["result"]["counts"]} == case["result"]["counts"]
        for row in report.table("psd").rows:
            expected = case["result"]["psd"][f"PSD-{row['category'][0].upper()}"]
            assert row["psd"] == pytest.approx(expected["estimate"])
            if expected["lower"] is not None:
                assert (row["lower"], row["upper"]) == limits(expected, 1e-9)
        assert ("inch scale" in words(report)) == (case["options"]["units"] == "in")


def test_blue_lake_psd():
    # The counts of Simonson and Weber (2020), Table 5: 24/61 and 4/61.
    rows = [fish(length_mm=length, count=n) for length, n in ((279, 9), (280, 37), (410, 20), (530, 4))]
    report = run("psd", fish=rows)
    assert [round(value) for value in report.table("psd").column("psd")] == [39, 7, 0, 0]
    assert by(report.table("psd"), "category")["quality"]["incremental"] == pytest.approx(100 * 20 / 61)


def test_psd_says_why_there_is_none():
    with pytest.raises(UserError, match=r"No fish reached stock length.*inches or centimetres"):
        run("psd", fish=[fish(length_mm=22)])
    report = run("psd", fish=[fish(length_mm=500), fish(length_mm=90, species="madtom")])
    assert "No length classes are known for madtom" in words(report)
    assert report.table("psd").rows[0]["psd"] == 100


def test_length_weight_matches_fsa(fsa):
    for case in fsa.cases("length_weight", 4):
        (row,), expected = (
            run("length-weight", fish=fsa_fish(fsa, case)).table("length_weight").rows,
            case["result"],
        )
        for name in ("intercept", "slope"):
            found = [row[name], *(row[f"{name}_{part}"] for part in ("se", "lower", "upper"))]
            assert found == pytest.approx(list(expected[name].values()), rel=1e-9)
        for name in ("n", "r_squared", "sigma", "back_transform_factor"):
            assert row[name] == pytest.approx(expected[name], rel=1e-9)


def test_unlikely_weights_are_listed_and_can_be_left_out():
    rows = [fish(length_mm=length, weight_kg=1e-8 * length**3) for length in range(300, 700, 20)]
    rows[5]["weight_kg"] *= 10
    assert run("length-weight", fish=rows).table("outliers").column("length_mm") == [400]
    row = run("length-weight", {"drop_outliers": True}, fish=rows).table("length_weight").rows[0]
    assert (row["intercept"], row["slope"], row["n"]) == pytest.approx((-5, 3, 19))


def test_relative_weight_matches_fsa(fsa):
    for case in fsa.cases("relative_weight", 4):
        rows = by(run("relative-weight", fish=fsa_fish(fsa, case)).table("relative_weight"), "category")
        for category, expected in (
            {"all": case["result"]["overall"]} | case["result"]["by_psd_category"]
        ).items():
            found = rows[category]
            assert (found["n"], found["wr"], found["se"]) == pytest.approx(
                (expected["n"], expected["mean"], expected["SE"])
            )


def test_age_length_key_matches_fsa(fsa):
    for case in fsa.cases("age_length_key", 2):
        report, expected = run("age", {"bin_width": 10}, fish=fsa_fish(fsa, case)), case["result"]
        assert report.table("key").column("measured") == expected["all_fish_per_bin"]
        rows = zip(
            report.table("ages").rows,
            expected["age_distribution"],
            expected["mean_length_at_age"],
            strict=True,
        )
        # FSA loses the sampling error of the lengths in bins with one aged fish; here it is added back.
        aged, measured = np.array(expected["aged_counts"]), np.array(expected["all_fish_per_bin"])
        lone = aged.sum(axis=1) == 1
        for j, (row, share, length) in enumerate(rows):
            lost = measured[lone] @ (aged[lone, j] - share["prop"]) ** 2 / measured.sum() ** 2
            share = share | {"se": math.sqrt(share["se"] ** 2 + lost)}
            found = [row[name] for name in ("age", "share", "se", "mean_length_mm", "sd_length_mm")]
            assert found[:3] == pytest.approx(list(share.values()), rel=1e-9)
            # FSA rounds the mean length of each cell to seven decimals.
            assert found[3:] == pytest.approx([length["mean"], length["sd"]], abs=1e-7)


def test_a_bin_with_no_aged_fish_borrows_from_the_nearest():
    rows = [
        fish(length_mm=300, age=2),
        fish(length_mm=500, age=5),
        fish(length_mm=450, count=8),
        fish(count=3),
    ]
    report = run("age", fish=rows)
    assert report.table("ages").column("n") == pytest.approx([1, 9])
    assert "8 fish are in length bins with no aged fish" in words(report)
    assert run("age", {"use_key": False}, fish=rows).table("ages").column("n") == [1, 1]


def test_mortality_from_numbers_at_age_matches_fsa(fsa):
    rows = [fish(age=row.age, count=row.catch) for row in fsa.table("BrookTroutTH.csv").itertuples()]
    found = by(run("mortality", {"first_age": 2}, fish=rows).table("mortality"), "method")
    for method, case in (("catch-curve", "catchCurve"), ("chapman-robson", "ChapmanRobson-Smithetal")):
        assert found[method]["z"] == pytest.approx(
            fsa.case(f"BrookTroutTH/{case}")["result"]["Z"]["estimate"]
        )


def test_growth_gives_parameters_or_the_cause(fsa):
    case = fsa.case("BlueCatfish/vonBertalanffy")
    rows = fsa_fish(fsa, case)
    found = by(run("growth", fish=rows).table("parameters"), "name")
    for name, expected in case["result"]["parameters"].items():
        assert found[name.lower()]["estimate"] == pytest.approx(expected["estimate"], rel=1e-3)
    assert by(run("growth", {"fix_t0": True}, fish=rows).table("parameters"), "name")["t0"]["estimate"] == 0
    failed = run("growth", fish=[fish(age=age, length_mm=100 + age**2) for age in range(1, 9)])
    assert failed.table("parameters").rows == ()
    assert "no asymptote" in words(failed)
    assert len(failed.figures) == 1


def test_life_history_follows_the_saved_settings():
    lengths = {age: 700 * (1 - math.exp(-0.3 * (age + 1))) for age in range(1, 9)}
    rows = [
        fish(f"{2019 + age % 2}", age=age, length_mm=mm, weight_kg=1e-8 * mm**3)
        for age, mm in lengths.items()
    ]
    with project_with(fish=rows) as project:
        growth, line = (
            life_history.growth_fit(project.snapshot()),
            life_history.length_weight_fit(project.snapshot()),
        )
        assert (growth.linf, growth.k, growth.t0, growth.n) == pytest.approx((700, 0.3, -1, 8))
        assert (line.intercept, line.slope, line.n) == pytest.approx((-5, 3, 8))
        project.save_setting("analysis:growth", {"fix_t0": True, "year": 2020}, *STOCK.values())
        growth = life_history.growth_fit(project.snapshot())
        assert (growth.t0, growth.n) == (0, 4)
    with pytest.raises(MissingData, match="no ages with lengths"):
        life_history.growth_fit(snapshot_with(fish=[fish(length_mm=300)]))


def test_length_frequency_by_hand():
    rows = [
        fish(length_mm=25.4 * inches, count=n, gear=gear)
        for inches, n, gear in ((11, 3, "seine"), (13.9, 1, "fyke"))
    ]
    report = run("length-frequency", {"bin_width": "1 in"}, fish=rows)
    assert report.table("frequency").column("n") == [3, 0, 1]
    assert report.table("frequency").rows[0]["from_mm"] == pytest.approx(279.4)
    assert report.table("lengths").rows[0]["median_mm"] == pytest.approx(279.4)
    assert run("length-frequency", {"gear": "Fyke"}, fish=rows).table("lengths").rows[0]["n"] == 1
    with pytest.raises(UserError, match="The gears are: fyke, seine"):
        run("length-frequency", {"gear": "trawl"}, fish=rows)


def sample(date, run, effort, gear="boat", lake="Blue"):
    return {"lake": lake, "date": date, "gear": gear, "run": str(run), "effort": effort, "effort_unit": "h"}


def test_cpue_with_zero_catches_matches_fsa(fsa):
    samples = [
        sample("2014-05-15", row.UID, row.effort / 60) for row in fsa.table("BGHRsample.csv").itertuples()
    ]
    rows = [
        fish(
            "2014-05-15",
            gear="boat",
            run=str(row["UID"]),
            species=BGHR_SPECIES[row["specCode"]],
            count=row["count"],
        )
        for row in fsa.table("BGHRfish.csv").to_dict("records")
    ]
    found = by(run("cpue", fish=rows, samples=samples).table("cpue"), "species")
    for code, species in BGHR_SPECIES.items():
        row, expected = found[species], fsa.case(f"BGHR-{code}/CPUE")["result"]
        assert (row["samples"], row["zero_catches"]) == (expected["n_samples"], expected["n_zero"])
        assert row["cpue"] == pytest.approx(expected["mean"])
        # The bootstrap SE tends to √(19/20) of the usual one, and 1,000 resamples leave it 2% of noise.
        assert row["se"] == pytest.approx(expected["SE"] * math.sqrt(19 / 20), rel=0.07)


def test_cpue_by_hand():
    may, june = "2020-05-04", "2020-06-09"
    samples = [
        sample(may, "Std 1", 0.5),
        sample(may, "Std 1", 0.5),
        sample(may, "Bonus", 0.25),
        sample(june, "Std 1", 1),
    ]
    rows = [
        fish(may, gear="boat", run="Std 1", count=4, weight_kg=2),
        fish(may, gear="boat", run="Bonus"),
        fish(june, gear="boat", run="no effort", count=50),
        fish(june, gear="seine", count=70),
    ]
    report = run("cpue", fish=rows, samples=samples)
    boat, seine = report.table("cpue").rows
    assert (boat["cpue"], boat["cpue_kg"], boat["effort"], boat["date"]) == ((8 + 4 + 0) / 3, 8, 1.75, may)
    assert (seine["cpue"], seine["effort_unit"]) == (70, "sample")
    assert [(row["month"], row["cpue"]) for row in report.table("by_month").rows[:2]] == [(5, 6), (6, 0)]
    assert "1 boat sample with no effort, and the 50 fish caught, are left out" in words(report)
    assert run("cpue", {"runs": "std"}, fish=rows, samples=samples).table("cpue").column("cpue") == [4]
    assert run("cpue", {"months": "5"}, fish=rows, samples=samples).table("cpue").column("cpue") == [6]


def test_cpue_predicts_biomass_from_other_lakes():
    cpue, density = [5, 11, 15, 28, 50], [40, 70, 160, 210, 520]
    index = [STOCK | {"lake": f"L{i}", "date": "2020", "value": value} for i, value in enumerate([*cpue, 20])]
    biomass = [
        STOCK | {"lake": f"L{i}", "date": "2020", "biomass_kg_ha": value} for i, value in enumerate(density)
    ]
    line = stats.linregress(np.log(cpue), np.log(density))
    report = run("cpue-biomass", index=index, biomass=biomass)
    (row,) = report.table("predictions").rows
    assert (row["lake"], row["biomass_kg_ha"]) == (
        "L5",
        pytest.approx(math.exp(line.intercept) * 20**line.slope),
    )
    assert report.table("regression").rows[0]["r_squared"] == pytest.approx(line.rvalue**2)
    with pytest.raises(UserError, match="four or more lake-years"):
        run("cpue-biomass", index=index, biomass=biomass[:3])


def test_exploitation_by_weight_and_by_tags():
    harvest = [
        STOCK | {"date": date, "weight_kg": kg}
        for date, kg in (("2020-11-01", 200), ("2021-04-01", 100), ("2021-10-01", 50))
    ]
    biomass = [STOCK | {"date": "2020-06-01", "biomass_kg_ha": 150, "lower_kg_ha": 100, "upper_kg_ha": 200}]
    returned = {"species": "", "removed": 1, "removed_by": "commercial"}
    rows = tagged("2020-06-01", range(100)) + tagged("2020-11-01", [*range(10), 777], **returned)
    rows += tagged("2020-12-01", [20], removed=1, removed_by="angler") + tagged(
        "2021-10-01", range(30, 34), **returned
    )
    tables = {"lakes": LAKES, "harvest": harvest, "biomass": biomass, "fish": rows}
    report = run("exploitation", **tables)
    first, second = report.table("exploitation").rows
    assert (first["season"], first["by_weight"], first["weight_lower"], first["weight_upper"]) == (
        "20-21",
        0.2,
        0.15,
        0.3,
    )
    assert (first["by_tags"], second["tags_at_large"], second["by_tags"]) == (0.1, 89, 4 / 89)
    assert "1 tag return with no species" in words(report)
    settings = {"year": 2020, "reporting_rate": 0.5, "anglers": True, "tag_survival": 0.8}
    (adjusted,) = run("exploitation", settings, **tables).table("exploitation").rows
    assert adjusted["by_tags"] == pytest.approx(11 / (100 * 0.8 ** (153 / 366)) / 0.5)


def test_community_counts_every_species_but_no_tag_returns():
    rows = [
        fish(gear="fyke", count=3),
        fish(gear="fyke", species="walleye", count=5),
        fish(gear="boat", tag="1"),
    ]
    rows += tagged("2020-11-01", [1], gear="seine", removed=1, removed_by="commercial")
    rows += tagged("2020-09-01", [7, 8], gear="fyke", species="bluegill", length_mm=90, removed=1)
    report = catalogue.run("community", snapshot_with(fish=rows).select("Blue", "common carp"))
    found = [(row["gear"], row["caught"], row["species_count"]) for row in report.table("community").rows]
    assert found == [("boat", 1, 1), ("fyke", 10, 3)]


def test_the_field_work_table_and_the_monthly_boxes():
    catches = {"2020-05-01": [1, 2, 3, 4, 30], "2020-06-01": [2, 4]}
    runs = [
        ({"date": date, "gear": "boat", "run": str(run)}, n)
        for date, of in catches.items()
        for run, n in enumerate(of)
    ]
    rows = [fish(**run, count=n) for run, n in runs]
    rows += tagged("2020-05-01", range(9), gear="seine") + tagged("2020-06-01", [0, 1, 20], gear="seine")
    samples = [{"lake": "Blue", "effort": 0.5, "effort_unit": "h"} | run for run, _ in runs]
    report = catalogue.run("cpue", snapshot_with(fish=rows, samples=samples))
    (row,) = report.table("sampling").rows
    assert [row[name] for name in ("days", "effort", "tagged", "recaptured", "cpue")] == pytest.approx(
        [2, 3.5, 10, 2, 92 / 7]
    )
    boxes, _, outliers = report.figure("fish per hour by boat, by month: blue common carp 2020").layers
    assert (boxes.quantiles[0], outliers.y) == ([2, 4, 6, 8, 8], (60,))


def test_each_months_regression_is_that_of_the_month_alone(simulated):
    carp = simulated.select(None, "common carp")
    report = catalogue.run("cpue-biomass", carp, {"each_month": True})
    july = next(row for row in report.table("by_month").rows if row["month"] == 7)
    alone = catalogue.run("cpue-biomass", carp, {"months": "7"}).table("regression").rows[0]
    assert (july["slope"], july["n"]) == pytest.approx((alone["slope"], alone["n"]))
    assert len(gathered(report.figures)) == 2


def test_entered_estimates_are_drawn_with_the_computed_ones(clear_lake):
    computed, entered = catalogue.run("abundance", clear_lake).figure("total").layers
    assert list(entered.y) == pytest.approx([kg_ha * 1464 for kg_ha in (92.6, 211.9, 126.9, 159.5)])
    assert len(computed.y) == 4


def test_a_plot_for_each_year_makes_small_multiples(simulated):
    report = catalogue.run("length-frequency", simulated.select("Fable Lake", "common carp"))
    (sheet,) = gathered(report.figures)
    assert sheet.title == "Lengths: Fable Lake common carp"
    assert sorted(figure.panel for figure in sheet.panels) == [str(year) for year in range(2014, 2026)]
