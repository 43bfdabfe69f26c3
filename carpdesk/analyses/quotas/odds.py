"""The reverse question: with so much landed each year, what are the odds, and how long will it take?"""

from dataclasses import dataclass

import numpy as np

from carpdesk.analyses.quotas.next_steps import start_next_year
from carpdesk.errors import UserError
from carpdesk.lakes.plans import options, wording
from carpdesk.lakes.plans.assembly import harvest_by_year
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.outlook import find_outlook
from carpdesk.lakes.plans.quota import starts_in_the_past
from carpdesk.lakes.plans.solve import quota_from
from carpdesk.lakes.plans.steady import LONGEST_OUTLOOK, Outlook
from carpdesk.progress import Progress, part
from carpdesk.project.hints import to_set
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MASS, WHOLE, amount
from carpdesk.reports.figures import Axis, Figure, Line, Points, Rule
from carpdesk.reports.report import Column, Report, Table
from carpdesk.reports.settings import setting, specs


@dataclass(frozen=True)
class _Capacity:
    capacity_kg: float | None = setting(
        None,
        "Yearly weight",
        "What the contractor undertakes to remove each year. Left empty, it is the lake's best past harvest.",
        MASS,
        minimum=0,
        maximum=1e9,
        empty="best so far",
    )


@dataclass(frozen=True)
class Settings(options.PlanSettings, _Capacity):
    pass


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    outlook = find_outlook(data, settings, part(progress, 0, 0.6))
    weight_kg, origin = _weight(data, outlook, settings)
    shared = {name: getattr(settings, name) for name in specs(options.PlanSettings)}
    shared[outlook.own_weight] = weight_kg
    quota = quota_from(data, outlook, options.Settings(**shared), part(progress, 0.6, 0.9))
    rows = _by_year(outlook, quota.minimum_kg_ha)
    wanted = settings.confidence or 0.5
    reached, takes = _time_needed(rows, wanted, settings.years)
    columns = (
        Column("years", "Years", style="count"),
        Column("year", "End of", style="year"),
        Column("chance", "Chance under target", style="percent"),
        Column("median_kg_ha", "Median biomass", DENSITY),
    )
    summary_columns = (
        Column("capacity_kg", "Yearly weight", MASS, style="count"),
        Column("chance", f"Chance by the end of {quota.years[-1]}", style="percent"),
        Column("years_needed", f"Years to a {wanted:.0%} chance", style="count"),
    )
    summary = {"capacity_kg": weight_kg, "chance": quota.chance, "years_needed": reached and reached["years"]}
    return Report(
        analysis="odds",
        title="Odds for a given weight",
        summary=(
            f"Removing {amount(weight_kg, MASS, WHOLE)} a year{origin} gives {wording.a_chance(quota.chance)}"
            f" of being under {amount(settings.target, DENSITY)} by the end of {quota.years[-1]}. {takes}"
        ),
        settings=settings,
        lake=quota.lake,
        species=quota.species,
        lead=form_of(quota).assumptions()[0],
        lead_folded=True,
        warnings=[text for text in quota.warnings if text.kind != "own-weight"],
        verdict=quota.verdict,
        notes=quota.notes,
        steps=[start_next_year()] * starts_in_the_past(quota),
        tables=[
            Table("by_year", "Year by year", columns, rows),
            Table("summary", "Summary", summary_columns, [summary]),
            *([form_of(quota).years_table()] if form_of(quota).floored else []),
        ],
        figures=[_time_figure(rows, wanted, settings.years), *form_of(quota).figures("With this weight")],
        methods=[form_of(quota).method],
    )


def _time_needed(
    rows: list[dict[str, float]], wanted: float, years: int
) -> tuple[dict[str, float] | None, str]:
    """The first year with the chance wanted, unless a stock that starts low has lost it by the deadline."""
    reached = next((row for row in rows if row["chance"] >= wanted), None)
    if reached is None:
        return None, f"The chance does not reach {wanted:.0%} in {LONGEST_OUTLOOK} years."
    lost = next((row for row in rows[rows.index(reached) :] if row["chance"] < wanted), None)
    if lost is not None and (lost["years"] <= years or reached["years"] == 1):
        return None if lost["years"] <= years else reached, (
            f"The stock outgrows it: the chance falls below {wanted:.0%} at the end of {lost['year']}."
        )
    return reached, (
        f"It first reaches {wanted:.0%} at the end of {reached['year']}, after"
        f" {counted(int(reached['years']), 'year')}."
    )


def _weight(data: Snapshot, outlook: Outlook, settings: Settings) -> tuple[float, str]:
    if settings.capacity_kg is not None:
        return settings.capacity_kg, ""
    best = max(harvest_by_year(data, outlook), key=lambda row: row["kg"], default=None)
    if best is None:
        raise UserError(
            f'The lake has no past harvest to go by. Type a "Yearly weight"{to_set("capacity_kg")}.',
            settings=["capacity_kg"],
        )
    return best["kg"], f" (the best so far, in {best['year']})"


def _by_year(outlook: Outlook, yearly_kg_ha: float) -> list[dict[str, float]]:
    rows = []
    for years, biomass in enumerate(outlook.year_ends(yearly_kg_ha), 1):
        under = float(np.mean(biomass <= outlook.settings.target * (1 + 1e-9)))
        rows.append(
            {
                "years": years,
                "year": outlook.first_year + years - 1,
                "chance": under,
                "median_kg_ha": float(np.median(biomass)),
            }
        )
    return rows


def _time_figure(rows: list[dict[str, float]], wanted: float, years: int) -> Figure:
    year, chance = ([row[name] for row in rows] for name in ("year", "chance"))
    layers = (
        Line(year, chance, "Chance of being under the target"),
        Points([year[years - 1]], [chance[years - 1]], "End of the contract", size=11),
        Rule(wanted, f"Chance wanted, {wanted:.0%}"),
    )
    return Figure(
        "time",
        "How long it takes",
        Axis("End of year", whole=True),
        Axis("Chance", percent=True, limits=(0, 1.03)),
        layers,
    )
