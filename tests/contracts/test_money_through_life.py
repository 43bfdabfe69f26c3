"""Whatever is done to a contract, in any order, its money equals a plain sum kept beside it."""

import copy
from dataclasses import replace
from functools import cache

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from carpdesk.contracts import dealings, store
from carpdesk.contracts.ledger import balances, ledgers
from carpdesk.contracts.statement import statement_of
from carpdesk.contracts.terms import Terms, Waiver
from carpdesk.errors import UserError
from carpdesk.lakes.plans.either import settings_of
from carpdesk.project.units import KG_PER_LB
from tests.helpers import project_with
from tests.importing.support import imported
from tests.surveyed_lake import surveyed_lake

YEARS, HAULS, SUMMER = (2026, 2027), 3, "2026-06-20"
POUNDS = [
    ("2026-03-02", 4050), ("2026-03-09", 2408), ("2026-03-09", 2408), ("2026-04-15", 0), (SUMMER, 9130),
    ("2026-11-03", 6215), ("2027-02-11", 317), ("2027-04-01", 5120), ("2028-03-01", 999),
]  # fmt: skip
# Each log has some of the hauls, under its own spelling of the contractor.
LOGS = {
    "agency.csv": ((0, 1, 2), ""),
    "returned.csv": ((1, 2, 3, 4, 6), "Scott Fisheries"),
    "updated.csv": ((0, 1, 2, 4, 5, 7, 8), ""),
    "scales.csv": ((0, 5), "scott fisheries"),
}
RATES = st.fixed_dictionaries(
    {
        "pay_per_haul": st.sampled_from([0, 1000]),
        "penalty_per_haul": st.sampled_from([0, 250]),
        "pay_per_kg": st.sampled_from([0, 0.2]),
        "subsidy_per_kg": st.sampled_from([0, 0.5]),
        "penalty": st.sampled_from([0, 2000]),
        "goal_bonus": st.sampled_from([0, 900]),
        "payment_cap": st.sampled_from([None, 4500]),
    }
)


@cache
def drawn_up(form):
    own = {"hauls": HAULS} if form == "hauls" else {}
    with surveyed_lake() as lake:
        terms = Terms(contractor="Scott Fisheries", closed_season="15 May to 15 September", goal_steps=1)
        return store.draw_up(lake.data(), settings_of(form)(first_year=2026, years=2, **own), terms, "metric")


class Life(RuleBasedStateMachine):
    """``known`` is all that the plain sum needs. Undo takes it back too."""

    @initialize(form=st.sampled_from(["hauls", "weight"]), rates=RATES)
    def sign(self, form, rates):
        self.project, drawn = project_with(lakes=[{"lake": "Blue", "area_ha": 100}]), drawn_up(form)
        self.hauls = HAULS if form == "hauls" else 0
        self.weights = {y: (drawn.floor_kg(range(y, y + 1)), drawn.goal_kg(range(y, y + 1))) for y in YEARS}
        saved = store.save_contract(self.project, replace(drawn, terms=replace(drawn.terms, **rates)))
        dealings.sign(self.project, saved, confirm=True)
        self.text, self.past = self.contract.history.text, []
        self.known = {"rates": rates, "kg": {}, "counts": None, "waived": {}, "closed": {}, "paid": {}}

    @property
    def data(self):
        return self.project.snapshot().select("Blue", "common carp")

    @property
    def contract(self):
        return store.find_contract(self.data)

    def step(self):
        self.past.append(copy.deepcopy(self.known))
        return self.known

    def counted(self, year):
        rows = ((POUNDS[at][0], kg) for at, kg in self.known["kg"].items())
        return [
            kg for day, kg in rows if day.startswith(str(year)) and (day != SUMMER or self.known["counts"])
        ]

    def plain_sums(self):
        known, sums, spent = self.known, {}, 0
        for year in YEARS:
            rates = known["closed"][year][0] if year in known["closed"] else known["rates"]
            (floor, goal), required = self.weights[year], self.hauls - known["waived"].get(year, 0)
            if required < self.hauls:
                floor, goal = floor * required // self.hauls, goal * required // self.hauls
            kg, made = sum(self.counted(year)), min(required, len(self.counted(year)))
            pay = made * rates["pay_per_haul"] + kg * rates["pay_per_kg"]
            if kg >= floor:
                pay += (kg - floor) * rates["subsidy_per_kg"] + (rates["goal_bonus"] if 0 < goal <= kg else 0)
            if rates["payment_cap"]:
                pay = min(pay, max(0, rates["payment_cap"] - spent))
            spent += pay
            is_fined = kg < floor and 2 * required >= self.hauls
            sums[year] = (
                pay - (required - made) * rates["penalty_per_haul"] - (rates["penalty"] if is_fined else 0)
            )
        return sums

    @rule(name=st.sampled_from(list(LOGS)))
    def import_a_log(self, name):
        which, contractor = LOGS[name]
        # A log that disagrees with a corrected weight is a question, which the importer's tests cover.
        if any(
            self.known["kg"].get(at, POUNDS[at][1] * KG_PER_LB) != POUNDS[at][1] * KG_PER_LB for at in which
        ):
            return
        rows = "".join(f"{POUNDS[at][0]},Blue,carp,{POUNDS[at][1]},{contractor}\n" for at in which)
        log = f"Date,Lake,Species,Weight (lb),Contractor\n{rows}"
        if imported(log, self.project, name=name).plan.changes_the_project:
            self.step()
        self.known["kg"] |= {at: POUNDS[at][1] * KG_PER_LB for at in which}

    @rule(at=st.sampled_from([0, 5, 6, 7]), kg=st.sampled_from([40.0, 12_000.0]))
    def correct_a_weight(self, at, kg):
        if self.known["kg"].get(at, kg) != kg:
            rows = self.data.rows("harvest")
            with self.project.edit("Correct") as edit:
                edit.update("harvest", list(rows.index[rows["date"] == POUNDS[at][0]]), {"weight_kg": kg})
            self.step()["kg"][at] = kg

    @rule(rates=RATES)
    def amend(self, rates):
        if rates != self.known["rates"]:
            store.save_contract(
                self.project, replace(self.contract, terms=replace(self.contract.terms, **rates))
            )
            self.step()["rates"] = rates

    @rule(year=st.sampled_from(YEARS))
    def waive_a_haul(self, year):
        waived = self.known["waived"].get(year, 0)
        if len(self.counted(year)) + waived >= self.hauls:
            with pytest.raises(UserError):
                dealings.waive(self.project, self.contract, Waiver(year, 1))
        else:
            dealings.waive(self.project, self.contract, Waiver(year, 1))
            self.step()["waived"][year] = waived + 1

    @precondition(lambda self: 4 in self.known["kg"])
    @rule(counts=st.booleans())
    def rule_on_the_summer_haul(self, counts):
        if counts != self.known["counts"]:
            dealings.rule(self.project, self.contract, {SUMMER: counts})
            self.step()["counts"] = counts

    @rule()
    def close_a_year(self):
        year = next((year for year in YEARS if year not in self.known["closed"]), None)
        if year is None or (4 in self.known["kg"] and self.known["counts"] is None):
            with pytest.raises(UserError):
                dealings.close(self.project, self.contract)
        else:
            dealings.close(self.project, self.contract)
            self.step()["closed"][year] = self.known["rates"], self.plain_sums()[year]

    @rule(year=st.sampled_from(YEARS), amount=st.sampled_from([None, 500, -120]))
    def pay(self, year, amount):
        left = self.plain_sums()[year] - self.known["paid"].get(year, 0)
        if year in self.known["closed"] and (amount or abs(left) > 0.05):
            dealings.pay(self.project, self.contract, year, amount)
            self.step()["paid"][year] = self.known["paid"].get(year, 0) + (amount or left)

    @precondition(lambda self: self.past)
    @rule()
    def undo(self):
        self.project.undo()
        self.known = self.past.pop()

    @invariant()
    def the_money_is_the_plain_sum(self):
        known, sums, contract = self.known, self.plain_sums(), self.contract
        books = ledgers(self.data, contract, "2028-12-31")

        def near(dollars):
            """Each line of a sum is rounded to the cent."""
            return pytest.approx(dollars, abs=0.05)

        for year, row in zip(YEARS, books[0].periods, strict=True):
            recorded = known["closed"][year][1] if year in known["closed"] else sums[year]
            assert (row["due_to_contractor"], row["adjustment"] or 0) == (
                near(recorded),
                near(sums[year] - recorded),
            )
        left = {year: sums[year] - known["paid"].get(year, 0) for year in known["closed"]}
        assert {each.years[0]: each.left for each in balances(books)} == near(left)
        if left:
            assert statement_of(self.data, contract)[0].balance == near(sum(left.values()))
        assert contract.history.text == self.text

    def teardown(self):
        if hasattr(self, "project"):
            self.project.close()


TestLife = Life.TestCase
TestLife.settings = settings(max_examples=15, stateful_step_count=16, deadline=None)
