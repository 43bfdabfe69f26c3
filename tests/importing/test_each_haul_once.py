"""The same hauls in several logs."""

from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from carpdesk.analyses import catalogue
from carpdesk.cli import main
from carpdesk.errors import UserError
from carpdesk.lakes.records.doubles import keep_both, keep_one, unjudged_doubles
from carpdesk.lakes.records.doubted import doubted_records
from carpdesk.project.store import Project
from tests.helpers import project_with
from tests.importing.support import LB, imported, rows_of

STOCK = {"lake": "Blue", "species": "common carp"}


def log(*hauls, unit="lb"):
    return f"Date,Lake,Species,Weight ({unit}),Contractor\n" + "".join(
        f"2027-04-{day},Blue,carp,{weight},{contractor}\n" for day, weight, contractor in hauls
    )


def pounds(project):
    return sorted(round(kg / LB) for kg in rows_of(project, "harvest", "weight_kg"))


def doubles(project):
    return unjudged_doubles(project.snapshot().rows("harvest"))


def held(*rows):
    """A project with a haul for each (file, day, kg, contractor)."""
    names = ("source_file", "date", "weight_kg", "contractor")
    hauls = [dict(zip(names, (file, f"2027-04-{day}", kg, by), strict=True)) for file, day, kg, by in rows]
    return project_with(harvest=[STOCK | haul for haul in hauls])


LOGS = {
    "agency.csv": log((13, 4050, "")),
    "returned.csv": log(
        (20, 2408, "Scott Fisheries Inc."), (20, 2408, "Scott Fisheries Inc."), (25, 0, "Scott")
    ),
    # 4,050 lb is 1,837.05 kg, and 2,408 lb is 1,092.25 kg.
    "updated.csv": log((13, 1837, ""), (20, 1092, ""), (20, 1092, "scott's"), (25, 0, ""), unit="kg"),
}


@pytest.mark.parametrize("order", list(permutations(LOGS)))
def test_logs_in_any_order_and_again_give_each_haul_once(order):
    project = Project.create()
    for name in order:
        imported(LOGS[name], project, name=name)
    for name in order:
        assert not imported(LOGS[name], project, name=name).plan.changes_the_project
    assert sorted(rows_of(project, "harvest", "date", "weight_kg", "contractor")) == [
        ("2027-04-13", pytest.approx(4050 * LB), ""),
        *[("2027-04-20", pytest.approx(2408 * LB), "Scott Fisheries Inc.")] * 2,
        ("2027-04-25", 0, "Scott"),
    ]
    sources = project.snapshot().table("harvest")[["source_file", "also_in"]].sum(axis=1)
    assert sources.str.contains("updated.csv").all()
    assert doubles(project) == []


@settings(max_examples=25, deadline=None)
@given(st.data())
def test_overlapping_logs_add_up_to_the_hauls_that_were_made(data):
    weights = data.draw(st.lists(st.integers(300, 60_000), min_size=1, max_size=5))
    made = [(13 + 3 * at, weight) for at, weight in enumerate(weights)]
    project, logs, logged = Project.create(), [], set()
    for number in range(3):
        hauls = data.draw(st.lists(st.sampled_from(made), min_size=1, unique=True))
        unit, size = data.draw(st.sampled_from([("lb", 1), ("kg", LB)]))
        crew = data.draw(st.sampled_from(["", "Scott", "J. Scott & Sons"]))
        logs.append((log(*((day, round(lb * size), crew) for day, lb in hauls), unit=unit), f"{number}.csv"))
        logged.update(hauls)
    for text, name in [*logs, *data.draw(st.lists(st.sampled_from(logs), max_size=2))]:
        imported(text, project, name=name)
    assert pounds(project) == pytest.approx(sorted(lb for _, lb in logged), abs=2)
    assert doubles(project) == []


def test_undo_takes_back_a_match():
    project = imported(LOGS["updated.csv"], name="updated.csv").project
    before = rows_of(project, "harvest")
    imported(LOGS["returned.csv"], project, name="returned.csv")
    project.undo()
    assert rows_of(project, "harvest") == before


def test_a_typed_haul_takes_its_contractor_from_a_file():
    done = imported(log((13, 1000, "Scott")), held(("", 13, 454, "")))
    assert done.rows("harvest", "contractor") == ["Scott"]


@pytest.mark.parametrize("haul", [(13, 2600, ""), (13, 2408, "Miller"), (14, 2408, "Scott")])
def test_a_doubtful_haul_is_asked_about_or_left_to_be_judged(haul):
    def after(answer):
        project = imported(log((13, 2408, "Scott")), name="a.csv").project
        return imported(log(haul), project, name="b.csv", doubles={"": answer})

    assert after("ask").asked == ["doubles"]
    assert doubles(after("later").project) == [(1, 2)]
    for answer, expected in {"project": [2408], "file": [haul[1]], "both": [2408, haul[1]]}.items():
        project = after(answer).project
        assert (pounds(project), doubles(project)) == (expected, [])
        assert not imported(log(haul), project, name="b.csv").plan.changes_the_project


def test_a_longer_copy_may_add_a_second_haul_to_a_day():
    project = imported(log((13, 500, "")), name="may.csv").project
    imported(log((13, 500, ""), (13, 500, ""), (13, 70, "")), project, name="june.csv")
    assert (pounds(project), doubles(project)) == ([70, 500, 500], [])


def test_a_haul_of_two_files_is_known_after_an_edit_a_change_in_the_file_and_a_deletion():
    project = imported(log((13, 500, "")), name="a.csv").project
    imported(second := log((13, 500, "Scott")), project, name="b.csv")
    assert "weight was 500 lb, is now 650 lb" in imported(log((13, 650, "Scott")), project, name="b.csv").text
    with project.edit("Correct") as edit:
        edit.update("harvest", [1], {"date": "2027-05-13"})
    assert len(imported(second, project, name="b.csv").rows("harvest")) == 1
    with project.edit("Delete") as edit:
        edit.delete("harvest", [1])
    assert imported(second, project, name="b.csv").rows("harvest") == []


@pytest.mark.parametrize(
    ("rows", "pairs"),
    [
        ([("a", 13, 500, ""), ("a", 13, 500, "")], []),
        ([("", 13, 500, ""), ("", 13, 500, "")], []),
        ([("a", 13, 500, "Scott"), ("b", 13, 700, "Miller")], []),
        ([("a", 13, 500, ""), ("b", 16, 500, "")], []),
        ([("a", 13, 500, "Scott"), ("", 13, 700, "")], [(1, 2)]),
        ([("a", 13, 700, ""), ("a", 13, 500, ""), ("b", 13, 500, "Scott")], [(2, 3)]),
    ],
)
def test_doubles_in_a_project(rows, pairs):
    assert doubles(held(*rows)) == pairs


def test_doubles_bar_signing_until_they_are_judged():
    project = held(("a", 13, 500, ""), ("b", 13, 510, "Scott"))
    data = project.snapshot().select("Blue", "common carp")
    kinds = {finding.kind: finding.bars_signing for finding in doubted_records(data)}
    assert kinds["double-haul"]
    (pair,) = catalogue.run("suspects", data, {}).table("doubles").rows
    assert (pair["id"], pair["other_id"], pair["other_weight_kg"]) == (1, 2, 510)
    keep_one(project, 1, 2)
    assert rows_of(project, "harvest", "weight_kg", "contractor") == [(500, "Scott")]
    project.undo()
    keep_both(project, 2, 1)
    assert (len(pounds(project)), doubles(project)) == (2, [])
    with pytest.raises(UserError, match="not a pair"):
        keep_one(project, 1, 2)


def test_doubles_are_judged_on_the_command_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text(log((13, 500, ""), (20, 900, "")))
    (tmp_path / "b.csv").write_text(log((13, 600, ""), (20, 100, "")))
    for words in ("a.csv", "b.csv", "--same-haul 3 1 --two-hauls 2 4", "a.csv", "b.csv"):
        assert main(["import", "p", *words.split()]) == 0
    assert main(["import", "p"]) == 2
    with Project.open(tmp_path / "p.carpdesk") as project:
        assert (pounds(project), doubles(project)) == ([100, 600, 900], [])
