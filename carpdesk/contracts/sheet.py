"""What the quota sheet says. Its workbook and its PDF both print this."""

from dataclasses import KW_ONLY, dataclass

from carpdesk.contracts.contract import Contract
from carpdesk.contracts.costs import outlay, plan_cost
from carpdesk.contracts.schedules import by_season
from carpdesk.contracts.text import text_of
from carpdesk.findings import Finding
from carpdesk.lakes.plans import wording
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.wording import start_label
from carpdesk.project.units import AREA, DENSITY, MASS, Quantity, Units


@dataclass(frozen=True)
class Fact:
    """A labelled metric value, which the sheet gives in both systems of units."""

    label: str
    value: float
    quantity: Quantity
    decimals: int


@dataclass(frozen=True)
class QuotaSheet:
    """``document`` says what to print of a saved contract: "contract", "attachment", "memo" or "both".

    A quota that is not itself a contract may be for years that are ``under`` one.
    """

    quota: Quota
    agency: str = ""
    contract: Contract | None = None
    _: KW_ONLY
    document: str = "both"
    under: Contract | None = None

    @property
    def title(self) -> str:
        return f"Removal quota: {self.quota.lake}" if self.quota.lake else "Removal quota"

    @property
    def particulars(self) -> list[tuple[str, str]]:
        quota, contract = self.quota, self.contract
        lines = [
            ("Lake", quota.lake or ""),
            ("Species", quota.species or ""),
            ("Years", wording.span(quota.years)),
        ]
        lines.append(("Basis", wording.BASIS_NAMES[quota.basis]))
        if contract is None:
            return [*lines, ("Contractor", ""), ("Contract number", "")]
        return [*lines, *text_of(contract).particulars[2:]]

    def minimums(self, units: Units, of_year: int | None = None) -> tuple[int, int, int] | None:
        """Spring, fall and the year's minimum or goal, in whole units that add up. None with no area."""
        kg_ha = self.quota.goals_kg_ha[0 if of_year is None else of_year - self.quota.first_year]
        yearly_kg = self.contract.whole_kg(kg_ha) if self.contract else self.quota.in_kg(kg_ha)
        return None if yearly_kg is None else by_season(self.quota, yearly_kg, units)

    @property
    def facts(self) -> list[Fact]:
        quota = self.quota
        return [
            Fact("Lake area", quota.area_ha or 0, AREA, 0 if (quota.area_ha or 0) >= 100 else 1),
            Fact(start_label(quota), quota.start_kg_ha, DENSITY, 1),
            Fact(f"Target by 31 December {quota.years[-1]}", quota.settings.target, DENSITY, 1),
            Fact("Yearly minimum per area", quota.minimum_kg_ha, DENSITY, 1),
            Fact(
                "Yearly weight to hold the target afterwards", quota.in_kg(quota.holding_kg_ha) or 0, MASS, 0
            ),
        ]

    @property
    def warnings(self) -> list[str]:
        return [Finding.of(warning).on_paper for warning in self.quota.warnings]

    @property
    def cost(self) -> float | None:
        return plan_cost(self.quota, self.contract or self.under)

    @property
    def assumptions(self) -> list[str]:
        return self.costed(form_of(self.quota).assumptions())

    def costed(self, lines: list[str]) -> list[str]:
        """A contract's own terms say what it costs, in place of the prices set for comparing plans."""
        if (contract := self.contract or self.under) is None:
            return lines
        told, guess = outlay(contract) or form_of(contract.quota).cost(), form_of(self.quota).cost()
        if told and contract is self.under:
            told = f"Contract {contract.terms.number} covers {wording.span(contract.quota.years)}. {told}"
        return [told if told and line == guess else line for line in lines]

    @property
    def terms(self) -> list[tuple[str, str]]:
        return [] if self.contract is None else list(text_of(self.contract).clauses)


@dataclass(frozen=True)
class QuotaSheets:
    """A sheet for each of several lakes and species."""

    sheets: list[QuotaSheet]
