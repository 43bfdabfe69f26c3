"""One budget split among lakes, for the most water expected under its target."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from carpdesk.analyses.budgets._offers import Offer, Offers, find_offers
from carpdesk.analyses.budgets._options import LakeChoice, Settings
from carpdesk.contracts import store
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.costs import yearly_costs
from carpdesk.contracts.standard_clauses import agency_clauses
from carpdesk.contracts.terms import Terms
from carpdesk.errors import UserError
from carpdesk.lakes.plans.haul_options import HaulSettings
from carpdesk.models.dynamics import Floats
from carpdesk.models.plans.knapsack import frontier
from carpdesk.progress import Progress, nth_part, part, silent
from carpdesk.project.phrases import joined
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import Units
from carpdesk.reports.setting_parser import from_values

_POINTS_ON_THE_CURVE = 41
Place = Literal["weigh", "in", "out", "signed"]


@dataclass(frozen=True, eq=False)
class Menu:
    """What may be chosen for one lake. ``costs`` are those of the costliest year, and ``totals`` of all."""

    offer: Offer
    place: Place
    priority: float
    hauls: list[int]
    chances: Floats
    costs: Floats
    totals: Floats

    @property
    def areas_ha(self) -> Floats:
        return self.chances * self.offer.area_ha


@dataclass(frozen=True, eq=False)
class Share:
    """A lake's part of the budget: the option ``at`` of its menu."""

    menu: Menu
    at: int

    @property
    def hauls(self) -> int:
        return self.menu.hauls[self.at]

    @property
    def cost(self) -> float:
        return float(self.menu.costs[self.at])

    @property
    def is_new_work(self) -> bool:
        return self.menu.place != "signed" and self.hauls > 0


@dataclass(frozen=True, eq=False)
class Split:
    """``elsewhere`` is the cost of signed contracts in lakes with no offer. ``curve``: budgets and areas."""

    settings: Settings
    found: Offers
    budget: float
    shares: list[Share]
    elsewhere: float
    equal_ha: float
    curve: tuple[Floats, Floats]

    @property
    def cost(self) -> float:
        return self.elsewhere + sum(share.cost for share in self.shares)

    @property
    def expected_ha(self) -> float:
        return float(sum(share.menu.areas_ha[share.at] for share in self.shares))

    @property
    def idle_ha(self) -> float:
        return float(sum(offer.chances[0] * offer.area_ha for offer in self.found.offers))

    def plan_of(self, share: Share) -> HaulSettings:
        """The settings of the lake's quota under this split."""
        settings, offer = self.settings, share.menu.offer
        return replace(
            offer.settings,
            hauls=None if share.hauls == offer.own_hauls else share.hauls,
            price_per_haul=settings.price_per_haul,
            price_per_kg_hauled=settings.price_per_kg,
            price_per_survey=settings.price_per_survey,
        )


def split_budget(data: Snapshot, settings: Settings, progress: Progress = silent) -> Split:
    choices = {data.stock_of(data.find(choice.lake, None).lake or ""): choice for choice in settings.lakes}
    found = find_offers(data, settings, part(progress, 0, 0.95))
    if not found.offers:
        ((lack, _),) = Counter(found.lacking.values()).most_common(1)
        lakes = [lake for lake, its in found.lacking.items() if its == lack]
        which = lakes[0] if len(lakes) == 1 else f"{lakes[0]} and {len(lakes) - 1} more"
        raise UserError(f"No lake has the data for a plan yet. {which}: {lack}")
    menus = [_menu(offer, found, choices.get(offer.lake), settings) for offer in found.offers]
    elsewhere = sum(max(_signed_costs(found, lake)) for lake in found.signed if lake in found.lacking)
    wanted = sum(float(menu.costs[min(menu.offer.own_hauls, len(menu.hauls) - 1)]) for menu in menus)
    budget = elsewhere + wanted if settings.budget is None else settings.budget
    least, most = (sum(float(pick(menu.costs)) for menu in menus) for pick in (np.min, np.max))
    top = max(least, min(most, max(2 * budget, 0.25 * wanted)))
    best = frontier(
        [m.costs for m in menus], [m.areas_ha * m.priority for m in menus], top, part(progress, 0.95, 1)
    )
    budgets = np.unique([*np.linspace(least, top, _POINTS_ON_THE_CURVE), max(least, budget - elsewhere)])
    areas = np.sum([menu.areas_ha[at] for menu, at in zip(menus, best.choices(budgets), strict=True)], axis=0)
    shares = [
        Share(menu, int(at)) for menu, (at,) in zip(menus, best.choices(budget - elsewhere), strict=True)
    ]
    equal = _equal_split(menus, budget - elsewhere - least)
    return Split(settings, found, budget, shares, elsewhere, equal, (budgets + elsewhere, areas))


def _signed_costs(found: Offers, lake: str) -> list[float]:
    """By year, for all the species that its contracts cover."""
    costs = [yearly_costs(contract) for contract in found.signed[lake]]
    return [float(round(sum(each.get(year, 0.0) for each in costs))) for year in found.years]


def _menu(offer: Offer, found: Offers, choice: LakeChoice | None, settings: Settings) -> Menu:
    if offer.chance_if_signed is not None:
        costs, signed = _signed_costs(found, offer.lake), [max(c.hauls for c in found.signed[offer.lake])]
        return Menu(
            offer, "signed", 1, signed, *np.array([[offer.chance_if_signed], [max(costs)], [sum(costs)]])
        )
    place: Place = (
        "in" if choice and choice.place == "in" else "out" if choice and choice.place == "out" else "weigh"
    )
    hauls = {
        "weigh": list(range(settings.most_hauls + 1)),
        "in": [(choice and choice.hauls) or max(1, offer.own_hauls)],
        "out": [0],
    }[place]
    counts = np.array(hauls)
    yearly = counts[:, None] * settings.price_per_haul + offer.likely_kg[hauls] * settings.price_per_kg
    if offer.wants_survey:
        yearly[:, 0] += np.where(counts > 0, settings.price_per_survey, 0)
    priority = choice.priority if choice and place == "weigh" else 1.0
    return Menu(
        offer, place, priority, hauls, offer.chances[hauls], yearly.max(axis=1).round(2), yearly.sum(axis=1)
    )


def _equal_split(menus: list[Menu], free: float) -> float:
    """The area expected if each lake that is weighed gets the same part of what is not committed."""
    each = max(0.0, free) / max(1, sum(menu.place == "weigh" for menu in menus))
    return float(sum(menu.areas_ha[menu.costs <= menu.costs[0] + each + 0.005].max() for menu in menus))


def drafts_of(data: Snapshot, split: Split, units: Units, progress: Progress = silent) -> list[Contract]:
    """A contract for each lake that the split fishes, at its prices, unless just such a draft is saved."""
    settings, found, drafts = split.settings, split.found, []
    values = {"pay_per_haul": settings.price_per_haul, "pay_per_kg": settings.price_per_kg, "form": "hauls"}
    terms = from_values(Terms, values | agency_clauses(data) | {"agency": data.setting("agency") or ""})
    fished = [share for share in split.shares if share.is_new_work]
    for done, share in enumerate(fished):
        view = data.select(share.menu.offer.lake, found.species)
        saved = (
            (c.hauls, c.quota.years, c.terms.pay_per_haul, c.terms.pay_per_kg)
            for c in store.contracts_in(view, found.years)
        )
        if (share.hauls, found.years, settings.price_per_haul, settings.price_per_kg) not in saved:
            drafts.append(
                store.draw_up(view, split.plan_of(share), terms, units, nth_part(progress, done, len(fished)))
            )
    return drafts


def drafted(saved: list[Contract]) -> str:
    """What was done, in words."""
    if not saved:
        return "Nothing was added: no lake is to be fished, or each has just such a contract already."
    names = joined([f"{contract.quota.lake} (No. {contract.terms.number})" for contract in saved])
    return f"Drafted for {names}. Each still needs its contractor and penalties. Any earlier draft is kept."
