"""The published comparison: each method alone, each pair, all three, and more birds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from carpdesk.analyses.cohorts import _reporting as shared
from carpdesk.analyses.cohorts import _wording as wording
from carpdesk.analyses.cohorts._inputs import Inputs, inputs, threshold_kg_ha
from carpdesk.analyses.cohorts.model_settings import GoalSettings, ModelSettings
from carpdesk.models.cohort.mixes import METHODS, published_sweep
from carpdesk.models.cohort.outcomes import MEDIAN, compare
from carpdesk.models.cohort.parameters import NO_CONTROL, Controls
from carpdesk.models.dynamics import Floats
from carpdesk.progress import Progress, part
from carpdesk.project.phrases import counted, joined
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, amount
from carpdesk.reports.figures import Axis, Boxes, Figure, Line, Rule
from carpdesk.reports.report import Column, Report, Table

_BIRDS = ("birds",)
_RATE_AXIS = Axis("Yearly rate of each method", percent=True)


@dataclass(frozen=True)
class Settings(ModelSettings, GoalSettings):
    ecological: bool = shared.ecological_setting()


@dataclass(frozen=True, eq=False)
class _Series:
    """One set of methods at each of its levels."""

    methods: tuple[str, ...]
    mixes: Mapping[float, Controls]
    quantiles: Floats
    chance: Floats
    least_level: float | None

    @property
    def name(self) -> str:
        return "+".join(self.methods)

    @property
    def label(self) -> str:
        if len(self.methods) == 1:
            return wording.METHOD_NAMES[self.name].capitalize()
        pair = joined([wording.SHORT_NAMES[method] for method in self.methods]).capitalize()
        return "All three methods" if self.methods == METHODS else pair


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    settings = replace(settings, threshold=threshold_kg_ha(data, settings))
    given = inputs(data, settings, part(progress, 0, 0.1))
    sweep = published_sweep()
    distinct = list(dict.fromkeys(mix for mixes in sweep.values() for mix in mixes.values()))
    found = compare(
        given.lake,
        given.draws.values,
        [*distinct, NO_CONTROL],
        settings.years,
        settings.threshold,
        part(progress, 0.1, 1),
        barred=[*[True] * len(distinct), False],
    )
    series = []
    for methods, mixes in sweep.items():
        rows = [distinct.index(mix) for mix in mixes.values()]
        under = (
            x for x, row in zip(mixes, rows, strict=True) if found.quantiles[row, MEDIAN] < settings.threshold
        )
        series.append(_Series(methods, mixes, found.quantiles[rows], found.chance[rows], next(under, None)))
    rules = shared.threshold_rules(settings, ecological=settings.ecological)
    return shared.report(
        "cohort-sweep",
        given,
        _summary(series, settings, given),
        [_least_rates(series), _scenarios(series, settings.threshold)],
        [_medians(series, rules), *(_boxes(one, rules) for one in series)],
        left_alone=(found.quantiles[-1, MEDIAN], found.chance[-1]),
        lead=_unlike_the_grid(given) if given.own.forecast else "",
    )


def _unlike_the_grid(given: Inputs) -> str:
    return (
        "The Scenario grid's rates differ, because here nets miss the fish under age"
        f" {given.lake.harvest_age} and success is judged in the last year, not on a 50-year mean."
    )


def _summary(series: Sequence[_Series], settings: Settings, given: Inputs) -> str:
    opening, threshold = wording.basis(given), amount(settings.threshold, DENSITY)
    opening += f", with {wording.barrier_in_words(given)}" * bool(settings.barrier)
    years = counted(settings.years, "year")
    if series[0].least_level == 0:
        other = "other " * bool(settings.barrier)
        return f"{opening}, biomass is under {threshold} after {years} even with no {other}control."
    ways, rate = [], given.own.rate
    for count, words in ((1, "by {} alone"), (2, "each by {}"), (3, "each by {}")):
        fitting = [one for one in series if len(one.methods) == count and one.methods != _BIRDS]
        successes = [(one.least_level, one.label.lower()) for one in fitting if one.least_level]
        if successes:
            level, label = min(successes, key=lambda success: success[0])
            hauls = rate.in_words(level) if rate and label == wording.METHOD_NAMES["commercial"] else ""
            ways.append(f"{wording.percent(level)} {words.format(label)}{hauls}")
    if not ways:
        return f"{opening}, no method gets biomass under {threshold} in {years}, alone or together."
    birds = series[-1].least_level
    by_birds = f"{birds:g} times the birds is enough too." if birds else "Tripling the birds is not enough."
    return (
        f"{opening}, the lowest yearly rates that get biomass under {threshold} in {years} are: "
        f"{'; '.join(ways)}.{'' if given.own.lake else f' {by_birds}'}"
    )


def _least_rates(series: Sequence[_Series]) -> Table:
    rows = []
    for one in series[:-1]:
        row: dict[str, object] = {"methods": one.name, "label": one.label}
        if one.least_level is not None:
            i = list(one.mixes).index(one.least_level)
            row |= {
                "rate": one.least_level,
                "chance": one.chance[i],
                **shared.quantile_cells(one.quantiles[i]),
            }
        rows.append(row)
    columns = [
        Column("methods", "Name", hidden=True),
        Column("label", "Methods"),
        Column("rate", "Lowest rate", style="percent"),
        *shared.QUANTILE_COLUMNS[::2],
        shared.CHANCE_COLUMN,
    ]
    note = "Success is a final median under the threshold. An empty row never succeeds."
    return Table("least_rates", "Lowest rate that succeeds", columns, rows, note)


def _scenarios(series: Sequence[_Series], threshold: float) -> Table:
    columns = [
        Column("methods", "Name", hidden=True),
        *shared.RATE_COLUMNS,
        Column("birds", "Birds ×", digits=1),
        *shared.QUANTILE_COLUMNS,
        shared.CHANCE_COLUMN,
        Column("success", "Succeeds"),
    ]
    rows = (
        {"methods": one.name, "chance": chance, "success": quantiles[MEDIAN] < threshold}
        | mix._asdict()
        | shared.quantile_cells(quantiles)
        for one in series
        for mix, quantiles, chance in zip(one.mixes.values(), one.quantiles, one.chance, strict=True)
    )
    return Table("scenarios", "Final biomass in every scenario", columns, rows)


def _medians(series: Sequence[_Series], rules: Sequence[Rule]) -> Figure:
    lines = [
        Line(
            list(one.mixes),
            one.quantiles[:, MEDIAN],
            one.label,
            shared.COLOURS[i],
            dashed=len(one.methods) == 2,
        )
        for i, one in enumerate(series[:-1])
    ]
    return Figure("medians", "All methods compared", _RATE_AXIS, shared.FINAL_BIOMASS_AXIS, [*lines, *rules])


def _boxes(one: _Series, rules: Sequence[Rule]) -> Figure:
    birds = one.methods == _BIRDS
    axis = Axis("Birds, times their usual numbers", whole=True) if birds else _RATE_AXIS
    boxes = Boxes(list(one.mixes), one.quantiles, "Median, 25–75% and 5–95%", width=0.4 if birds else 0.06)
    return Figure(one.name, one.label, axis, shared.FINAL_BIOMASS_AXIS, [boxes, *rules])
