"""A quota for every lake and species that has the data, and what the others lack."""

from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from carpdesk.analyses.quotas import _quota_tables
from carpdesk.analyses.quotas.all_verdicts import overall_verdict, verdicts_table
from carpdesk.analyses.quotas.managed import lacks, removable_stocks
from carpdesk.analyses.quotas.next_steps import contracts_in_force, start_next_year
from carpdesk.analyses.setting_values import saved_values
from carpdesk.contracts.sheet import QuotaSheets
from carpdesk.contracts.store import sheet_of
from carpdesk.errors import MissingData, UserError
from carpdesk.findings import Finding, Step
from carpdesk.lakes.observations import history
from carpdesk.lakes.plans import options
from carpdesk.lakes.plans.either import FormChoice, analysis_of, settings_of
from carpdesk.lakes.plans.form import YEAR_COLUMNS
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.haul_options import HaulSettings, haul_price_setting, most_hauls_setting
from carpdesk.lakes.plans.haul_quota import find_haul_quota
from carpdesk.lakes.plans.quota import Quota, starts_in_the_past
from carpdesk.lakes.plans.solve import find_quota
from carpdesk.lakes.sharing.crew import each
from carpdesk.lakes.stock import NoGrowthRate, StockSettings
from carpdesk.lakes.stock.fitted import automatic_fit
from carpdesk.progress import Progress, part
from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR
from carpdesk.project.hints import to_set
from carpdesk.project.names import canonical_species, is_common_carp
from carpdesk.project.phrases import counted, joined
from carpdesk.project.snapshot import NO_RECORDS, Snapshot
from carpdesk.project.units import DENSITY, MASS, PER_YEAR, amount
from carpdesk.reports.figures import Axis, Bars, Figure
from carpdesk.reports.growth_settings import r_setting
from carpdesk.reports.report import Column, Report, Table
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.settings import LARGEST_SEED, BaseSettings, seed_setting, setting, specs


@dataclass(frozen=True)
class GrowthRate(BaseSettings):
    species: str = setting("bigmouth buffalo", "Species", "Its common name or code.")
    r: float | None = r_setting("From a fit or the literature.", empty="")
    r_sd: float = setting(0.0, "SD of r", "How uncertain it is.", PER_YEAR, minimum=0, maximum=1)

    def check(self) -> None:
        if self.r is None:
            raise UserError(f"Give a growth rate (r) for {self.species}.")

    def is_for(self, species: str) -> bool:
        return canonical_species(self.species).casefold() == species.casefold()


@dataclass(frozen=True)
class Settings(options.Goal, FormChoice):
    first_year: int | None = setting(
        None,
        "First year",
        "Removal starts on 1 January of this year. Left empty, it is the project's first year, or else"
        " the year after each lake's latest record.",
        minimum=FIRST_YEAR,
        maximum=LAST_YEAR,
    )
    keep_own: bool = setting(
        True,
        "Keep each lake's own goal",
        "Where you changed a lake's target, length, chance, underharvest, first year or minimum under \"Set a"
        ' quota", use that. Its basis and growth rate are always kept.',
    )
    growth_rates: tuple[GrowthRate, ...] = setting(
        (),
        "Growth rates by species",
        "For the published method in place of the forecast, in lakes that have no typed rate or fit of their"
        " own.",
        group="Your own values",
        when=lambda s: s.form != "hauls",
    )
    seed: int = seed_setting(maximum=LARGEST_SEED, group="Random draws")
    _: KW_ONLY
    resilience: str | None = setting(
        None,
        "Growth of other species",
        "The growth class of every species but common carp, where a lake has none of its own.",
        choices=specs(StockSettings)["resilience"].choices,
        empty="not chosen",
    )
    catchable: float = options.catchable_setting()
    review: bool = options.review_setting()
    units: str | None = options.units_setting()
    most_hauls: int = most_hauls_setting()
    price_per_haul: float = haul_price_setting()


_COMMON = (
    *specs(options.Goal),
    "first_year",
    "seed",
    "catchable",
    "review",
    "units",
    "most_hauls",
    "price_per_haul",
)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    stocks = removable_stocks(data)
    if not stocks:
        raise MissingData(NO_RECORDS, "harvest")

    def work_out(stock: tuple[str, str], step: Progress) -> tuple[Quota | UserError, list[str]]:
        step(0, ", ".join(stock))
        values, kept = _lake_values(view := data.select(*stock), settings)
        try:
            return _lake_quota(view, values, settings, step), kept
        except UserError as error:
            return error, kept

    quotas: list[Quota] = []
    lacking, own, rateless = [], [], set()
    for (lake, species), (found, kept) in zip(stocks, each(stocks, work_out, progress), strict=True):
        if isinstance(found, Quota):
            quotas.append(found)
            own += [f"{lake}, {species} ({', '.join(kept)})"] * bool(kept)
            continue
        if isinstance(found, NoGrowthRate):
            rateless.add(species)
        lacking.append({"lake": lake, "species": species, "lacks": lacks(data.select(lake, species), found)})
    lacking += [
        {"lake": lake, "lacks": "It has no records."}
        for lake in data.separate_lakes()
        if data.lake in (None, lake) and not data.select(lake, None).stocks()
    ]
    report = _report(data, settings, quotas, lacking, own)
    if not rateless:
        return report
    wanted = Finding(
        "no-growth-class",
        f"Some lakes lack only a growth rate for {joined(sorted(rateless))}.",
        advice=f'Choose a class under "Growth of other species"{to_set("resilience")}.',
        deciding=True,
    )
    steps = [Step(f"Use {name} growth for them", settings={"resilience": name}) for name in ("low", "medium")]
    return replace(
        report,
        warnings=[wanted, *report.warnings],
        steps=sorted([*steps, *report.steps], key=lambda step: not step.action),
    )


def _lake_values(view: Snapshot, settings: Settings) -> tuple[dict[str, Any], list[str]]:
    """A lake's quota settings, and the labels of the goals in which it departs from the rest."""
    saved, known = saved_values(view, analysis_of(settings.form)), specs(settings_of(settings.form))
    goals = {name: saved.pop(name) for name in (*_COMMON, "minimum_kg", "goal_kg", "hauls") if name in saved}
    common = {name: getattr(settings, name) for name in _COMMON if name in known}
    kept = {name: value for name, value in goals.items() if settings.keep_own and value != common.get(name)}
    if not is_common_carp(view.species or "") and saved.get("resilience") is None:
        common["resilience"] = settings.resilience
    return saved | common | kept, [known[name].label.lower() for name in kept]


def _lake_quota(view: Snapshot, values: dict[str, Any], settings: Settings, progress: Progress) -> Quota:
    """A rate for the species gives way to one typed for the lake, and to the lake's own fit."""
    if settings.form == "hauls":
        return find_haul_quota(view, from_values(HaulSettings, values), progress)
    own, rates = from_values(options.Settings, values), settings.growth_rates
    rate = next((rate for rate in reversed(rates) if rate.is_for(view.species or "")), None)
    if rate is None or own.r is not None:
        return find_quota(view, own, progress)
    with suppress(UserError):
        if own.basis == "fit" or (
            own.basis == "auto" and automatic_fit(view, own, history.observations(view), progress)[0]
        ):
            return find_quota(view, replace(own, basis="fit"), part(progress, 0, 0.5))
    return find_quota(view, replace(own, r=rate.r, r_sd=rate.r_sd), part(progress, 0.5, 1))


def _report(
    data: Snapshot, settings: Settings, quotas: list[Quota], lacking: list[dict[str, str]], own: list[str]
) -> Report:
    names = (Column("lake", "Lake"), Column("species", "Species"))
    sheets = [sheet_of(data, quota) for quota in quotas]
    rows = (
        _quota_tables.costed_row(sheet)
        | {"warnings": len(sheet.quota.warnings), "contract": contracts_in_force(data, sheet.quota)}
        for sheet in sheets
    )
    warnings = (
        {"lake": q.lake, "species": q.species, "warning": text} for q in quotas for text in q.warnings
    )
    years = ({"lake": q.lake, "species": q.species} | row for q in quotas for row in form_of(q).year_rows())
    by_year = (
        form_of(quotas[0]).years_table() if quotas else Table("years", "Goal and floor", YEAR_COLUMNS, ())
    )
    late = "; ".join(f"{q.lake}, {q.species}" for q in quotas if not form_of(q).reachable)
    present = {species for _, species in data.select(None, None).stocks()}
    unused = ", ".join(r.species for r in settings.growth_rates if not any(map(r.is_for, present)))
    past = ", ".join(sorted({str(q.first_year) for q in quotas if starts_in_the_past(q)}))
    steps, findings = [], []
    if late:
        told = f"The target cannot be reached in time, at the chance wanted, for: {late}."
        findings.append(Finding("out-of-reach", told))
    if past:
        steps.append(start_next_year())
        more = 'For contracts that start now, set "First year".'
        findings.append(Finding("past-year", f"Quotas start in {past}, which is past.", more))
    if own:
        findings.append(Finding("own-goals", f"These keep goals of their own: {'; '.join(own)}."))
    if unused:
        told = f"No lake has records of {unused}, so that growth rate was not used."
        findings.append(Finding("unused-setting", told))
    if any(finding.kind == "floors-collapse" for quota in quotas for finding in quota.warnings):
        steps.append(Step("Review them each year", settings={"review": True}))
    return Report(
        analysis="all-quotas",
        title="Quotas for all lakes",
        summary=_summary(quotas)
        + f" Another {len(lacking)} cannot have a quota yet." * bool(lacking and quotas),
        settings=settings,
        species=data.species,
        steps=steps,
        verdict=overall_verdict(quotas),
        warnings=findings,
        tables=[
            Table(
                "summary",
                "Quotas",
                (
                    *names,
                    *_quota_tables.summary_columns(quotas),
                    Column("contract", "Saved contracts"),
                    Column("warnings", "Warnings"),
                ),
                rows,
            ),
            Table("years", by_year.title, (*names, *by_year.columns), years),
            verdicts_table(quotas),
            Table("lacking", "Lacking data", (*names, Column("lacks", "What it lacks")), lacking),
            Table("warnings", "Warnings by lake", (*names, Column("warning", "Warning")), warnings),
        ],
        figures=[_figure(quotas, one_species=data.species is not None)] if quotas else [],
        methods=list(dict.fromkeys(form_of(quota).method for quota in quotas)),
        detail=QuotaSheets(sheets),
    )


def _summary(quotas: list[Quota]) -> str:
    if not quotas:
        return "No lake has the data for a quota yet."
    hauls = sum(form_of(quota).hauls for quota in quotas)
    needing = [quota for quota in quotas if quota.minimum_kg_ha > 0 or form_of(quota).hauls]
    total_kg = sum(quota.in_kg(quota.minimum_kg_ha) or 0 for quota in needing)
    floors_kg = sum(quota.in_kg(quota.floors_kg_ha[0]) or 0 for quota in needing)
    total, floors = amount(total_kg, MASS), amount(floors_kg, MASS)
    told = f"{total} a year in all"
    if hauls:
        told = (
            f"{counted(hauls, 'haul')} a year, for about {amount(total_kg, MASS, 2)} in the first, with"
            f" floors of {floors}"
        )
    elif floors_kg < total_kg:
        told = f"goals of {total} in the first year, with floors of {floors}"
    return f"Removal is needed for {len(needing)} of {counted(len(quotas), 'stock')} with the data: {told}."


def _figure(quotas: list[Quota], *, one_species: bool) -> Figure:
    names = [f"{quota.lake}" if one_species else f"{quota.lake}\n{quota.species}" for quota in quotas]
    x = np.arange(len(quotas))
    best = [(q.best_harvest or {"kg": 0})["kg"] / (q.area_ha or np.nan) for q in quotas]
    layers = (
        Bars(x - 0.27, [quota.start_kg_ha for quota in quotas], "Biomass at the start", "muted", 0.26),
        Bars(
            x,
            [quota.minimum_kg_ha for quota in quotas],
            form_of(quotas[0]).first_weight,
            "main",
            0.26,
        ),
        Bars(x + 0.27, best, "Best past harvest", "harvest", 0.26),
    )
    return Figure(
        "quotas",
        "Each quota beside the stock and its best harvest",
        Axis("Lake", categories=names),
        Axis("Weight per area", DENSITY, zero=True),
        layers,
    )
