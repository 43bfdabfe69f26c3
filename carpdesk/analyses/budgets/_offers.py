"""What each number of hauls would do for each lake. This is the slow part, and knows nothing of money."""

import datetime
from dataclasses import dataclass, replace

import numpy as np

from carpdesk.analyses.budgets._options import Settings
from carpdesk.analyses.quotas.managed import lacks
from carpdesk.contracts.carried_out import carried_out
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.store import contracts_in
from carpdesk.errors import MissingData, UserError
from carpdesk.findings import Finding, Verdict
from carpdesk.lakes.plans.haul_options import HaulSettings
from carpdesk.lakes.plans.haul_plan import CrewRecord
from carpdesk.lakes.plans.haul_quota import haul_outlook
from carpdesk.lakes.plans.planning import rounding_for, signing_units
from carpdesk.lakes.plans.verdict import stock_verdict, wants_a_survey
from carpdesk.lakes.records.first_year import first_year
from carpdesk.lakes.sharing.crew import each
from carpdesk.models.dynamics import Floats
from carpdesk.progress import Progress
from carpdesk.project.hints import hint
from carpdesk.project.names import COMMON_CARP, is_common_carp
from carpdesk.project.phrases import joined
from carpdesk.project.snapshot import NO_RECORDS, Snapshot
from carpdesk.reports.saved import stored_settings


@dataclass(frozen=True, eq=False)
class Offer:
    """``chances`` are by the number of hauls a year, and ``likely_kg`` by (hauls, year).

    ``chance_if_signed`` is that of carrying out the lake's signed contracts, if it has any.
    """

    lake: str
    area_ha: float
    settings: HaulSettings
    chances: Floats
    likely_kg: Floats
    verdict: Verdict
    wants_survey: bool
    warnings: list[Finding]
    record: CrewRecord | None
    chance_if_signed: float | None

    @property
    def own_hauls(self) -> int:
        """Those of its own quota."""
        most = self.settings.most_hauls
        return min(most, int(np.searchsorted(self.chances, self.settings.confidence or 0.5)))


@dataclass(frozen=True, eq=False)
class Offers:
    """``lacking`` says why a lake has no offer. Such a lake may still have a ``signed`` contract."""

    species: str
    years: range
    offers: list[Offer]
    lacking: dict[str, str]
    signed: dict[str, list[Contract]]


_last: list[tuple[Snapshot, object, Offers]] = []


def find_offers(data: Snapshot, settings: Settings, progress: Progress) -> Offers:
    """The last are kept, so that another budget or price answers at once."""
    most = max([settings.most_hauls, *(choice.hauls or 0 for choice in settings.lakes)])
    unpriced = replace(settings, budget=None, price_per_haul=0, price_per_kg=0, price_per_survey=0, lakes=())
    key = (unpriced, most, data.lake, data.species, datetime.date.today())
    for earlier, its_key, offers in _last[:]:
        if its_key == key and data.answers_as(earlier):
            return offers
    watched = data.watched()
    offers = _work_out(watched, settings, most, progress)
    data.answers_as(watched)
    _last[:] = [(watched, key, offers)]
    return offers


def _work_out(data: Snapshot, settings: Settings, most: int, progress: Progress) -> Offers:
    if not data.stocks():
        raise MissingData(NO_RECORDS, "harvest")
    # The same hauls catch every species, so a budget is for one.
    names = data.species_names()
    species = data.species or (COMMON_CARP if COMMON_CARP in names or len(names) > 1 else names[0])
    views = [data.select(lake, species) for lake in ([data.lake] if data.lake else data.separate_lakes())]
    first = max((first_year(view, settings.first_year) for view in views if view.stocks()), default=0)
    if not first:
        raise MissingData(
            f"No lake has records of {species}. Choose a species{hint('--species')}.", "harvest"
        )
    found = Offers(species, range(first, first + settings.years), [], {}, {})

    def offer_or_lack(view: Snapshot, step: Progress) -> Offer | str:
        step(0, view.lake or "")
        if not view.stocks():
            return f"It has no records of {species}."
        members = view.lakes_in(view.lake)
        if bound := [name for name in members if _signed(view.select(name, species), found.years)]:
            return f"A contract is signed for {joined(bound)}, so the chain cannot have one in these years."
        try:
            return _offer(view, _plan_settings(view, settings, first), most, _signed(view, found.years), step)
        except UserError as error:
            return lacks(view, error)

    for view, offer in zip(views, each(views, offer_or_lack, progress), strict=True):
        lake = view.lake or ""
        if isinstance(offer, Offer):
            found.offers.append(offer)
        else:
            found.lacking[lake] = offer
        for name in (lake, *view.lakes_in(lake)):
            if signed := _signed(data.select(name, species), found.years):
                found.signed[name] = signed
                if name != lake:
                    found.lacking[name] = f"It is part of {lake}, and has a contract of its own."
    return found


def _signed(view: Snapshot, years: range) -> list[Contract]:
    return [contract for contract in contracts_in(view, years) if contract.history.signed_on]


def _plan_settings(view: Snapshot, settings: Settings, first: int) -> HaulSettings:
    """The lake keeps its own gear, history and chance."""
    own = stored_settings(view, "quota", HaulSettings)
    return replace(
        own,
        hauls=None,
        first_year=first,
        years=settings.years,
        target=settings.target or own.target,
        most_hauls=settings.most_hauls,
        resilience=own.resilience or (None if is_common_carp(view.species or "") else settings.resilience),
        seed=settings.seed,
    )


def _offer(
    view: Snapshot, settings: HaulSettings, most: int, signed: list[Contract], progress: Progress
) -> Offer:
    found = haul_outlook(view, settings, progress)
    stock, first = found.outlook.stock, found.outlook.first_year
    area_ha, rounding = stock.area_ha or 0.0, rounding_for(stock.area_ha, signing_units(view, settings.units))
    chances, likely = [], []
    for hauls in range(most + 1):
        years = found.crews.futures.fish([hauls] * settings.years)
        chances.append(np.mean(years[-1].end <= settings.target))
        likely.append(
            [rounding.likely(kg_ha) * area_ha for kg_ha in np.median([y.landed for y in years], axis=1)]
        )
    ends = carried_out(found, signed, range(first, first + settings.years))[-1].end if signed else None
    return Offer(
        view.lake or "",
        area_ha,
        settings,
        np.array(chances),
        np.array(likely),
        stock_verdict(stock, found.outlook.start_range, found.crews.findings),
        bool(wants_a_survey(stock, found.outlook.start_range)),
        [*found.crews.findings, *stock.warnings],
        found.crews.record,
        None if ends is None else float(np.mean(ends <= settings.target)),
    )
