"""Connected lakes. North has 100 ha and South 300; every expected figure is worked by hand from that."""

import math

import pytest

from carpdesk.analyses import catalogue
from carpdesk.cli import main
from carpdesk.errors import MissingData, UserError
from carpdesk.lakes.observations import history
from carpdesk.lakes.observations.chain_findings import chain_findings
from carpdesk.project.chains.joining import join_lakes, plan_joining
from carpdesk.project.lake_names import plan_renaming, rename_lake
from carpdesk.project.schema import TABLES
from carpdesk.project.store import Project
from tests.helpers import project_with

CARP = "common carp"
AREAS = [{"lake": "North", "area_ha": 100}, {"lake": "South", "area_ha": 300}, {"lake": "Far", "area_ha": 50}]


def rows(columns, *values):
    return [{"species": CARP, **dict(zip(columns.split(), row, strict=True))} for row in values]


def hauls(*values):
    return rows("lake date weight_kg", *values)


def estimates(*values):
    return rows("lake date biomass_kg_ha sd_kg_ha", *values)


def join(project, *lakes, chain="Twins"):
    join_lakes(project, plan_joining(project.snapshot(), chain, lakes))


def twins(lakes=AREAS, **tables):
    with project_with(lakes=lakes, **tables) as project:
        join(project, "North", "South")
        return project.snapshot().select("Twins", CARP)


def findings(data, start=2020):
    found = history.observations(data)
    return {
        f.kind: f for f in (*found.warnings, *chain_findings(data, (*found.biomass, *found.index), start))
    }


BOTH = estimates(("North", "2019-05-01", 400, 80), ("South", "2019-06-01", 200, 20))
HAULS = hauls(("North", "2019-11-01", 1000), ("South", "2019-11-02", 500), ("Far", "2019-11-03", 70))


def test_a_chain_is_one_lake_and_its_records_stay_apart():
    data = twins(harvest=HAULS)
    assert (data.area_ha("Twins"), data.rows("harvest")["weight_kg"].sum()) == (400, 1500)
    assert data.table("harvest")["lake"].tolist() == ["North", "South", "Far"]
    assert data.select("North", CARP).rows("harvest")["weight_kg"].tolist() == [1000]
    everything = data.select(None, CARP)
    assert everything.stocks() == [("Far", CARP), ("Twins", CARP)]
    listed = catalogue.run("overview", everything).table("lakes").rows
    assert {row["lake"]: row["harvest_kg"] for row in listed} == {"Twins": 1500, "Far": 70}


def test_undo_and_leaving_both_bring_the_lakes_back():
    with project_with(lakes=AREAS, harvest=HAULS) as project:
        before = project.snapshot()
        for part in (project.undo, lambda: join(project)):
            join(project, "north lake", "SOUTH")
            assert project.snapshot().separate_lakes() == ["Far", "Twins"]
            part()
            after = project.snapshot()
            assert after.lake_names() == ["Far", "North", "South"]
            assert all(after.table(name).equals(before.table(name)) for name in TABLES)


@pytest.mark.parametrize(
    ("chain", "lakes", "why"),
    [
        (" ", ["Far", "West"], "a short name"),
        ("Pair", ["Far"], "at least two"),
        ("far", ["Far", "West"], "a name of its own"),
        ("Pair", ["Far", "North"], "North is part of Twins"),
        ("Pair", ["Far", "Twins"], "a chain already"),
        ("Pair", ["Far", "East"], "no lake called"),
    ],
)
def test_a_bad_chain_is_refused(chain, lakes, why):
    with pytest.raises(UserError, match=why):
        plan_joining(twins([*AREAS, {"lake": "West"}]), chain, lakes)


def test_a_missing_area_is_named():
    data = twins([{"lake": "North", "area_ha": 100}], biomass=BOTH)
    with pytest.raises(MissingData, match="South has no area"):
        data.require_area_ha("Twins")
    assert "no area for South" in findings(data)["chain-not-covered"]


def test_estimates_of_one_time_add_by_area():
    (added,) = history.observations(twins(biomass=BOTH)).biomass
    # (100 × 400 + 300 × 200) / 400, and √(8,000² + 6,000²) / 400.
    assert (added.date, added.value, added.sd) == ("2019-06-01", 250, 25)


def test_numbers_of_fish_and_limits_add_too():
    north = rows("lake date population population_se mean_weight_kg", ("North", "2019", 20_000, 4000, 2))
    south = rows("lake date biomass_kg_ha lower_kg_ha upper_kg_ha", ("South", "2019-06", 200, 160.8, 239.2))
    (added,) = history.observations(twins(biomass=north + south)).biomass
    assert (added.date, added.value, added.sd) == ("2019", 250, pytest.approx(25, 1e-4))


def test_an_unknown_error_is_not_taken_for_none():
    data = twins(biomass=estimates(("North", "2019", 400, None), ("South", "2019", 200, 20)))
    assert math.isnan(history.observations(data).biomass[0].sd)


@pytest.mark.parametrize(
    ("tables", "why"),
    [
        ({"biomass": BOTH[:1]}, "none for South"),
        ({"biomass": [BOTH[0], BOTH[1] | {"date": "2019-10-01"}]}, "within 62 days"),
        ({"biomass": BOTH, "harvest": hauls(("North", "2019-05-15", 900))}, "removed from North"),
        (
            {
                "biomass": BOTH,
                "left_out": rows("lake observation", ("South", "biomass|biomass|2019-06-01|entered")),
            },
            "none for South",
        ),
    ],
)
def test_estimates_that_do_not_cover_the_chain_say_what_is_missing(tables, why):
    data = twins(**tables)
    assert not history.observations(data).biomass and why in findings(data)["chain-not-covered"]
    with pytest.raises(MissingData, match=why):
        catalogue.run("forecast", data)


def test_each_lakes_cpue_is_a_series_and_what_it_left_out_stays_out():
    data = twins(
        index=rows("lake date series value", ("North", "2018", "trawl", 5), ("South", "2019", "trawl", 50)),
        biomass=BOTH,
        left_out=rows("lake observation", ("South", "index|trawl|2019|entered")),
    )
    index = history.observations(data).index
    assert [(o.series, o.used) for o in index] == [("trawl (North)", True), ("trawl (South)", False)]


def test_runs_of_one_name_in_two_lakes_are_two_samples():
    run = {"date": "2019-05-01", "gear": "Electrofishing", "run": "1"}
    data = twins(
        samples=[{"lake": lake, "effort": 0.5, "effort_unit": "h", **run} for lake in ("North", "South")],
        fish=[row | run for row in rows("lake count", ("North", 10), ("South", 30))],
    )
    (rate,) = catalogue.run("cpue", data).tables[0].rows
    # 20 and 60 fish an hour.
    assert (rate["samples"], rate["cpue"]) == (2, 40)


TALLY = "lake date newly_marked caught recaptured mean_weight_kg"


def test_tallies_pool():
    data = twins(
        marks=rows(TALLY, ("North", "2019-05-01", 99, 49, 4, 2), ("South", "2019-05-09", 300, 150, 15, 2))
    )
    # Chapman's (399 + 1)(199 + 1)/(19 + 1) − 1 fish of 2 kg, in 400 ha.
    assert history.observations(data).biomass[0].value == pytest.approx(3999 * 2 / 400)
    assert not findings(data)


DAYS = "lake date caught recaptured mean_weight_kg"


def test_lakes_marked_on_different_days_are_one_marking():
    north = ("North", "2019-05-01", 1000, 0, 3), ("North", "2019-05-10", 1000, 100, 3)
    south = ("South", "2019-06-01", 1000, 0, 3), ("South", "2019-06-10", 1000, 100, 3)
    (row,) = catalogue.run("abundance", twins(marks=rows(DAYS, *north, *south))).tables[0].rows
    # Each lake holds 1,000 × 1,000 / 100.
    assert row["n"] == pytest.approx(20_000, rel=0.2) and row["n_lower"] < 20_000 < row["n_upper"]


def test_lakes_that_are_not_marked_alike_are_added():
    north = ("North", "2019-05-01", 600, 0, 1), ("North", "2019-05-20", 600, 120, 1)
    south = ("South", "2019-05-01", 600, 0, 4), ("South", "2019-05-20", 600, 12, 4)
    (found,) = history.observations(twins(marks=rows(DAYS, *north, *south))).biomass
    assert found.value == pytest.approx(((601**2 / 121 - 1) + 4 * (601**2 / 13 - 1)) / 400)


def mixing_fish():
    """300 are tagged in each lake, a day apart. Later 60 of each lake's 200 are tagged, half in the other."""
    fish = [("North", "2019-05-01", f"N{n}") for n in range(300)]
    fish += [("South", "2019-05-02", f"S{n}") for n in range(300)]
    for at, lake in enumerate(("North", "South")):
        again = [f"{origin}{n}" for origin in "NS" for n in range(30 * at, 30 * at + 30)]
        fish += [(lake, "2019-06-05", tag) for tag in (*again, *(f"{lake}{n}" for n in range(140)))]
    return rows("lake date tag", *fish)


def test_tags_that_mix_are_pooled_and_unjoined_lakes_are_told_of_them():
    (row,) = catalogue.run("abundance", twins(fish=mixing_fish())).tables[0].rows
    assert row["n"] == pytest.approx(601 * 401 / 121 - 1)
    with project_with(lakes=AREAS, fish=mixing_fish()) as project:
        (found,) = chain_findings(project.snapshot().select("North", CARP), (), 2020)
    assert (found.kind, found.steps[0].action) == ("tags-may-have-moved", "join-lakes")


@pytest.mark.parametrize(("later", "bars"), [(2000, True), (300, False)])
def test_later_estimates_that_cannot_be_added_still_show_too_many_fish(later, bars):
    data = twins(biomass=BOTH + estimates(("South", "2020-05-01", later, 40)))
    assert any(found.bars_signing for found in findings(data, 2021).values()) == bars


def test_marking_in_one_lake_alone_bars_signing():
    found = findings(twins(marks=rows(TALLY, ("North", "2019-05-01", 99, 49, 4, 2))))["chain-partly-sampled"]
    assert found.bars_signing and "no samples from South" in found


TAGS = rows(
    "lake date tag recap",
    *(("North", "2019-05-01", tag, 0) for tag in "123"),
    ("South", "2019-06-01", "1", 1),
    ("South", "2019-06-01", "2", 0),
) + rows("lake date tag species removed", ("South", "2019-11-01", "3", "", 1))


def test_tags_that_come_back_in_another_lake_offer_the_chain():
    with project_with(lakes=AREAS, fish=TAGS) as project:
        for lake in ("North", "South"):
            (found,) = chain_findings(project.snapshot().select(lake, CARP), (), 2020)
            assert found.cause == "2 tags put out in North came back in South."
            assert found.steps[0].action == "join-lakes"
        assert not chain_findings(project.snapshot().select("Far", CARP), (), 2020)


def test_a_number_used_in_both_lakes_is_two_fish():
    data = twins(fish=TAGS)
    assert data.rows("fish")["tag"].nunique() == 4
    assert [found.kind for found in chain_findings(data, (), 2020)] == ["chain-tags-reused"]


@pytest.mark.parametrize(
    ("log", "total_kg", "kinds"),
    [
        ([("2019-12-01", 40)], 1740, set()),
        ([("2019-11-01", 1001), ("2019-11-02", 500)], 1701, {"chain-hauls-repeated"}),
        ([("2019-11-01", 1200)], 1700, {"chain-hauls-repeated"}),
        ([("2019-11-02", 800)], 2500, {"chain-hauls-doubtful"}),
        ([("2019-11-04", 500)], 2200, {"chain-hauls-doubtful"}),
        ([("2019-11", 1700)], 3400, {"chain-hauls-doubtful"}),
    ],
)
def test_a_log_under_the_chains_name_counts_each_haul_once(log, total_kg, kinds):
    data = twins(harvest=HAULS + hauls(("South", "2019-11-01", 200), *(("Twins", *haul) for haul in log)))
    assert data.rows("harvest")["weight_kg"].sum() == total_kg
    assert findings(data).keys() == kinds


def test_a_lakes_contract_stays_its_own_and_bars_a_second_for_those_years():
    data = twins(harvest=HAULS, contracts=rows("lake number years", ("North", "7", "2020–2022")))
    assert data.rows("contracts").empty and data.select(None, None).stocks(["contracts"]) == [("North", CARP)]
    assert ("North", CARP) not in data.select(None, None).stocks()
    assert findings(data, 2022)["overlapping-contract"].bars_signing and not findings(data, 2023)


def test_renaming_keeps_the_chain():
    with project_with(lakes=AREAS, harvest=HAULS) as project:
        join(project, "North", "South")
        for old, new in (("Twins", "Pair"), ("North", "Upper"), ("South", "Far")):
            rename_lake(project, plan_renaming(project.snapshot(), old, new))
        assert project.snapshot().lakes_in("Pair") == ("Far", "Upper")
        with pytest.raises(UserError, match="Upper is part of Pair"):
            plan_renaming(project.snapshot(), "Upper", "Pair")


def test_from_the_command_line_to_a_settled_contract_and_back(tmp_path, capsys):
    path, log, book = (str(tmp_path / name) for name in ("lakes.carpdesk", "log.csv", "all.xlsx"))
    project_with(tmp_path / "lakes.carpdesk", lakes=AREAS, biomass=BOTH).close()
    assert main(["chain", "join", path, "Twins", "north", "south"]) == 0
    assert main(["contract", "save", path, "--lake", "Twins", "--confirm"]) == 0
    (tmp_path / "log.csv").write_text(
        "Lake,Species,Date,Weight (kg)\n"
        "twins,carp,2020-03-01,900\nnorth,carp,2020-03-09,100\nFar,carp,2020-03-09,5\n"
    )
    assert main(["import", path, log]) == 0
    capsys.readouterr()
    assert main(["run", "settlement", path, "--lake", "Twins"]) == 0
    assert "1,000 kg" in capsys.readouterr().out
    assert main(["run", "contract", path, "--lake", "Twins"]) == 0
    assert "no fish move in" in " ".join(capsys.readouterr().out.split())
    assert main(["export", path, "--out", book]) == main(["import", f"{book}.carpdesk", book]) == 0
    with Project.open(tmp_path / "all.xlsx.carpdesk") as again:
        assert again.snapshot().lakes_in("Twins") == ("North", "South")
    assert main(["chain", "leave", path, "Twins", "South"]) == 2
    assert "has 1 contract" in capsys.readouterr().err
    assert main(["chain", "leave", path, "Twins", "South", "--confirm"]) == 0
    capsys.readouterr()
    assert main(["chain", "list", path]) == 0 and not capsys.readouterr().out
