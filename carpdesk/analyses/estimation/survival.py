"""What share of the fish lives from one year to the next, and how many join them?"""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from carpdesk.analyses.estimation import _survival_tables
from carpdesk.analyses.estimation._plots import figure_name, interval_points
from carpdesk.errors import MissingData
from carpdesk.findings import About, Finding, Step
from carpdesk.lakes.estimates.survival import FEW_IN_A_YEAR, FEWEST_RECAPTURES, Fit, Settings, fit
from carpdesk.lakes.records.batch import Batch, Caution, Group, in_groups, latest_first
from carpdesk.lakes.records.fish import fish_records, unnamed_rows
from carpdesk.models.intervals import Estimate
from carpdesk.progress import Progress
from carpdesk.project.phrases import counted, joined
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports import citations
from carpdesk.reports.figures import Axis, Bars, Figure, Layer, Line
from carpdesk.reports.report import Method, Report

__all__ = ["Settings", "run"]

_WIDEST_USEFUL_LIMITS = 0.6
_SET_INTERVALS = Step("Give the years between samples", action="setting:intervals")
_METHOD = Method(
    "Survival between years",
    "A year's samples are one occasion, at their mean date. Jolly–Seber gives each year's abundance, "
    "survival and recruits. Cormack–Jolly–Seber models, with survival and capture constant or by year, are "
    "fitted by maximum likelihood and ranked by AICc. Harvested fish whose tags are handed in are losses on "
    "capture. Fish that leave the lake, or are harvested unreported, count as deaths.",
    (citations.SEBER,),
)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    stocks = in_groups(fish_records(data).assign(stock_year=lambda fish: fish["year"], year=0))
    stocks = {
        group: fish.assign(year=fish["stock_year"])
        for group, fish in stocks.items()
        if ((fish["tag"] != "") & ~fish["removed"]).any()
    }
    if not stocks:
        raise MissingData(
            f"There are no tagged fish{data.in_words}. Import tagging sheets of three or more years, or "
            "capture histories.",
            "fish",
        )
    batch = Batch(data)
    fits = batch.each(stocks, lambda _, fish, step: fit(fish, settings, step), progress)
    for group, found in fits.items():
        batch.cautions(group, [*_cautions(found, settings, alone=len(fits) == 1), *found.cautions])
    harvested = sum(found.seen.harvested.sum() for found in fits.values())
    note = (
        f"{counted(harvested, 'tag')} handed in count as losses: survival is from causes other than that "
        "harvest."
    )
    return batch.report(
        analysis="survival",
        title="Survival between years",
        summary=_summary(fits, settings),
        settings=settings,
        warnings=unnamed_rows(data),
        notes=[note] if harvested else [],
        steps=[_SET_INTERVALS] if any(found.years_between is None for found in fits.values()) else [],
        tables=[
            _survival_tables.jolly_seber(fits, settings),
            _survival_tables.parameters(fits, settings),
            _survival_tables.models(fits),
            _survival_tables.counts(fits),
        ],
        figures=_figures(fits, settings),
        methods=[_METHOD],
    )


def _too_few(found: Fit, settings: Settings) -> str:
    """Why survival cannot be told; empty if it can."""
    again = f"{counted(found.recaptures, 'recapture')} in a later {found.unit}"
    if not found.ranked:
        return (
            f"Recaptures are too few to estimate survival: {again}, of {found.seen.released[:-1].sum():,.0f} "
            f"tags released. It takes at least {FEWEST_RECAPTURES}, in two or more {found.unit}s."
        )
    survival = _survival_tables.of_fish(found.constant_survival, settings)
    if math.isnan(survival.se):
        return (
            f"Recaptures are too few to tell survival from 100%, with {again}. It is at least "
            f"{survival.lower:.0%}."
        )
    if not found.seen.missed.any() and survival.upper > 2 * survival.value:
        return (
            "No fish was missed and then seen again, so death cannot be told from not being caught. Survival "
            f"could be anything from {survival.lower:.0%} to {survival.upper:.0%}."
        )
    if survival.upper - survival.lower > _WIDEST_USEFUL_LIMITS:
        return (
            f"Recaptures are too few to pin survival down: with {again}, it could be anything from "
            f"{survival.lower:.0%} to {survival.upper:.0%}."
        )
    return ""


def _cautions(found: Fit, settings: Settings, *, alone: bool) -> Iterator[Caution]:
    if not alone and (why := _too_few(found, settings)):
        yield Caution("Too few recaptures", Finding("too-few-recaptures", why, about=About("fish")))
    if found.ranked and (thin := _survival_tables.thin_periods(found)):
        text = Finding(
            "few-recaptures",
            f"The Jolly–Seber figures of {joined([str(period) for period in thin])} rest on fewer than "
            f"{FEW_IN_A_YEAR} recaptures, and are very rough.",
            about=About("fish"),
        )
        yield Caution(_survival_tables.FEW, text, serious=False)


def _summary(fits: dict[Group, Fit], settings: Settings) -> str:
    if len(fits) == 1:
        ((group, found),) = fits.items()
        if why := _too_few(found, settings):
            return why
        survival = _survival_tables.of_fish(found.constant_survival, settings)
        varies = f" It differs from {found.unit} to {found.unit}." if found.ranked[0].survival_varies else ""
        harvest = ", apart from reported harvest" if found.seen.harvested.any() else ""
        return (
            f"About {survival.value:.0%} of {group.species} in {group.lake} survive from one {found.step} to "
            f"the next{harvest} (95% limits {survival.lower * 100:.0f}–{survival.upper:.0%}).{varies}"
        )
    told = {group: found for group, found in fits.items() if not _too_few(found, settings)}
    if not told:
        return f"Recaptures are too few to estimate survival in any of the {len(fits)} stocks."
    sentences = []
    for step, name in (("year", "Yearly survival"), ("occasion", "Survival from one occasion to the next")):
        by_percent: dict[int, list[str]] = defaultdict(list)
        for group, found in told.items():
            if found.step == step:
                survival = _survival_tables.of_fish(found.constant_survival, settings)
                by_percent[round(100 * survival.value)].append(group.label)
        if by_percent:
            ends = [
                f"{end}% ({joined(by_percent[end])})" for end in sorted({min(by_percent), max(by_percent)})
            ]
            sentences.append(f"{name} {'runs from' if len(ends) > 1 else 'is'} {' to '.join(ends)}.")
    if len(told) < len(fits):
        sentences.append(f"Recaptures are too few in {counted(len(fits) - len(told), 'other stock')}.")
    return " ".join(sentences)


def _known(
    periods: list[int], estimates: list[Estimate], shift: float = 0.0
) -> tuple[list[float], list[Estimate]]:
    pairs = [(at + shift, e) for at, e in zip(periods, estimates, strict=False) if math.isfinite(e.value)]
    return [at for at, _ in pairs], [estimate for _, estimate in pairs]


def _figures(fits: dict[Group, Fit], settings: Settings) -> Iterator[Figure]:
    for group, found in latest_first(fits):
        periods = found.periods
        x = Axis(found.unit.title(), whole=True, limits=(periods[0] - 0.6, periods[-1] + 0.6))
        plots: list[tuple[str, str, Axis, list[Layer]]] = []
        if found.ranked:
            best = [_survival_tables.of_fish(estimate, settings) for estimate in found.ranked[0].survival]
            at, fitted = _known(periods, best, 0.08)
            layers: list[Layer] = [
                Line(at, [estimate.value for estimate in fitted], width=1.0),
                interval_points(at, fitted, "Best model, 95% limits"),
            ]
            if (each := _known(periods, _survival_tables.survivals(found, settings), -0.08))[0]:
                layers.append(interval_points(*each, "Jolly–Seber, 95% limits", "observed", symbol="diamond"))
            y = Axis(f"Survival to the next {found.step}", percent=True, limits=(0, 1.03))
            plots.append(("survival", "Survival", y, layers))
        if (sizes := _known(periods, _survival_tables.sizes(found)))[0]:
            points = interval_points(*sizes, "Jolly–Seber, 95% limits")
            plots.append(("abundance", "Abundance", Axis("Fish", zero=True), [points]))
        seen = found.seen
        bars: list[Layer] = [
            Bars(periods, seen.marked, "Tagged in an earlier sample"),
            Bars(periods, np.maximum(seen.caught - seen.marked, 0), "New", "muted", base=seen.marked),
        ]
        plots.append(("catch", "Catch", Axis("Fish caught", zero=True), bars))
        for name, title, y, drawn in plots:
            yield group.figure(figure_name(name, group, len(fits)), title, x, y, drawn)
