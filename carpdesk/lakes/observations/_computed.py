"""The biomass and CPUE that one stock's tallies and fish give the models, in years with none entered.

Each follows the settings saved on the Estimation tab, and adds to ``warnings`` what it drops or doubts.
"""

import math
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from carpdesk.errors import MissingData, UserError
from carpdesk.findings import About, Finding
from carpdesk.lakes.estimates import abundance_settings, catch_rates
from carpdesk.lakes.estimates.abundance import Estimator
from carpdesk.lakes.estimates.studies import find_records, joining_offer
from carpdesk.models.intervals import Estimate
from carpdesk.project.dates import decimal_year
from carpdesk.project.hints import without_hints
from carpdesk.project.places import places_of, to_page
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.saved import stored_settings

ZERO_CPUE = "zero-cpue"
"""The kind of finding that says that catch rates of zero were held back."""
_FEWEST_SAMPLES = 3
_SAMPLED = "survey samples"
_TO_ABUNDANCE = to_page("abundance", "Estimation")


class Computed(NamedTuple):
    series: str
    date: str
    estimate: Estimate
    source: str


class Failures:
    """The years that have no biomass estimate, gathered by their reason."""

    def __init__(self) -> None:
        self._years: dict[Finding, list[str]] = defaultdict(list)

    def add(self, year: str, why: UserError) -> None:
        table = why.table if isinstance(why, MissingData) else ""
        steps = places_of(why) or [_TO_ABUNDANCE]
        self._years[why.as_finding("no-area" if table == "lakes" else "no-estimate", steps=steps)].append(
            year
        )

    def findings(self) -> list[Finding]:
        return [
            why.but(cause=f"No biomass estimate for {', '.join(years)}.", more=why.on_paper)
            for why, years in self._years.items()
        ]


def computed_biomass(data: Snapshot, entered_years: set[int], warnings: list[Finding]) -> list[Computed]:
    """In kg/ha, from marks or from removals."""
    if not data.stocks(("marks", "fish")):
        return []
    settings = stored_settings(data, "abundance", abundance_settings.Settings)
    estimator, found, failed = Estimator(data, settings), [], Failures()
    doubted: dict[str, list[str]] = defaultdict(list)
    for group, records in find_records(data, settings).items():
        if not group.year:
            told = "Tallies and marked fish with no date are left out."
            warnings.append(Finding("undated-study", told, advice="Date them on the Data tab."))
        if not group.year or group.year in entered_years:
            continue
        if records.winter and not records.winter.plain:
            warnings.append(
                _on_estimation("study-across-new-year", without_hints(joining_offer(group, records.winter)))
            )
        try:
            result = estimator.estimate(group, records)
        except UserError as error:
            failed.add(str(group.year), error)
            continue
        if result.lower_bound:
            failed.add(str(group.year), UserError("No marked fish was recaptured."))
        elif result.density_kg_ha is None:
            failed.add(str(group.year), result.lacking or UserError())
        else:
            source = "removals" if result.by_removal else "mark–recapture"
            found.append(Computed("biomass", result.date, result.density_kg_ha, source))
            for caution in result.cautions:
                if caution.serious:
                    doubted[caution.kind].append(str(group.year))
    warnings += failed.findings()
    warnings += [
        _on_estimation("doubtful-estimate", f"Biomass of {', '.join(years)}: {why[0].lower()}{why[1:]}.")
        for why, years in doubted.items()
    ]
    return found


def _on_estimation(kind: str, cause: str) -> Finding:
    return Finding(kind, cause, advice="See the Estimation tab.", about=About("marks"), steps=[_TO_ABUNDANCE])


def long_studies(data: Snapshot) -> list[tuple[float, float]]:
    """The first and last time of each study of over two samples. Its estimate depends on its hauls' days."""
    settings = stored_settings(data, "abundance", abundance_settings.Settings)
    estimator, spans = Estimator(data, settings), []
    for records in find_records(data, settings).values():
        with suppress(UserError):
            study = estimator.study(records)[0]
            days = [day for day, caught in zip(study.dates, study.occasions.caught, strict=True) if caught]
            if len(days) > 2:
                spans.append((decimal_year(days[0]), decimal_year(days[-1])))
    return spans


def computed_index(
    data: Snapshot, entered_years: set[int], warnings: list[Finding], *, zeros: bool = False
) -> list[Computed]:
    """Weight per recorded effort. One year of a series says nothing, for its catchability absorbs it.

    With ``zeros``, a year that caught nothing is kept. Its upper limit is half of what one fish would give.
    """
    settings = replace(stored_settings(data, "cpue", catch_rates.Settings), year=None)
    sampled_years = {date[:4] for date in data.rows("samples")["date"].unique()}
    if not (settings.use_in_models and len(sampled_years) > 1 and data.stocks(("fish",))):
        return []
    series: dict[str, dict[int, catch_rates.Rates]] = defaultdict(dict)
    for group, survey in catch_rates.surveys(data, settings).items():
        for rates in survey.rates:
            if group.year and group.year not in entered_years and rates.unit != catch_rates.PER_SAMPLE:
                series[f"{rates.gear} (kg/{rates.unit})"][group.year] = rates
    found = []
    for name, years in series.items():
        if len(years) < 2 or not any(rates.fish.any() for rates in years.values()):
            continue
        dropped: dict[str, list[int]] = defaultdict(list)
        for year, rates in years.items():
            dropped[_index_fault(rates)].append(year)
        sound = [years[year] for year in dropped.pop("", [])]
        caught, empty = [r for r in sound if r.fish.any()], [r for r in sound if not r.fish.any()]
        if caught and len(sound) > 1:
            found += [Computed(name, rates.date, rates.means[1], _SAMPLED) for rates in caught]
            if zeros:
                fish_kg = sum(r.kg @ r.effort for r in caught) / sum(r.fish @ r.effort for r in caught)
                for rates in empty:
                    limit = float(fish_kg / rates.effort.sum() / 2)
                    found.append(Computed(name, rates.date, Estimate(0.0, math.nan, 0.0, limit), _SAMPLED))
            elif empty:
                when = ", ".join(rates.date[:4] for rates in empty)
                told = f"Only the forecast uses the CPUE of {name} for {when}: nothing was caught."
                warnings.append(Finding(ZERO_CPUE, told))
        warnings += [
            Finding("no-cpue", f"No CPUE of {name} for {', '.join(map(str, of))}: {why}.")
            for why, of in dropped.items()
        ]
    return found


def _index_fault(rates: catch_rates.Rates) -> str:
    if len(rates.dates) < _FEWEST_SAMPLES:
        return f"fewer than {_FEWEST_SAMPLES} samples"
    return "no fish were weighed" if np.isnan(rates.kg).any() else ""
