"""What must hold for all the analyses of the tab, on the simulated example and on ragged data."""

import random
import re

import pytest

from carpdesk.analyses import catalogue
from carpdesk.errors import Cancelled, MissingData, UserError
from carpdesk.lakes.observations import history
from tests.field_sheets import words
from tests.helpers import cancel_at_once, snapshot_with
from tools import simulate_example as simulator

NAMES = [
    analysis.name for analysis in catalogue.in_group("estimation") if ".surveying." not in analysis.module
]


def test_the_shipped_example_is_what_the_simulator_makes():
    shipped = {path.name: path.read_text(encoding="utf-8") for path in simulator.FOLDER.iterdir()}
    assert shipped == simulator.Simulation().files()
    assert "simulat" in shipped["about.txt"].splitlines()[0].lower()


def test_estimates_find_the_simulated_truth(simulated):
    truth = simulator.Simulation().true_fish
    rows = catalogue.run("abundance", simulated).table("estimates").rows
    held = [
        row["n_lower"] <= truth[row["lake"], row["species"], row["year"]] <= row["n_upper"] for row in rows
    ]
    # Of 21 intervals at 95%, more than three miss once in fifty times.
    assert len(held) == len(truth) == 21
    assert sum(held) >= 18
    fable = simulated.select("Fable Lake", simulator.CARP)
    for row in catalogue.run("growth", fable).table("parameters").rows:
        assert abs(row["estimate"] - getattr(simulator.LIVES[simulator.CARP], row["name"])) < 3 * row["se"]
    for row in catalogue.run("mortality", fable, {"pool_years": True}).table("mortality").rows:
        assert abs(row["z"] - simulator.TOTAL_MORTALITY) < 3 * row["z_se"]
    survival = catalogue.run("survival", fable).table("parameters").rows[0]
    assert survival["lower"] < simulator.FABLE_SURVIVAL < survival["upper"]
    assert catalogue.run("suspects", simulated).summary.startswith("Nothing suspect")
    storybook = simulated.select("Storybook Lake", simulator.CARP)
    first = catalogue.run("exploitation", storybook).table("exploitation").rows[0]
    assert (
        first["tags_lower"]
        < simulator.TAGGED_STOCKS["Storybook Lake", simulator.CARP][1]
        < first["tags_upper"]
    )


def check_wording(report):
    assert not re.search(r"\b(nan|inf|None)\b|no value|no limit", words(report)), words(report)
    for named in (report.figures, report.tables):
        assert len({item.name for item in named}) == len(named)


@pytest.mark.parametrize("name", NAMES)
def test_the_example_gives_it_something_to_show(simulated, name):
    report = catalogue.run(name, simulated)
    assert report.tables[0].rows and report.figures and report.methods
    check_wording(report)


@pytest.mark.parametrize("name", NAMES)
def test_an_empty_project_is_told_what_to_add(name):
    with pytest.raises(MissingData):
        catalogue.run(name, snapshot_with())


@pytest.mark.parametrize("name", NAMES)
def test_it_can_be_cancelled(simulated, name):
    with pytest.raises(Cancelled):
        catalogue.run(name, simulated.select("Storybook Lake", simulator.CARP), progress=cancel_at_once)


def ragged(seed):
    """A few rows of every table, with cells that are empty, zero, repeated or at odds."""
    pick = random.Random(seed).choice
    dates = [
        "",
        "2019",
        "2019-05",
        "2019-11-01",
        "2020-02-01",
        "2021-05-01",
        *[f"{year}-0{month}-01" for year in (2019, 2020) for month in (5, 6, 7)] * 2,
    ]
    stock = {"lake": ["A"] * 6 + ["B", ""], "species": ["common carp"] * 8 + ["tench", ""], "date": dates}
    sample = {"gear": ["boat", "boat", ""], "run": ["1", "2", "3"]}
    few, flag = [None, 0, 1, 2, 5, 40], [None] * 5 + [0, 1]
    tables = {
        "fish": stock
        | sample
        | {
            "count": [None] * 5 + [0, 7],
            "length_mm": [None, 0, 300, 420, 500, 500, 640],
            "age": [None, 0, 2, 3, 3.5, 9],
        }
        | {"weight_kg": [None, None, 0, 0.9, 2, 2], "tag": ["", "", *"1234"], "second_tag": [""] * 8 + ["2"]}
        | {
            "clip": ["", "left"],
            "recap": flag,
            "recap_same_year": [None] * 30 + flag,
            "tag_lost": flag,
            "removed": flag,
        }
        | {"removed_by": ["", "", "commercial", "angler"], "occasion": [None] * 9 + [1, 2]}
        | {"notes": [""] * 5 + ["2019 recap", "2020 recap?", "fumbled"]},
        "samples": {"lake": stock["lake"], "date": dates, "effort": few, "effort_unit": ["h"] * 4 + [""]}
        | sample,
        "marks": stock
        | {"caught": [*few, 40, 60, 90], "recaptured": [None, *few], "newly_marked": flag, "removed": flag}
        | {"mean_weight_kg": few, "sd_weight_kg": few, "weighed": few, "effort": few},
        "harvest": stock | {"weight_kg": few, "examined": [None] * 9 + few, "recaptured": few},
        "biomass": stock
        | {"biomass_kg_ha": few, "sd_kg_ha": few, "lower_kg_ha": [-3, *few], "upper_kg_ha": few}
        | {"population": few, "population_se": few, "mean_weight_kg": few},
        "index": stock | {"value": few, "cv": few, "series": ["", "trawl"], "mean_weight_kg": few},
        "lakes": {"lake": ["A", "B"], "area_ha": [None, 0, 10, 10, 10, 10, 20]},
    }
    return snapshot_with(
        **{
            table: [
                {name: pick(cells) for name, cells in columns.items()}
                for _ in range(pick([0, 1, 3, 8] if table in ("marks", "lakes") else [0, 1, 4, 20, 80]))
            ]
            for table, columns in tables.items()
        }
    )


@pytest.mark.parametrize("seed", range(4))
def test_ragged_data_give_a_result_or_a_message(seed):
    data = ragged(seed).select(*[(None, None), ("A", "common carp")][seed % 2])
    for name in NAMES:
        try:
            check_wording(catalogue.run(name, data))
        except UserError as error:
            assert str(error).endswith(".")
    found = history.observations(data.select("A", "common carp"))
    observed = found.biomass + found.index
    assert len({o.key for o in observed}) == len(observed)
    assert all(o.value > 0 and o.date and not o.sd <= 0 for o in observed)
