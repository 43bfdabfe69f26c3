import numpy as np
import pandas as pd
import pytest

from carpdesk.analyses import catalogue
from carpdesk.errors import MissingData
from carpdesk.models import open_population as models
from tests.field_sheets import fish, imported, tagged, tagged_years, words
from tests.helpers import snapshot_with


def reference(tmp_path, shared_data, name):
    arguments = [shared_data / "reference" / name, "--lake", "Auke", "--species", "trout"]
    return catalogue.run("survival", imported(tmp_path / "p.carpdesk", arguments))


def test_jolly_seber_matches_fsa(tmp_path, shared_data):
    table = reference(tmp_path, shared_data, "CutthroatAL.csv").table("jolly_seber")
    assert table.column("year") == list(range(1998, 2007))
    # FSA's mrOpen, which rounds M to a tenth on the way.
    sizes = [561.1, 394.2, 672.2, 301.0, 436.1, 553.7, 255.3]
    assert table.column("n") == pytest.approx([None, *sizes, None], abs=0.6)
    assert table.column("n_se")[1:-1] == pytest.approx([117.9, 44.2, 138.8, 21.8, 30.3, 84.3, 65.4], rel=3e-3)
    survival = [0.411, 0.349, 0.370, 0.218, 0.437, 0.451, 0.268]
    assert table.column("survival") == pytest.approx([*survival, None, None], abs=1e-3)


def test_cormack_jolly_seber_matches_mark(tmp_path, shared_data):
    report = reference(tmp_path, shared_data, "dipper.csv")
    fits = {row["model"].replace(" occasion", ""): row for row in report.table("models").rows}
    assert {name: (row["parameters"], round(row["deviance"], 4)) for name, row in fits.items()} == {
        "Survival constant, capture constant": (2, 666.8377),
        "Survival by, capture constant": (7, 659.7301),
        "Survival constant, capture by": (7, 664.4802),
        "Survival by, capture by": (11, 656.9502),
    }
    best = report.table("parameters")
    assert best.column("estimate") == pytest.approx([0.560243, 0.902584], abs=2e-6)
    assert best.column("se") == pytest.approx([0.025133, 0.028586], abs=2e-6)
    assert "About 56% of trout in Auke survive from one occasion to the next" in report.summary


def test_harvested_fish_are_losses_not_deaths():
    data = tagged_years(5000, range(2015, 2021), survival=0.8, harvest=0.25)
    report = catalogue.run("survival", data)
    rows = pd.DataFrame(report.table("jolly_seber").rows).astype(
        {"n": float, "survival": float, "recruits": float}
    )
    # Each tolerance is about the 95% limits of one year, and these are means of four or five.
    assert rows["survival"].mean() == pytest.approx(0.8, abs=0.045)
    assert rows["n"].mean() == pytest.approx(5000, rel=0.08)
    assert rows["recruits"].mean() == pytest.approx(5000 * (1 - 0.75 * 0.8), rel=0.2)
    assert "apart from reported harvest" in report.summary
    every_cause = catalogue.run("survival", data, {"returns": False}).table("parameters").rows[0]
    assert every_cause["estimate"] == pytest.approx(0.6, abs=3 * every_cause["se"])


def test_survival_is_yearly_across_a_year_with_no_sample_and_allows_for_lost_tags():
    data = tagged_years(4000, [2015, 2016, 2018, 2019, 2020], survival=0.7, harvest=0)
    row = catalogue.run("survival", data).table("parameters").rows[0]
    assert row["estimate"] == pytest.approx(0.7, abs=3 * row["se"])
    shedding = catalogue.run("survival", data, {"tag_retention": 0.9}).table("parameters").rows[0]
    assert shedding["estimate"] == pytest.approx(row["estimate"] / 0.9)


def test_counts_by_hand():
    # Fish 0 is seen twice in a period, 1 is killed, 2 is handed in, and 3 is a tag that nobody released.
    rows = [(0, 0, 1, 0), (0, 0, 1, 0), (0, 2, 1, 0), (1, 0, 1, 0), (1, 1, 1, 1), (2, 0, 1, 0), (2, 1, 0, 1)]
    who, when, sampled, removed = np.array([*rows, (3, 1, 0, 1)]).T
    seen = models.encounters(who, when, sampled > 0, removed > 0, np.array([0, 5.0, 0]), np.zeros(3))
    assert (list(seen.caught), list(seen.marked)) == ([3, 6, 1], [0, 1, 1])
    assert (list(seen.released), list(seen.harvested), list(seen.missed)) == ([3, 0, 1], [0, 1, 0], [0, 1, 0])
    assert seen.next_seen[0].tolist() == [0, 2, 1]


def test_too_few_recaptures_are_said_plainly():
    rows = [*tagged("2018", range(50)), *tagged("2019", range(48, 90)), *tagged("2020", range(89, 120))]
    report = catalogue.run("survival", snapshot_with(fish=rows))
    assert report.summary.startswith("Recaptures are too few to estimate survival: 3 recaptures")
    assert set(report.table("jolly_seber").column("survival")) == {None}
    assert "%" not in words(report)
    with pytest.raises(MissingData, match="caught in 2 years"):
        catalogue.run("survival", snapshot_with(fish=[fish("2018", tag="1"), fish("2019", tag="1")]))
