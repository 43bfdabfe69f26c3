"""A contract from its saving to its last payment. Sums are worked by hand from the terms."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from carpdesk.analyses import catalogue
from carpdesk.analyses.budgets.split import drafts_of
from carpdesk.cli import main
from carpdesk.contracts import dealings, store, text
from carpdesk.contracts._closed_season import read_closed_season
from carpdesk.contracts.ledger import ledgers
from carpdesk.contracts.terms import Terms, Waiver
from carpdesk.errors import UserError
from carpdesk.export import files
from carpdesk.lakes.plans.haul_options import HaulSettings
from carpdesk.project.chains.joining import join_lakes, plan_joining
from carpdesk.project.lake_names import plan_renaming, rename_lake
from carpdesk.project.store import Project
from carpdesk.project.units import render
from carpdesk.reports.setting_parser import from_values
from tests.surveyed_lake import BUFFALO

FIXTURES = Path(__file__).parents[1] / "fixtures"
PRINTED = json.loads((FIXTURES / "printed-contracts.json").read_text(encoding="utf-8"))
"""The cells of each contract's sheet, as the release that saved it printed them.

The cells of 0.1 are without its unrounded figures and their units, and have a point after "Warning".
"""
PAY = {"form": "hauls", "contractor": "Scott", "pay_per_haul": 1000, "penalty_per_haul": 300, "penalty": 2000}


def run(lake, analysis, **values):
    return catalogue.run(analysis, lake.data(), values)


def year_one(lake, **values):
    return run(lake, "settlement", **values).table("settlement").rows[0]


def kinds(report):
    return {finding.kind for finding in report.findings}


def signed(lake, settings=None, **terms):
    contract = lake.sign({"hauls": 4} | (settings or {}), **PAY | terms)
    return dealings.sign(lake.project, contract, "2025-12-01", confirm=True)


def hauls(lake, *rows):
    for day, kg in rows:
        lake.add("harvest", date=f"2026-{day}", weight_kg=kg)


def sheets(report, path):
    files.write_report(report, path, "metric")
    return {
        sheet.title: [
            str(cell) for row in sheet.iter_rows(values_only=True) for cell in row if cell is not None
        ]
        for sheet in openpyxl.load_workbook(path)
    }


@pytest.mark.parametrize("which", PRINTED)
def test_a_released_contract_keeps_its_words(which, tmp_path, qapp):
    fixture, lake, species, number = which.split("|")
    with Project.open(Path(shutil.copy(FIXTURES / f"{fixture}.carpdesk", tmp_path))) as project:

        def printed():
            report = catalogue.run("contract", project.snapshot().select(lake, species), {"number": number})
            return next(iter(sheets(report, tmp_path / "c.xlsx").values()))

        words, contract = printed(), store.find_contract(project.snapshot().select(lake, species), number)
        kept = words if fixture.startswith("format-2") else [cell for cell in words if cell in PRINTED[which]]
        assert kept == PRINTED[which]
        dealings.sign(project, contract, confirm=True)
        # A draft's notice is two cells under the title.
        assert printed() == (words[:1] + words[3:] if contract.draft else words)


def test_rewording_the_program_rewrites_no_contract_and_makes_no_amendment(lake, monkeypatch):
    contract = signed(lake)
    before, words = run(lake, "contract").table("terms").rows, text.terms_in_words
    monkeypatch.setattr(text, "terms_in_words", lambda c: [(label, said.upper()) for label, said in words(c)])
    amended = store.save_contract(
        lake.project, replace(contract, terms=replace(contract.terms, penalty=2500))
    )
    assert run(lake, "contract").table("terms").rows == before
    (amendment,) = amended.history.amendments
    assert [label for label, _ in amendment.changes.clauses] == ["Penalty"]


def test_a_draft_is_rewritten_and_a_signed_contract_is_amended(lake, tmp_path, qapp):
    draft = lake.sign({"hauls": 4}, **PAY)
    draft = store.save_contract(lake.project, replace(draft, terms=replace(draft.terms, pay_per_haul=1100)))
    dealings.sign(lake.project, draft, "2025-12-01", confirm=True)
    # What is passed was read before the signing, and must not undo it.
    store.save_contract(
        lake.project, replace(draft, terms=replace(draft.terms, pay_per_haul=1200)), on="2026-02-03"
    )
    found = sheets(run(lake, "contract"), tmp_path / "c.xlsx")
    assert list(found) == ["Contract", "Amendment 1", "Haul log"]
    contract, amendment = (" ".join(found[name]) for name in ("Contract", "Amendment 1"))
    assert ("$1,100" in contract, "$1,200" in contract) == (True, False)
    assert "Dated 3 February 2026" in amendment and "$1,200" in amendment
    assert not [word for word in ("chance", "odds", "Warning") if word in contract + amendment]
    assert list(sheets(run(lake, "contract", document="attachment"), tmp_path / "a.xlsx"))[:2] == [
        "Attachment",
        "Amendment 1",
    ]


def test_hauls_are_paid_up_to_the_number_required_and_empty_ones_count(lake):
    signed(lake)
    hauls(lake, ("03-01", 0), ("03-02", 5000), ("03-03", 100))
    assert year_one(lake)["due_to_contractor"] == 3 * 1000 - 300
    lake.add("harvest", date="2026-04-01", weight_kg=900, hauls=3, total=1)
    assert (year_one(lake)["hauls"], year_one(lake)["due_to_contractor"]) == (6, 4 * 1000)


def test_a_haul_with_two_species_in_it_is_one_haul(lake):
    signed(lake, also=["bigmouth buffalo"], penalty=0)
    hauls(lake, ("03-01", 500), ("03-01", 400))
    lake.add("harvest", **BUFFALO, date="2026-03-01", weight_kg=50)
    lake.add("harvest", **BUFFALO, date="2026-03-09", weight_kg=70)
    for species in ("common carp", "bigmouth buffalo"):
        rows = catalogue.run("settlement", lake.data(species)).table("settlement").rows
        assert sum(row["due_to_contractor"] or 0 for row in rows) == 3 * 1000 - 300


def test_waived_hauls_are_neither_paid_nor_charged_and_lower_the_floor(lake):
    contract = signed(lake)
    floor_kg = year_one(lake)["required_kg"]
    hauls(lake, ("03-01", 1))
    dealings.waive(lake.project, contract, Waiver(2026, 2))
    row = year_one(lake)
    assert (row["required_kg"], row["due_to_contractor"]) == (floor_kg // 2, 1000 - 300 - 2000)
    with pytest.raises(UserError, match="1 haul left"):
        dealings.waive(lake.project, contract, Waiver(2026, 2))
    dealings.waive(lake.project, contract, Waiver(2026, 1))
    assert (year_one(lake)["required_kg"], year_one(lake)["due_to_contractor"]) == (0, 1000)


def test_a_bonus_that_cannot_be_landed_is_refused(lake):
    with pytest.raises(UserError, match="even in a good year"):
        signed(lake, bonuses=[{"weight_kg": 30_000, "amount": 500}])


def test_a_haul_in_the_closed_season_waits_for_the_user(lake):
    terms = {"penalty": 2000, "subsidy_per_kg": 0.25, "closed_season": "15 May to 15 September"}
    contract = dealings.sign(lake.project, lake.sign({"minimum_kg": 4000}, **terms), confirm=True)
    hauls(lake, ("04-01", 3000), ("06-20", 6000))
    assert ("closed-season" in kinds(run(lake, "settlement")), year_one(lake)["due_to_contractor"]) == (
        True,
        -2000,
    )
    with pytest.raises(UserError, match="cannot be closed yet"):
        dealings.close(lake.project, contract)
    for counts, due in ((True, 1250), (False, -2000)):
        dealings.rule(lake.project, contract, {"2026-06-20": counts})
        assert ("closed-season" in kinds(run(lake, "settlement")), year_one(lake)["due_to_contractor"]) == (
            False,
            due,
        )


@pytest.mark.parametrize(
    ("words", "runs"),
    [
        ("15 May to 15 September", [("05-15", "09-15")]),
        ("May 15 - Sept. 15", [("05-15", "09-15")]),
        ("No hauls may be made between the 1st of June and August 31st", [("06-01", "08-31")]),
        ("June–August; 20 Dec through 5 Jan", [("06-01", "08-31"), ("12-20", "01-05")]),
        ("1 to 15 May", [("05-01", "05-15")]),
        ("July and August", [("07-01", "07-31"), ("08-01", "08-31")]),
        ("5/6 to 9/6", None),
        ("mid-May to September", None),
        ("15 May to 15 September, and 4 April", None),
        ("All year except October to April", None),
        ("during the walleye spawn", None),
    ],
)
def test_a_closed_season_is_read_whole_or_not_at_all(words, runs):
    season = read_closed_season(words)
    assert (season and season.runs) == runs


def test_doubles_stop_the_settlement(lake):
    contract = signed(lake)
    for file in ("agency.csv", "returned.csv"):
        lake.add("harvest", date="2026-03-01", weight_kg=5000, source_file=file)
    assert ("double-haul" in kinds(run(lake, "settlement")), year_one(lake)["due_to_contractor"]) == (
        True,
        None,
    )
    for stopped in (lambda: dealings.close(lake.project, contract), lambda: run(lake, "statement")):
        with pytest.raises(UserError, match="twice"):
            stopped()


@pytest.mark.parametrize("total", ["2026-03", "2026"])
@pytest.mark.parametrize("step", [1, -1])
def test_a_total_that_repeats_a_haul_stops_the_settlement(lake, total, step):
    signed(lake)
    for file, date in [("log.csv", "2026-03-01"), ("totals.csv", total)][::step]:
        lake.add("harvest", date=date, weight_kg=5000, source_file=file)
    assert year_one(lake)["due_to_contractor"] is None


@pytest.mark.parametrize(
    ("name", "also_in", "made"),
    [("Scott Fisheries LLC", "", 1), ("Scot", "Typed in", 1), ("Scot", "", 0), ("Baker", "Typed in", 0)],
)
def test_a_haul_counts_under_another_form_of_the_contractors_name(lake, name, also_in, made):
    signed(lake)
    lake.add("harvest", date="2026-03-01", weight_kg=5000, contractor=name, also_in=also_in)
    assert year_one(lake)["hauls"] == made
    assert ("hauls-spelled" if made else "hauls-others") in kinds(run(lake, "settlement"))


@pytest.mark.parametrize(("amount", "left"), [(None, [0, 0]), (1000, [3000, -3200]), (-200, [4000, -3000])])
def test_one_payment_settles_all_closed_years(lake, amount, left):
    """The first year earns $4,000, and the second costs the contractor 4 × $300 + $2,000."""
    contract = signed(lake)
    hauls(lake, *((f"03-0{day}", 2000) for day in range(1, 5)))
    for _ in range(2):
        dealings.close(lake.project, contract, on="2028-01-05")
    paid = dealings.pay(lake.project, contract, amount=amount, on="2028-01-20")
    assert [each.left for each in dealings.to_pay(lake.data(), paid)] == left
    lines = run(lake, "statement").table("sum").rows
    assert lines[-1]["amount"] == 800 - (amount or 800)
    assert any("one payment of $800 to" in render(line["working"], "us") for line in lines) == (not amount)


def test_the_species_of_one_contract_share_its_cap_in_the_budget(lake):
    signed(lake, also=["bigmouth buffalo"], pay_per_kg=1, payment_cap=6000, settled="once")
    for species in ("common carp", "bigmouth buffalo"):
        values = {"budget": 0, "first_year": 2026, "resilience": "low"}
        (row,) = catalogue.run("budget", lake.data(species), values).table("lakes").rows
        assert (row["cost"], row["total_cost"]) == (2000, 6000)


def test_benefits_find_a_contract_for_later_years(lake):
    signed(lake, {"first_year": 2030})
    assert "4 hauls a year in 2030–2032" in run(lake, "benefits").summary


def test_a_correction_after_closing_is_an_adjustment(lake, tmp_path, qapp):
    contract = signed(lake, pay_per_kg=0.1)
    hauls(lake, ("03-01", 5000), ("03-02", 2000))
    lake.add("harvest", date="2026-03-05", weight_kg=777, contractor="Another crew")
    dealings.close(lake.project, contract, on="2027-01-05")
    dealings.pay(lake.project, contract, on="2027-01-20")
    hauls(lake, ("11-02", 1000))
    closed, adjustment = 2000 + 700 - 600, 1000 + 100 + 300
    (row,) = run(lake, "settlement").table("closed").rows
    assert [row[name] for name in ("due", "adjustment", "paid", "left")] == [
        closed,
        adjustment,
        closed,
        adjustment,
    ]
    assert "adjustment" in kinds(run(lake, "settlement"))
    ((name, cells),) = sheets(run(lake, "statement"), tmp_path / "s.xlsx").items()
    printed = " ".join(cells)
    assert "-600" in cells and "-$600" not in cells
    assert name == "Statement" and "Added since closing" in cells
    assert "In 2027 the contractor shall make 4 complete hauls" in printed
    assert not [word for word in ("chance", "Another crew", "777", "Warning") if word in printed]
    assert run(lake, "statement", year=2027).table("sum").rows[-2]["amount"] == adjustment


@pytest.mark.parametrize(
    ("table", "row"),
    [
        ("harvest", {"date": "2025-10-01", "weight_kg": 900}),
        ("biomass", {"date": "2025-09-01", "biomass_kg_ha": 90}),
        ("lakes", None),
    ],
)
def test_the_page_says_when_its_odds_no_longer_hold(lake, table, row):
    signed(lake)
    hauls(lake, ("03-01", 5000))
    assert "odds-outdated" not in kinds(run(lake, "contract"))
    if row:
        lake.add(table, **row)
    else:
        with lake.project.edit("Area") as edit:
            edit.update("lakes", list(lake.data().table("lakes").index), {"area_ha": 140})
    assert "odds-outdated" in kinds(run(lake, "contract"))


def test_progress_starts_at_the_signed_odds_and_says_why_they_move(lake):
    contract = signed(lake, {"hauls": 10})
    (odds,) = run(lake, "settlement").table("odds").rows
    assert (odds["chance"], odds["hauls_left"]) == (contract.quota.chance, 30)
    none = run(lake, "haul-quota", first_year=2026, hauls=0).table("summary").rows[0]["chance"]
    assert odds["chance_if_waived"] == none
    hauls(lake, ("03-01", 50), ("03-02", 20))
    report = run(lake, "settlement", as_of="2026-12-31")
    (odds,) = report.table("odds").rows
    assert odds["hauls_left"] == 20 and odds["chance"] < contract.quota.chance - 0.1
    assert "8 hauls were missed or waived" in report.lead and "now seems to take" in report.lead


def test_a_year_on_the_command_line(lake, tmp_path, capsys):
    hauls(lake, ("03-01", 5000), ("06-20", 2000))
    lake.project.save_copy(path := tmp_path / "blue.carpdesk")

    def do(action, *flags, **values):
        sets = [word for name, value in values.items() for word in ("--set", f"{name}={value}")]
        code = main(["contract", action, str(path), "--species", "carp", *flags, *sets])
        return code, capsys.readouterr().out

    terms = {"closed_season": "June to August", "clause_ending": "Ours."}
    assert do("save", hauls=4, first_year=2026, **PAY, **terms)[0] == 0
    steps = ("close", "clauses", "sign", "close", "pay")
    assert [do(action, "--on", "2026-01-15")[0] for action in steps] == [2, 0, 0, 2, 2]
    assert do("change", "--number", "1", form="weight")[0] == 2
    assert "amendment 1" in do("waive", "--year", "2026", "--hauls", "1")[1]
    assert do("rule", "--counts", "2026-06-20")[0] == 0
    assert [do("close", "--on", "2026-12-30")[0], do("delete", "--number", "1")[0]] == [2, 2]
    assert "$1,700 due to the contractor" in do("close", "--on", "2026-12-31")[1]
    assert "leaves $700 due" in do("pay", "--amount", "1000")[1]
    assert do("save", first_year=2029)[0] == 0
    with Project.open(path) as project:
        second = store.find_contract(project.snapshot().select("Blue", "common carp"))
    assert (second.hauls, dict(second.history.text.clauses)["Ending"]) == (0, "Ours.")


def join_a_pond(lake):
    with lake.project.edit("Pond") as edit:
        edit.add("lakes", {"lake": "Pond", "area_ha": 50})
    lake.add("biomass", lake="Pond", date="2025-07-01", biomass_kg_ha=200, sd_kg_ha=40)
    join_lakes(lake.project, plan_joining(lake.project.snapshot(), "Both", ["Blue", "Pond"]))


def test_a_chains_contract_names_its_lakes_and_keeps_them(lake):
    join_a_pond(lake)
    project, settings = lake.project, HaulSettings(first_year=2026, hauls=2)
    both = project.snapshot().select("Both", "common carp")
    contract = store.save_contract(project, store.draw_up(both, settings, from_values(Terms, PAY), "metric"))
    assert dict(contract.history.text.particulars)["Lake"] == "Both (Blue and Pond)"
    for name in ("Blue", "Pond", "Slough"):
        lake.add("harvest", lake=name, date="2026-03-01", weight_kg=9000)
    rename_lake(project, plan_renaming(project.snapshot(), "Pond", "Mere"))
    for lakes in (["Blue", "Mere", "Slough"], []):
        join_lakes(project, plan_joining(project.snapshot(), "Both", lakes))
        assert ledgers(project.snapshot(), contract)[0].periods[0]["due_to_contractor"] == 2000
        statement = catalogue.run("statement", project.snapshot().select("Both", "common carp"))
        progress = catalogue.run("settlement", project.snapshot().select("Both", "common carp"))
        assert statement.detail.total == progress.table("settlement").rows[0]["due_to_contractor"] == 2000


def test_two_signed_contracts_cannot_both_close_on_one_haul(lake):
    first, second = signed(lake), signed(lake)
    hauls(lake, ("03-01", 5000))
    assert "counted-twice" in kinds(run(lake, "settlement"))
    dealings.close(lake.project, first)
    with pytest.raises(UserError, match="Contract 1 was closed on 1 of the same"):
        dealings.close(lake.project, second)
    store.save_contract(lake.project, replace(second, terms=replace(second.terms, start_date="2026-07-01")))
    assert dealings.close(lake.project, second).closings[0].account.hauls == []


def test_easing_the_floor_brings_no_bonus_or_subsidy_sooner(lake):
    contract = signed(
        lake, goal_bonus=1000, goal_steps=3, subsidy_per_kg=1, pay_per_haul=0, penalty_per_haul=0
    )
    floor_kg, goal_kg = (year_one(lake)[name] for name in ("required_kg", "goal_kg"))
    hauls(lake, ("03-01", floor_kg - 1))
    assert year_one(lake)["due_to_contractor"] == -2000
    dealings.waive(lake.project, contract, Waiver(2026, 0, 1.0))
    assert year_one(lake)["due_to_contractor"] == 0
    hauls(lake, ("03-02", goal_kg - floor_kg + 1))
    assert year_one(lake)["due_to_contractor"] == 1000 + goal_kg - floor_kg


def test_a_closed_year_keeps_its_days_and_its_contractor(lake):
    contract = signed(lake)
    lake.add("harvest", date="2026-03-01", weight_kg=5000, contractor="Scott")
    with pytest.raises(UserError, match="no earlier"):
        dealings.close(lake.project, contract, on="2026-02-01")
    dealings.close(lake.project, contract, on="2027-01-05")
    dealings.pay(lake.project, contract, amount=60)
    with pytest.raises(UserError, match="2026 is closed"):
        store.save_contract(
            lake.project, replace(contract, terms=replace(contract.terms, start_date="2026-04-01"))
        )
    store.save_contract(lake.project, replace(contract, terms=replace(contract.terms, contractor="Jones")))
    report = run(lake, "settlement")
    assert "hauls-others" not in kinds(report) and "have $40 due to" in render(report.summary, "us")


def test_a_chain_gets_no_budget_while_one_of_its_lakes_is_under_contract(lake):
    signed(lake)
    join_a_pond(lake)
    with pytest.raises(UserError, match="signed for Blue"):
        catalogue.run("budget", lake.project.snapshot(), {"budget": 90_000})


def test_a_chain_is_contracted_and_budgeted_as_one_lake(lake):
    join_a_pond(lake)
    split = catalogue.run("budget", lake.project.snapshot(), {"budget": 12_000, "price_per_haul": 3000})
    assert [(row["lake"], row["area_ha"], row["hauls"]) for row in split.table("lakes").rows] == [
        ("Both", 150, 4)
    ]
    store.add_drafts(lake.project, drafts_of(lake.project.snapshot(), split.detail, "metric"))
    for name, kg in (("Blue", 700), ("Pond", 300)):
        lake.add("harvest", lake=name, date="2026-03-01", weight_kg=kg, source_file=f"{name}.csv")
    row = (
        catalogue.run("settlement", lake.project.snapshot().select("Both", "common carp"))
        .table("settlement")
        .rows[0]
    )
    assert (row["hauls"], row["landed_kg"], row["due_to_contractor"]) == (2, 1000, 6000)


def test_progress_says_that_extra_hauls_of_one_year_do_not_make_up_for_another(lake):
    signed(lake, {"hauls": 2}, settled="once")
    days = ["2026-03-01", *(f"2027-03-0{day}" for day in (1, 2, 3)), "2028-03-01", "2028-03-02"]
    for day in days:
        lake.add("harvest", date=day, weight_kg=900)
    told = run(lake, "settlement", as_of="2028-12-31").summary
    assert "made 6 of the 6 hauls required in 2026–2028 (but 1 too few in 2026)" in told


def test_a_lake_with_only_a_draft_is_not_told_to_await_hauls(lake):
    def next_step():
        return run(lake, "overview").table("lakes").rows[0]["next_step"]

    contract = lake.sign({"hauls": 4}, **PAY)
    assert next_step() == "Sign the contract"
    dealings.sign(lake.project, contract, "2025-12-01", confirm=True)
    assert next_step() == "Await the first hauls"


def test_closing_a_year_that_has_not_begun_says_so(lake):
    assert "has not begun" in dealings.too_early(range(2026, 2027), signed(lake), "2025-12-20")
