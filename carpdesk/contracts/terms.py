"""The terms of a removal contract. The fisher pays a bid and keeps the catch."""

from dataclasses import KW_ONLY, dataclass

from carpdesk.errors import UserError
from carpdesk.models.payments import Payment, settle
from carpdesk.project.dates import is_stored_date
from carpdesk.project.units import MASS, MONEY, PRICE, Quantity
from carpdesk.reports.settings import BaseSettings, setting

_MONEY, _CONDITIONS = "Money", "Conditions"
_DAY_HELP = "As year-month-day, such as 2027-03-15."


def check_day(label: str, day: str | None) -> None:
    if day is not None and not (is_stored_date(day) and day.count("-") == 2):
        raise UserError(f'{label} must be a day written year-month-day, such as 2027-03-15, not "{day}".')


@dataclass(frozen=True)
class Bonus(BaseSettings):
    weight_kg: float = setting(0.0, "At", "The weight landed that earns it.", MASS, minimum=0, maximum=1e9)
    amount: float = setting(
        0.0, "Pay", "Paid on top of any bonus for a lower weight.", MONEY, minimum=0, maximum=1e9
    )

    def check(self) -> None:
        if not (self.weight_kg and self.amount):
            raise UserError("A bonus step needs both a weight (weight_kg) and an amount.")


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
        group=_MONEY,
    )
    bid: float = setting(
        0.0, "Contractor's bid", "Paid once by the contractor.", MONEY, minimum=0, maximum=1e9, group=_MONEY
    )
    penalty: float = setting(
        0.0,
        "Penalty for a missed floor",
        "A sum paid by the contractor for missing a floor or minimum.",
        MONEY,
        minimum=0,
        maximum=1e9,
        group=_MONEY,
    )
    subsidy_per_kg: float = setting(
        0.0,
        "Subsidy from the agency",
        "Paid by the agency once the floor or minimum is met.",
        PRICE,
        minimum=0,
        maximum=1e4,
        group=_MONEY,
    )
    subsidy_on: str = setting(
        "excess",
        "Subsidy is paid on",
        "The sheet says which.",
        choices={"excess": "The excess only", "all": "All the weight"},
        group=_MONEY,
        when=lambda s: s.subsidy_per_kg > 0,
    )
    bonuses: tuple[Bonus, ...] = setting(
        (), "Bonuses at set weights", "Further payments at weights that you name.", group=_MONEY
    )
    closed_season: str = setting("", "Closed season", "Such as: 15 May to 15 September.", group=_CONDITIONS)
    water_temperature: str = setting(
        "", "No hauls in water warmer than (°F or °C)", "Such as: 70 °F.", group=_CONDITIONS
    )
    notice_hours: int = setting(
        0,
        "Notice before a haul",
        "0 for none.",
        Quantity("hours", "hours"),
        minimum=0,
        maximum=1000,
        group=_CONDITIONS,
    )
    weekly_reports: bool = setting(
        False, "Weekly catch reports", "Required of the contractor.", group=_CONDITIONS
    )
    scale_receipts: bool = setting(False, "Scale receipts", "Required of the contractor.", group=_CONDITIONS)
    return_tags: bool = setting(False, "Return of tags", "Required of the contractor.", group=_CONDITIONS)
    other_terms: str = setting(
        "", "Other terms", "Printed as you write them.", group=_CONDITIONS, multiline=True
    )
    _: KW_ONLY
    penalty_per_kg: float = setting(
        0.0,
        "Penalty on the weight short",
        "Paid by the contractor on each weight by which a floor is missed, instead of a sum or as well.",
        PRICE,
        minimum=0,
        maximum=1e4,
        group=_MONEY,
    )
    goal_bonus: float = setting(
        0.0,
        "Bonus for the goal",
        "The most that is paid for landing more than the floor. It is earned in equal steps up to the goal.",
        MONEY,
        minimum=0,
        maximum=1e9,
        group=_MONEY,
    )
    goal_steps: int = setting(
        2,
        "Steps from floor to goal",
        "With two, half the bonus is earned half-way from the floor to the goal, and the rest at the goal.",
        minimum=1,
        maximum=4,
        group=_MONEY,
        when=lambda s: s.goal_bonus > 0,
    )

    def check(self) -> None:
        check_day("The first day (start_date)", self.start_date)
        check_day("The last day (end_date)", self.end_date)
        if len(self.other_terms) > 3000:
            raise UserError(
                "Other terms must fit the one-page sheet: at most 3,000 characters. Attach the rest."
            )

    @property
    def has_money(self) -> bool:
        """Whether what is paid depends on the weight landed."""
        return any((self.penalty, self.penalty_per_kg, self.subsidy_per_kg, self.bonuses, self.goal_bonus))

    def goal_bonuses(self, floor_kg: float, goal_kg: float) -> list[tuple[float, float]]:
        """The weight and the further payment of each step. With no goal there is nothing to earn."""
        steps = self.goal_steps if self.goal_bonus and goal_kg else 0
        return [
            (floor_kg + (goal_kg - floor_kg) * step / steps, round(self.goal_bonus / steps, 2))
            for step in range(1, steps + 1)
        ]

    def payment(self, landed_kg: float, minimum_kg: float, goal_kg: float | None = None) -> Payment:
        """``minimum_kg`` is the floor; with no ``goal_kg`` it is the goal too."""
        steps = self.goal_bonuses(minimum_kg, minimum_kg if goal_kg is None else goal_kg)
        return settle(
            landed_kg,
            minimum_kg,
            penalty=self.penalty,
            penalty_per_kg=self.penalty_per_kg,
            bonuses=[*steps, *((bonus.weight_kg, bonus.amount) for bonus in self.bonuses)],
            subsidy_per_kg=self.subsidy_per_kg,
            subsidy_on_all=self.subsidy_on == "all",
        )
