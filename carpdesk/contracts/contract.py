"""A contract: a quota as it was worked out, and the terms agreed on it."""

import math
from dataclasses import KW_ONLY, dataclass, field, replace

from carpdesk.contracts.history import Closing, History
from carpdesk.contracts.terms import Terms
from carpdesk.errors import UserError
from carpdesk.findings import Verdict
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.wording import span
from carpdesk.project.phrases import counted
from carpdesk.project.units import MASS, WHOLE, Units, amount


@dataclass(frozen=True)
class Contract:
    """``units`` are those in which it was written: the minimum is a whole number of them.

    ``partners`` are the same contract for its other species, each with its own weights and set bonuses.
    Hauls are paid for once, under the species that ``leads``. One that goes against a verdict cannot be
    signed until it is ``confirmed``.
    """

    quota: Quota
    terms: Terms
    units: Units
    saved_on: str
    row_id: int | None = None
    _: KW_ONLY
    partners: tuple["Contract", ...] = ()
    confirmed: bool = False
    leads: bool = True
    history: History = field(default_factory=History)
    closings: tuple[Closing, ...] = ()
    lakes: tuple[str, ...] = ()
    """For a chain, the lakes that it held when this was drawn up."""

    def __post_init__(self) -> None:
        years = self.quota.years
        if not (
            self.start_date <= self.end_date
            and self.start_date[:4] <= str(years[0])
            and self.end_date[:4] >= str(years[-1])
        ):
            raise UserError(
                f"The contract runs from {self.start_date} to {self.end_date}, which does not take in its"
                " quota's "
                f'years, {span(years)}. Change the days, or the quota\'s "First year" and "Contract length".'
            )
        least_kg = min(self.floor_kg(period) for period in self.periods)
        for bonus in self.terms.bonuses:
            if bonus.weight_kg < least_kg * (1 - 1e-9):
                raise UserError(
                    f"The bonus step at {amount(bonus.weight_kg, MASS, WHOLE)} is below the minimum that it"
                    f" is settled against, {amount(least_kg, MASS, WHOLE)}. Raise it."
                )
        self._check_hauls()

    def _check_hauls(self) -> None:
        years, most_kg = self.quota.years, max(map(self.most_kg, self.periods))
        for bonus in self.terms.bonuses:
            if bonus.weight_kg > most_kg:
                raise UserError(
                    f"The bonus step at {amount(bonus.weight_kg, MASS, WHOLE)} is more than the hauls would"
                    f" land even in a good year, {amount(most_kg, MASS, WHOLE)}. Lower it."
                )
        for year in {waiver.year for waiver in self.terms.waivers}:
            if year not in years:
                raise UserError(f"Nothing can be waived in {year}: the contract is for {span(years)}.")
            if (waived := self.terms.waived(year)[0]) > self.hauls:
                raise UserError(
                    f"That waives {counted(waived, 'haul')} in {year}, and the contract requires"
                    f" {self.hauls}."
                )

    @property
    def hauls(self) -> int:
        """Required each year, before any is waived; 0 in a contract by weight alone."""
        return form_of(self.quota).hauls

    @property
    def noun(self) -> str:
        return form_of(self.quota).noun

    def most_kg(self, years: range) -> float:
        """What the hauls land in good years. A contract by weight alone knows no such limit."""
        if (high_kg_ha := form_of(self.quota).high_kg_ha) is None:
            return math.inf
        return sum(self.whole_kg(high_kg_ha[year - self.quota.first_year]) for year in years)

    def days(self, years: range) -> tuple[str, str]:
        """The first and last day of some of its years."""
        whole = self.quota.years
        return (
            self.start_date if years[0] == whole[0] else f"{years[0]}-01-01",
            self.end_date if years[-1] == whole[-1] else f"{years[-1]}-12-31",
        )

    def closing(self, years: range) -> Closing | None:
        return next((closing for closing in self.closings if closing.year == years[0]), None)

    @property
    def open_periods(self) -> list[range]:
        return [years for years in self.periods if self.closing(years) is None]

    def period_of(self, year: int) -> range:
        for years in self.periods:
            if year in years:
                return years
        raise UserError(
            f"Contract {self.terms.number} is for {span(self.quota.years)}, not {year}.", settings=["year"]
        )

    @property
    def start_date(self) -> str:
        return self.terms.start_date or f"{self.quota.years[0]}-01-01"

    @property
    def end_date(self) -> str:
        return self.terms.end_date or f"{self.quota.years[-1]}-12-31"

    @property
    def yearly_kg(self) -> float:
        """The yearly minimum; where there are floors, the first year's goal."""
        return self.whole_kg(self.quota.minimum_kg_ha)

    def whole_kg(self, kg_ha: float) -> float:
        """A weight per area as the contract writes it."""
        unit = MASS.scale(self.units)
        return round((self.quota.in_kg(kg_ha) or 0) / unit) * unit

    def goal_kg(self, years: range) -> float:
        """As signed. Under a review, the later years' are what the median survey would set."""
        return sum(self.whole_kg(self.quota.goals_kg_ha[year - self.quota.first_year]) for year in years)

    def floor_kg(self, years: range) -> float:
        return sum(self.whole_kg(self.quota.floors_kg_ha[year - self.quota.first_year]) for year in years)

    @property
    def parts(self) -> list["Contract"]:
        """One for each species, under the same terms."""
        shared = (
            replace(
                p,
                terms=replace(self.terms, bonuses=p.terms.bonuses),
                confirmed=self.confirmed,
                history=self.history,
            )
            for p in self.partners
        )
        return [replace(self, partners=()), *shared]

    @property
    def objections(self) -> list[tuple[str, Verdict]]:
        """Each species whose verdict is against signing, and that verdict."""
        verdicts = ((part.quota.species or "", part.quota.verdict) for part in self.parts)
        return [(species, verdict) for species, verdict in verdicts if verdict and verdict.status != "ready"]

    @property
    def draft(self) -> str:
        """Such as "Draft: not confirmed (survey first)"; "" for a contract that may be signed."""
        titles = dict.fromkeys(verdict.title.lower() for _, verdict in self.objections)
        return f"Draft: not confirmed ({'; '.join(titles)})" if titles and not self.confirmed else ""

    @property
    def periods(self) -> list[range]:
        """The runs of years that are each settled by themselves."""
        years = self.quota.years
        return [years] if self.terms.settled == "once" else [range(year, year + 1) for year in years]

    @property
    def required_kg(self) -> float:
        """The minimum, or the floor, for the first of the ``periods``."""
        return self.floor_kg(self.periods[0])
