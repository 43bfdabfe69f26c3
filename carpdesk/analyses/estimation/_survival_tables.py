"""The survival analysis's estimates, as they are reported."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from carpdesk.lakes.estimates.survival import FEW_IN_A_YEAR, Fit, Settings
from carpdesk.lakes.records.batch import Group, cells, filled, limit_columns
from carpdesk.models.capture_likelihood import aic_weights
from carpdesk.models.intervals import Estimate, symmetric
from carpdesk.models.open_population import CormackJollySeber, size_estimates
from carpdesk.reports.report import Column, Table

_Fits = dict[Group, Fit]
_SHARE: dict[str, Any] = {"style": "percent", "digits": 3}
FEW = "Few recaptures"


def of_fish(of_tags: Estimate, settings: Settings) -> Estimate:
    """Survival of the fish, from that of their tags. Limits stop at 0 and 1."""
    found = of_tags.times(1 / settings.tag_retention)
    lower, upper = (float(np.clip(limit, 0, 1)) for limit in (found.lower, found.upper))
    return Estimate(min(found.value, 1.0), found.se, lower, upper)


def sizes(fit: Fit) -> list[Estimate]:
    if fit.jolly_seber is None:
        return [Estimate(math.nan)] * len(fit.periods)
    # With no fish known to have been missed, the formula takes the catch for the whole stock.
    found = zip(size_estimates(fit.jolly_seber, fit.seen.caught), fit.seen.missed, strict=True)
    return [size if missed else Estimate(math.nan) for size, missed in found]


def survivals(fit: Fit, settings: Settings) -> list[Estimate]:
    """Jolly–Seber's, for a year whatever the time to the next sample.

    If that sample missed no fish, the formula takes capture as certain: the best model sets the upper limit.
    """
    if fit.jolly_seber is None:
        return [Estimate(math.nan)] * len(fit.periods)
    whole, years = fit.jolly_seber.survival, np.append(fit.intervals, 1.0)
    yearly = whole ** (1 / years)
    se = fit.jolly_seber.survival_se * yearly / (whole * years)
    found = [symmetric(float(value), float(sd)) for value, sd in zip(yearly, se, strict=True)]
    for i in np.flatnonzero(fit.seen.missed[1:-1] == 0):
        found[i] = replace(found[i], upper=max(found[i].upper, fit.ranked[0].survival[i].upper))
    return [of_fish(estimate, settings) for estimate in found]


def thin_periods(fit: Fit) -> list[int]:
    """The periods whose Jolly–Seber figures rest on a handful of fish."""
    fewest = np.minimum(fit.seen.marked, fit.seen.seen_later)
    return [
        period for period, count in zip(fit.periods[1:-1], fewest[1:-1], strict=True) if count < FEW_IN_A_YEAR
    ]


def model_name(model: CormackJollySeber, unit: str) -> str:
    survival, capture = (
        f"by {unit}" if varies else "constant" for varies in (model.survival_varies, model.capture_varies)
    )
    return f"Survival {survival}, capture {capture}"


def _stock_columns(fits: _Fits) -> list[Column]:
    return [
        Column(name, name.title(), hidden=len({g[i] for g in fits}) == 1)
        for i, name in enumerate(("lake", "species"))
    ]


def _period_columns(fits: _Fits) -> list[Column]:
    label = "Year" if any(fit.by_year for fit in fits.values()) else "Occasion"
    return [*_stock_columns(fits), Column("year", label, style="year")]


def jolly_seber(fits: _Fits, settings: Settings) -> Table:
    rows = []
    for group, fit in fits.items():
        found, thin = fit.jolly_seber, thin_periods(fit)
        for i, (size, survival) in enumerate(zip(sizes(fit), survivals(fit, settings), strict=True)):
            row = group.cells | {"year": fit.periods[i], "note": FEW if fit.periods[i] in thin else None}
            row |= cells(size, "n", "n_") | cells(survival, "survival", "survival_")
            if found:
                # Fish that shed a tag are survivors, though the model takes them for newcomers.
                kept = settings.tag_retention ** np.append(fit.intervals, 1.0)[i]
                stayed = np.append(found.size, np.nan)[i + 1] - found.recruits[i]
                row |= {
                    "recruits": found.recruits[i] - stayed * (1 / kept - 1),
                    "recruits_se": found.recruits_se[i],
                }
            rows.append(row)
    columns = [
        *_period_columns(fits),
        Column("n", "Fish", style="count"),
        *limit_columns("n_", style="count"),
        Column("n_se", "SE", style="count", hidden=True),
        Column("survival", "Survival", help="For a year; with no dates, to the next sample.", **_SHARE),
        *limit_columns("survival_", **_SHARE),
        Column("survival_se", "SE", hidden=True),
        Column("recruits", "Recruits", style="count", help="Fish that joined before the next sample."),
        Column("recruits_se", "SE", style="count"),
        *filled([Column("note", "Note")], rows),
    ]
    note = (
        "The first and last samples give no number of fish, nor does one that missed no tagged fish. The "
        "last two give no survival. Recruits below zero mean about none."
    )
    return Table("jolly_seber", "Jolly–Seber", columns, rows, note)


def models(fits: _Fits) -> Table:
    rows = [
        group.cells
        | {"model": model_name(model, fit.unit), "parameters": model.parameters, "deviance": model.deviance}
        | {"aicc": model.aicc, "delta_aicc": model.aicc - fit.ranked[0].aicc, "weight": weight}
        for group, fit in fits.items()
        if fit.ranked
        for model, weight in zip(fit.ranked, aic_weights([model.aicc for model in fit.ranked]), strict=True)
    ]
    columns = [
        *_stock_columns(fits),
        Column("model", "Model"),
        Column("parameters", "Parameters", style="count"),
        Column("deviance", "−2 ln L", digits=6),
        Column("aicc", "AICc", digits=6),
        Column("delta_aicc", "ΔAICc"),
        Column("weight", "Weight", style="percent", digits=2),
    ]
    return Table("models", "Cormack–Jolly–Seber models", columns, rows)


def parameters(fits: _Fits, settings: Settings) -> Table:
    rows = []
    for group, fit in fits.items():
        for best in fit.ranked[:1]:
            survival = [of_fish(estimate, settings) for estimate in best.survival]
            for name, varies, periods, estimates in (
                ("survival", best.survival_varies, fit.periods[:-1], survival),
                ("capture", best.capture_varies, fit.periods[1:], best.capture),
            ):
                rows += [
                    group.cells
                    | {"name": name, "year": period if varies else None}
                    | cells(estimate, "estimate")
                    for period, estimate in list(zip(periods, estimates, strict=True))[
                        : None if varies else 1
                    ]
                    if not math.isnan(estimate.value)
                ]
    *stock, year = _period_columns(fits)
    columns = [
        *stock,
        Column("name", "Chance of"),
        *filled([year], rows),
        Column("estimate", "Estimate", **_SHARE),
    ]
    columns += [*limit_columns(**_SHARE), Column("se", "SE", **_SHARE)]
    return Table(
        "parameters", "The best model", columns, rows, "Capture includes being harvested and handed in."
    )


def counts(fits: _Fits) -> Table:
    headings = {
        "caught": ("Caught", "Each tagged fish counts once."),
        "marked": ("Tagged before", "Those of them first tagged in an earlier sample."),
        "killed": ("Not released", "Those of them removed."),
        "harvested": ("Tags handed in", "From harvest, before the next sample."),
        "released": ("Tags released", "Less those handed in."),
        "seen_later": ("Seen later", "Of the tags released."),
        "missed": ("Missed", "Seen before and after, but not in this sample."),
    }
    rows = []
    for group, fit in fits.items():
        values = {name: getattr(fit.seen, name) for name in headings}
        years = () if fit.years_between is None else fit.years_between
        for i, period in enumerate(fit.periods):
            row = {"year": period, "years_to_next": years[i] if i < len(years) else None}
            rows.append(group.cells | row | {name: int(of[i]) for name, of in values.items()})
    columns = [Column(name, label, style="count", help=help) for name, (label, help) in headings.items()]
    columns += filled([Column("years_to_next", "Years to the next", help="Between mean dates.")], rows)
    return Table("counts", "Counts", [*_period_columns(fits), *columns], rows)
