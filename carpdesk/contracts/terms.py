"""The terms of a removal contract."""

import datetime
from dataclasses import KW_ONLY, dataclass, replace

from carpdesk.contracts.standard_clauses import STANDARD
from carpdesk.errors import UserError
from carpdesk.lakes.plans.haul_options import FORMS
from carpdesk.models.payments import Payment, settle
from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR, is_stored_date
from carpdesk.project.units import MASS, MONEY, NET_LENGTH, PRICE, Quantity
from carpdesk.reports.settings import BaseSettings, setting

MONEY_TERMS, CONDITIONS, CLAUSES, WAIVED = "Money", "Conditions", "Standard clauses", "Waived"
_LONGEST_CLAUSE = 1000
_DAY_HELP = "As year-month-day, such as 2027-03-15."


def check_day(label: str, day: str | None) -> None:
    if day is not None and not (is_stored_date(day) and day.count("-") == 2):
        raise UserError(f'{label} must be a day written year-month-day, such as 2027-03-15, not "{day}".')


@dataclass(frozen=True)
class Bonus(BaseSettings):
    weight_kg: float = setting(
        0.0, "Once landed", "The weight landed that earns it.", MASS, minimum=0, maximum=1e9
    )
    amount: float = setting(
        0.0, "The agency pays", "Paid on top of any bonus for a lower weight.", MONEY, minimum=0, maximum=1e9
    )

    def check(self) -> None:
        if not (self.weight_kg and self.amount):
            raise UserError("A bonus step needs both a weight (weight_kg) and an amount.")


@dataclass(frozen=True)
class Waiver(BaseSettings):
    year: int = setting(
        datetime.date.today().year, "Year", "A year of the contract.", minimum=FIRST_YEAR, maximum=LAST_YEAR
    )
    hauls: int = setting(
        0,
        "Hauls waived",
        "The floor falls in proportion, and lapses if over half are waived.",
        minimum=0,
        maximum=500,
    )
    share: float = setting(
        0.0, "Share of the floor waived", "Such as after a winterkill.", minimum=0, maximum=1, percent=True
    )

    def check(self) -> None:
        if not (self.hauls or self.share):
            raise UserError("Say what is waived: some hauls (hauls), or a share of the floor (share).")


def _by_hauls(terms: "Terms") -> bool:
    return terms.form == "hauls"


def _clause(name: str) -> str:
    label, text = STANDARD[name]
    return setting(
        text,
        label,
        "Printed as you write it.",
        group=CLAUSES,
        multiline=True,
        when=lambda s: name in s.clauses,
    )


@dataclass(frozen=True)
class Terms(BaseSettings):
    agency: str = setting("", "Agency", "Printed at the top of the sheet.")
    contractor: str = setting("", "Contractor", "Hauls recorded under another name do not count.")
    number: str = setting("", "Contract number", "Left empty, it is numbered for you.")
    start_date: str | None = setting(
        None, "First day (year-month-day)", _DAY_HELP, empty="1 January of the first year"
    )
    end_date: str | None = setting(
        None, "Last day (year-month-day)", _DAY_HELP, empty="31 December of the last year"
    )
    settled: str = setting(
        "yearly",
        "Settled",
        "Whether the floor, penalty and bonus steps apply to each year, or once to the total of all years.",
        choices={"yearly": "Each year", "once": "Once, at the end"},
        group=MONEY_TERMS,
    )
    bid: float = setting(
        0.0,
        "Contractor's bid",
        "Paid once by the contractor.",
        MONEY,
        minimum=0,
        maximum=1e9,
        group=MONEY_TERMS,
    )
    penalty: float = setting(
        0.0,
        "Penalty for a missed floor",
        "A sum paid by the contractor for missing a floor or minimum.",
        MONEY,
        minimum=0,
        maximum=1e9,
        group=MONEY_TERMS,
    )
    subsidy_per_kg: float = setting(
        0.0,
        "Subsidy from the agency",
        "Paid by the agency once the floor or minimum is met.",
        PRICE,
        minimum=0,
        maximum=1e4,
        group=MONEY_TERMS,
    )
    subsidy_on: str = setting(
        "excess",
        "Subsidy is paid on",
        "The sheet says which.",
        choices={"excess": "The excess only", "all": "All the weight"},
        group=MONEY_TERMS,
        when=lambda s: s.subsidy_per_kg > 0,
    )
    bonuses: tuple[Bonus, ...] = setting(
        (), "Bonuses at set weights", "Further payments at weights that you name.", group=MONEY_TERMS
    )
    closed_season: str = setting(
        "", "Closed season", "Such as: 15 May to 15 September. Hauls in it are flagged.", group=CONDITIONS
    )
    water_temperature: str = setting(
        "", "No hauls in water warmer than (°F or °C)", "Such as: 70 °F.", group=CONDITIONS
    )
    notice_hours: int = setting(
        0,
        "Notice before a haul",
        "0 for none.",
        Quantity("hours", "hours"),
        minimum=0,
        maximum=1000,
        group=CONDITIONS,
    )
    weekly_reports: bool = setting(
        False, "Weekly catch reports", "Required of the contractor.", group=CONDITIONS
    )
    scale_receipts: bool = setting(False, "Scale receipts", "Required of the contractor.", group=CONDITIONS)
    return_tags: bool = setting(False, "Return of tags", "Required of the contractor.", group=CONDITIONS)
    other_terms: str = setting(
        "", "Other terms", "Printed as you write them.", group=CONDITIONS, multiline=True
    )
    _: KW_ONLY
    penalty_per_kg: float = setting(
        0.0,
        "Penalty on the weight short",
        "Paid by the contractor on each weight by which a floor is missed, instead of a sum or as well.",
        PRICE,
        minimum=0,
        maximum=1e4,
        group=MONEY_TERMS,
    )
    goal_bonus: float = setting(
        0.0,
        "Bonus for the goal",
        "The most that is paid for landing more than the floor. It is earned in equal steps up to the goal.",
        MONEY,
        minimum=0,
        maximum=1e9,
        group=MONEY_TERMS,
    )
    goal_steps: int = setting(
        2,
        "Steps from floor to goal",
        "With two, half the bonus is earned half-way from the floor to the goal, and the rest at the goal.",
        minimum=1,
        maximum=4,
        group=MONEY_TERMS,
        when=lambda s: s.goal_bonus > 0,
    )
    form: str = setting(
        "weight",
        "Form",
        "What the contractor is bound to. It is set with the quota.",
        choices=FORMS,
        when=lambda s: False,
    )
    pay_per_haul: float = setting(
        0.0,
        "Pay for each haul",
        "For each complete haul, up to the number required.",
        MONEY,
        minimum=0,
        maximum=1e9,
        when=_by_hauls,
    )
    pay_per_kg: float = setting(
        0.0,
        "Pay by weight",
        "On all the weight landed, whether or not the floor is met.",
        PRICE,
        minimum=0,
        maximum=1e4,
    )
    penalty_per_haul: float = setting(
        0.0,
        "Penalty for each haul not made",
        "Paid by the contractor.",
        MONEY,
        minimum=0,
        maximum=1e9,
        when=_by_hauls,
    )
    net_length_m: float | None = setting(
        None,
        "Least length of the net",
        "A haul with a shorter net is not complete. Left empty, a seine must be 550 m or 1,800 ft long, like"
        " the shortest of Iowa's.",
        NET_LENGTH,
        above=0,
        maximum=1e5,
        empty="seine: 1,800 ft or 550 m",
        when=_by_hauls,
    )
    payment_cap: float | None = setting(
        None,
        "Most paid in all",
        "The agency pays no more over the whole contract.",
        MONEY,
        above=0,
        maximum=1e9,
        empty="no cap",
        group=MONEY_TERMS,
    )
    clauses: tuple[str, ...] = setting(
        (),
        "Include",
        "A start for the agency's lawyer. Each can be reworded.",
        choices={name: clause.label for name, clause in STANDARD.items()},
        group=CLAUSES,
    )
    clause_gear: str = _clause("gear")
    clause_other_fish: str = _clause("other_fish")
    clause_ownership: str = _clause("ownership")
    clause_cleaning: str = _clause("cleaning")
    clause_insurance: str = _clause("insurance")
    clause_payment: str = _clause("payment")
    clause_relief: str = _clause("relief")
    clause_ending: str = _clause("ending")
    waivers: tuple[Waiver, ...] = setting(
        (),
        "Waivers",
        "Parts of a year's duty from which the agency has released the contractor.",
        group=WAIVED,
    )

    def check(self) -> None:
        check_day("The first day (start_date)", self.start_date)
        check_day("The last day (end_date)", self.end_date)
        for name in self.clauses:
            if len(self.clause(name)) > _LONGEST_CLAUSE:
                raise UserError(
                    f'The clause "{STANDARD[name].label}" is over {_LONGEST_CLAUSE:,} characters. Shorten it,'
                    " or attach the weights and terms to the agency's own contract."
                )
        if len(self.other_terms) > 3000:
            raise UserError(
                "Other terms must fit the one-page sheet: at most 3,000 characters. Attach the rest."
            )

    @property
    def has_money(self) -> bool:
        """Whether what is paid depends on the work done."""
        on_weight = (self.penalty, self.penalty_per_kg, self.subsidy_per_kg, self.bonuses, self.goal_bonus)
        on_hauls = _by_hauls(self) and (self.pay_per_haul or self.penalty_per_haul)
        return any((*on_weight, self.pay_per_kg, on_hauls))

    def clause(self, name: str) -> str:
        return str(getattr(self, f"clause_{name}")).strip()

    def waived(self, year: int) -> tuple[int, float]:
        """The hauls, and the share of the floor."""
        own = [waiver for waiver in self.waivers if waiver.year == year]
        return sum(waiver.hauls for waiver in own), min(1.0, sum(waiver.share for waiver in own))

    def goal_bonuses(self, floor_kg: float, goal_kg: float) -> list[tuple[float, float]]:
        """The weight and the further payment of each step. With no goal there is nothing to earn."""
        steps = self.goal_steps if self.goal_bonus and goal_kg else 0
        earned = [0.0, *(round(self.goal_bonus * step / steps, 2) for step in range(1, steps + 1))]
        return [
            (floor_kg + (goal_kg - floor_kg) * step / steps, round(earned[step] - earned[step - 1], 2))
            for step in range(1, steps + 1)
        ]

    def payment(
        self,
        landed_kg: float,
        minimum_kg: float,
        goal_kg: float | None = None,
        *,
        hauls: int = 0,
        short: int = 0,
    ) -> Payment:
        """``minimum_kg`` is the floor; with no ``goal_kg`` it is the goal too.

        Of the hauls required, ``hauls`` were made and ``short`` were not.
        """
        steps = self.goal_bonuses(minimum_kg, minimum_kg if goal_kg is None else goal_kg)
        on_weight = settle(
            landed_kg,
            minimum_kg,
            penalty=self.penalty,
            penalty_per_kg=self.penalty_per_kg,
            bonuses=[*steps, *((bonus.weight_kg, bonus.amount) for bonus in self.bonuses)],
            subsidy_per_kg=self.subsidy_per_kg,
            subsidy_on_all=self.subsidy_on == "all",
        )
        return replace(
            on_weight,
            haul_pay=round(hauls * self.pay_per_haul, 2),
            weight_pay=round(landed_kg * self.pay_per_kg, 2),
            haul_penalty=round(short * self.penalty_per_haul, 2),
        )
