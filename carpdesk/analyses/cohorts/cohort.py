"""One mix of controls through time."""

from dataclasses import dataclass, replace

import numpy as np

from carpdesk.analyses.cohorts import _reporting as shared
from carpdesk.analyses.cohorts import _wording as wording
from carpdesk.analyses.cohorts._barrier_answer import barrier_answer
from carpdesk.analyses.cohorts._cohort_figures import Extras, figures
from carpdesk.analyses.cohorts._inputs import Inputs, inputs, threshold_kg_ha
from carpdesk.analyses.cohorts._stock_model_answer import stock_model_answer
from carpdesk.analyses.cohorts.model_settings import GoalSettings, MixSettings, ModelSettings
from carpdesk.models.benefits import THRESHOLDS_KG_HA
from carpdesk.models.cohort.outcomes import MEDIAN
from carpdesk.models.cohort.parameters import NO_CONTROL
from carpdesk.models.cohort.trajectory import Trajectory, simulate
from carpdesk.progress import Progress, part
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, FISH_DENSITY, MASS, amount
from carpdesk.reports.chances import a_chance, chance_in_words
from carpdesk.reports.report import Column, Report, Table, named_rows
from carpdesk.reports.settings import setting

_YEAR = Column("year", "Year", style="count", help="Years since control began.")
_MEDIANS = "Each value is a median over the draws, so parts need not add up to their total."


@dataclass(frozen=True)
class Settings(ModelSettings, GoalSettings, MixSettings):
    years_after: int = setting(
        20, "Years after control", "How long to follow the stock once control stops.", minimum=0, maximum=200
    )
    ecological: bool = shared.ecological_setting()


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    settings = replace(settings, threshold=threshold_kg_ha(data, settings))
    given, mix = inputs(data, settings, part(progress, 0, 0.3)), settings.mix
    result = simulate(
        given.lake,
        given.draws.values,
        mix,
        settings.years,
        settings.years_after,
        settings.threshold,
        part(progress, 0.3, 0.6),
    )
    barrier = stock_model = None
    if settings.barrier:
        barrier = barrier_answer(
            given, mix, settings.years_after, settings.threshold, part(progress, 0.6, 0.9)
        )
    if given.own.states is not None:
        stock_model = stock_model_answer(given, given.own.states, mix, result, part(progress, 0.9, 1))
    answers = [answer for answer in (barrier, stock_model) if answer is not None]
    tables = [
        _outcome(result, settings),
        *(answer.table for answer in answers),
        _years(result, given.first_year),
        _maturity(result),
        _removals(result, given.area_ha),
        _ages(result),
        _thresholds(result),
    ]
    extras = Extras(
        given.first_year,
        shared.threshold_rules(settings, ecological=settings.ecological),
        barrier.without if barrier and mix != NO_CONTROL else None,
        stock_model.median if stock_model else None,
    )
    return shared.report(
        "cohort",
        given,
        _summary(result, settings, given, brief=bool(answers)),
        tables,
        figures(result, settings.threshold, given.random, mix != NO_CONTROL or bool(barrier), extras),
        left_alone=(result.final.left_alone, result.final.chance_left_alone),
        lead=f"{answers[0].words} {_verdict(result, settings, given.random)}" if answers else "",
        short_lead=barrier.gist if barrier else stock_model.words if stock_model else "",
        notes=[answer.words for answer in answers[1:]],
    )


def _summary(result: Trajectory, settings: Settings, given: Inputs, *, brief: bool) -> str:
    """``brief`` keeps it to one sentence, where a comparison is to follow."""
    low, _, median, _, high = result.final.biomass.tolist()
    ending = wording.biomass_in_words(median)
    if given.random and high >= wording.NEXT_TO_NOTHING_KG_HA:
        ending += (
            f" (90% range {amount(round(low, 1), DENSITY, bare=True)}–{amount(high, DENSITY, bare=True)})"
        )
    years, mix = (
        counted(settings.years, "year"),
        wording.mix_in_words(settings.mix, wording.barrier_in_words(given), given.own.rate),
    )
    opening = f"{wording.basis(given)}, {years} of {mix}"
    estimate = given.uncertainty.start
    start = wording.biomass_in_words(estimate.mean if estimate else result.at(0).biomass[MEDIAN])
    verb = "takes" if settings.years == 1 else "take"
    told = f"{opening} {verb} biomass from {start} to {ending}"
    if not brief:
        return f"{told}. {_verdict(result, settings, given.random)}"
    goal = f"the {'target' if settings.same_target else 'threshold'} of {amount(settings.threshold, DENSITY)}"
    if given.random:
        return f"{told}, with {a_chance(result.final.chance)} of ending under {goal}."
    return f"{told}, which {'meets' if median < settings.threshold else 'misses'} {goal}."


def _verdict(result: Trajectory, settings: Settings, random: bool) -> str:
    threshold = amount(settings.threshold, DENSITY)
    subject = "The median" if random else "It"
    chance = f" (chance of ending under it: {chance_in_words(result.final.chance)})" if random else ""
    reached, rebound = result.years_to_reach(settings.threshold), result.years_to_rebound(settings.threshold)
    if reached is None:
        advice = (
            ", so raise a rate to try a control"
            if settings.mix == NO_CONTROL and not settings.barrier
            else ""
        )
        goal = "target" if settings.same_target else "threshold"
        return f"{subject} misses the {goal} of {threshold}{chance}{advice}."
    when = f"after {counted(reached, 'year')}" if reached else "throughout"
    later = ""
    if settings.years_after and settings.mix != NO_CONTROL and not settings.barrier:
        state, years = ("is over it again", rebound) if rebound else ("still under", settings.years_after)
        later = f", and {state} {counted(years, 'year')} after control stops"
    return f"{subject} is under {threshold} {when}{chance}{later}."


def _outcome(result: Trajectory, settings: Settings) -> Table:
    final, reached = result.final, result.years_to_reach(settings.threshold)
    columns = [
        *shared.QUANTILE_COLUMNS,
        shared.CHANCE_COLUMN,
        Column(
            "years_to_threshold",
            "Years to get under",
            style="count",
            help="Until the median is under the threshold, and stays there while control lasts.",
        ),
        Column(
            "years_to_rebound",
            "Years to rebound",
            style="count",
            help="From the end of control until the median is back over the threshold.",
        ),
        Column("removed_kg_ha", "Removed", DENSITY, help="By harvest and traps, over all years; a median."),
    ]
    row = shared.quantile_cells(final.biomass) | {
        "chance": final.chance,
        "years_to_threshold": reached,
        "years_to_rebound": None if reached is None else result.years_to_rebound(settings.threshold),
        "removed_kg_ha": result.removed[MEDIAN],
    }
    return Table(
        "outcome", "Outcome", columns, [row], "Biomass when control ends, as percentiles over the draws."
    )


def _years(result: Trajectory, first_year: int | None) -> Table:
    columns = [
        _YEAR,
        Column("calendar_year", "1 January", style="year", hidden=first_year is None),
        *shared.QUANTILE_COLUMNS,
        shared.CHANCE_COLUMN,
        Column("no_control_kg_ha", "No control", DENSITY, help="The median if the stock were left alone."),
    ]
    rows = (
        shared.quantile_cells(year.biomass)
        | {"year": year.year, "chance": year.chance, "no_control_kg_ha": year.left_alone}
        | {"calendar_year": first_year and first_year + year.year}
        for year in result.years
        if year.year >= 0
    )
    return Table("years", "By year", columns, rows)


def _maturity(result: Trajectory) -> Table:
    columns = [
        _YEAR,
        Column("mature_kg_ha", "Mature", DENSITY),
        Column("immature_kg_ha", "Immature", DENSITY),
        Column("eaten_kg_ha", "Eaten by birds", DENSITY),
    ]
    rows = (
        {"year": y.year, "mature_kg_ha": y.mature, "immature_kg_ha": y.immature, "eaten_kg_ha": y.eaten}
        for y in result.years
        if y.year >= 0
    )
    note = "Biomass is a median. The weight that birds eat in the year that follows is a mean."
    return Table("maturity", "Maturity", columns, rows, note)


def _removals(result: Trajectory, area_ha: float | None) -> Table:
    columns = [
        Column("year", "Year of control", style="count"),
        Column("commercial_kg_ha", "Harvested", DENSITY),
        Column("trapping_kg_ha", "Trapped", DENSITY),
        Column("total_kg_ha", "Both", DENSITY),
        *(replace(column, label=f"Both, {column.label}") for column in shared.QUANTILE_COLUMNS[::4]),
        Column("total_kg", "Whole lake", MASS),
    ]
    rows = (
        shared.quantile_cells(removal.total)
        | {"year": year, "commercial_kg_ha": removal.commercial, "trapping_kg_ha": removal.trapping}
        | {"total_kg_ha": removal.total[MEDIAN], "total_kg": removal.total[MEDIAN] * (area_ha or np.nan)}
        for year, removal in enumerate(result.removals, 1)
    )
    note = f"The rate times the biomass at the start of the year. {_MEDIANS}"
    return Table("removals", "Removals", columns, rows, note)


def _ages(result: Trajectory) -> Table:
    before, after = result.before, result.after
    cells = {
        Column("age", "Age", style="count"): np.arange(1, len(before.kg_ha) + 1),
        Column("before_fish_ha", "Before", FISH_DENSITY): before.fish_ha,
        Column("after_fish_ha", "After", FISH_DENSITY): after.fish_ha,
        Column("before_kg_ha", "Before", DENSITY): before.kg_ha,
        Column("after_kg_ha", "After", DENSITY): after.kg_ha,
        Column(
            "natural_mortality",
            "Natural mortality",
            style="percent",
            help="The share that dies in a year before control, birds aside.",
        ): before.natural_mortality,
    }
    rows = named_rows(cells, zip(*cells.values(), strict=True))
    return Table("ages", "Ages", list(cells), rows, f"Before control, and when it ends. {_MEDIANS}")


def _thresholds(result: Trajectory) -> Table:
    columns = [
        Column("name", "Harm to"),
        Column("kg_ha", "Begins above", DENSITY),
        Column("years_to_threshold", "Years to get under", style="count"),
    ]
    rows = (
        {"name": name, "kg_ha": kg_ha, "years_to_threshold": result.years_to_reach(kg_ha)}
        for name, kg_ha in THRESHOLDS_KG_HA.items()
    )
    note = (
        "Harm by carp, from Vilizzi et al. (2015). No years are given where the median ends above the level."
    )
    return Table("thresholds", "Thresholds", columns, rows, note)
