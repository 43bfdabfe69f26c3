"""The figures of the abundance analysis."""

from collections.abc import Iterator

import numpy as np

from carpdesk.analyses.estimation._plots import figure_name, overviews
from carpdesk.lakes.estimates.abundance import StockEstimate
from carpdesk.lakes.estimates.abundance_settings import METHODS, Settings
from carpdesk.lakes.estimates.entered import Entered
from carpdesk.lakes.estimates.removals import removal_fit, removal_likelihood, removed_fish
from carpdesk.lakes.records.batch import Group, latest_first
from carpdesk.lakes.target import USUAL_TARGET_KG_HA
from carpdesk.models.intervals import Estimate
from carpdesk.project.units import DENSITY, MASS, amount
from carpdesk.reports.figures import BIOMASS_AXIS, Axis, Figure, Layer, Line, Points, Rule

_Results = dict[Group, StockEstimate]


def figures(results: _Results, entered: list[Entered], settings: Settings) -> Iterator[Figure]:
    def series(name: str) -> dict[str, dict[Group, Estimate]]:
        found = {group: e for group, result in results.items() if (e := getattr(result, name))}
        bounds = {group: Estimate(e.value) for group, e in found.items() if results[group].lower_bound}
        return {
            "Estimate, 95% limits": {group: e for group, e in found.items() if group not in bounds},
            "Lower bound: could be far more": bounds,
            "Entered estimate": {row.group: e for row in entered if (e := getattr(row, name))},
        }

    target = Rule(USUAL_TARGET_KG_HA, f"Usual target, {amount(USUAL_TARGET_KG_HA, DENSITY)}")
    yield from overviews("biomass", "Biomass", BIOMASS_AXIS, series("density_kg_ha"), [target])
    yield from overviews("abundance", "Abundance", Axis("Fish", zero=True), series("size"))
    yield from overviews("total", "Total biomass", Axis("Total biomass", MASS, zero=True), series("total_kg"))
    for group, result in latest_first(results):
        name = figure_name("fit", group, len(results))
        if result.by_removal:
            yield _removal_figure(name, group, result, settings.uses_ricker)
        elif result.study.occasions.with_catch > 2 and not result.lower_bound:
            yield _marked_share_figure(name, group, result)


def _marked_share_figure(name: str, group: Group, result: StockEstimate) -> Figure:
    occasions = result.as_closed
    used = occasions.caught > 0
    used[0] &= result.earlier is None
    marked, ends = occasions.at_large[used], np.array([0.0, occasions.at_large.max()])
    days = [
        f"{date}: {fish:.0f} caught"
        for date, fish in zip(result.study.dates, occasions.caught * used, strict=True)
        if fish
    ]
    layers: list[Layer] = [
        Line(ends, ends / result.size.value, "Expected in a closed population"),
        Points(marked, occasions.recaptured[used] / occasions.caught[used], "A day's catch", names=days),
    ]
    y = Axis("Share of the catch with a mark", percent=True, zero=True)
    return group.figure(name, "Recaptures", Axis("Marked fish at large", zero=True), y, layers)


def _removal_figure(name: str, group: Group, result: StockEstimate, ricker: bool) -> Figure:
    study, by_fish = result.study, result.method != "delury"
    if result.method == "removal":
        catch, effort = removed_fish(study), float(study.effort.mean())
        at, seen, x = np.cumsum(catch) - catch, catch / study.effort, np.linspace(0, result.size.value, 50)
        line = (x - result.size.value) * np.expm1(-removal_likelihood(study).catchability * effort) / effort
    else:
        fit = removal_fit(study, result.method, ricker)
        at, x = fit.x, np.linspace(0, fit.size.value if by_fish else fit.x.max(), 50)
        line, seen = (fit.line.at(x), fit.y) if by_fish else (np.exp(fit.line.at(x)), np.exp(fit.y))
    return group.figure(
        name,
        "Decline in catch",
        Axis("Fish removed so far" if by_fish else "Effort so far", zero=True),
        Axis("Fish per unit effort", zero=True),
        [
            Line(x, line, METHODS[result.method]),
            Points(at, seen, "A day's catch", names=study.dates),
        ],
    )
