"""Which uncertain parameters decide the final biomass."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from carpdesk.analyses.cohorts import _reporting as shared
from carpdesk.analyses.cohorts import _wording as wording
from carpdesk.analyses.cohorts._inputs import Inputs, inputs
from carpdesk.analyses.cohorts.model_settings import MixSettings, ModelSettings
from carpdesk.errors import UserError
from carpdesk.findings import Finding
from carpdesk.models.cohort import sensitivity
from carpdesk.models.cohort.draws import Values
from carpdesk.models.cohort.outcomes import final_biomass
from carpdesk.models.cohort.parameters import CAPACITY, LUCK, START
from carpdesk.models.dynamics import Floats
from carpdesk.progress import Progress, part
from carpdesk.project.phrases import joined
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, amount
from carpdesk.reports import citations
from carpdesk.reports.figures import Axis, Bars, Figure, Points
from carpdesk.reports.report import Column, Method, Report, Table, named_rows
from carpdesk.reports.settings import specs

_SYMBOLS = {
    "linf": "L∞",
    "t0": "t₀",
    "alpha": "α",
    "beta": "β",
    "lm50": "LM50",
    "lm95": "LM95",
    START: "Start",
    CAPACITY: "K",
    LUCK: "Luck",
}
_LEAST_RUNS = 128
_NO_SPREAD_KG_HA = 1e-6
_WIDE_INTERVAL = 0.2
_LEAST_VARIANCE_UNDER_CAP = 0.8
_METHOD = Method(
    "Global sensitivity",
    f"Importance is each parameter's share of the fall in squared error in a random forest of "
    f"{sensitivity.TREES} trees, with {sensitivity.FEATURES_A_SPLIT} parameters tried at each split and at "
    f"least {sensitivity.DRAWS_A_LEAF} draws in a leaf. Sobol indices are shares of the variance of final "
    f"biomass, capped at its {wording.percent(sensitivity.SOBOL_CAP)} point, from SciPy's estimators on a "
    "quasi-random design, with bootstrap intervals. Parameters that depend on each other count as one.",
    (
        citations.BREIMAN,
        citations.SALTELLI,
    ),
)


@dataclass(frozen=True)
class Settings(ModelSettings, MixSettings):
    pass


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    if settings.draws == "mean":
        raise UserError(
            'Sensitivity needs parameters that vary. Set Uncertainty (draws) to "As published".',
            settings=["draws"],
        )
    if settings.runs < _LEAST_RUNS:
        raise UserError(
            f"Number of draws (runs) must be at least {_LEAST_RUNS} here, not {settings.runs}.",
            settings=["runs"],
        )
    given = inputs(data, settings, part(progress, 0, 0.05))

    def model(values: Values, watch: Progress) -> Floats:
        return final_biomass(given.lake, values, settings.mix, settings.years, watch)

    biomass = model(given.draws.values, part(progress, 0.05, 0.1))
    if np.ptp(biomass) < _NO_SPREAD_KG_HA:
        raise UserError(
            "Every draw ends at the same biomass, so no parameter matters more than another. "
            "Lower the control rates, or give some parameter an SD above 0."
        )
    # A forest can learn nothing from the number that seeds a draw's strong years.
    varying = {
        name: drawn for name, drawn in given.draws.values.items() if np.ptp(drawn) > 0 and name != LUCK
    }
    if not varying:
        raise UserError("Only the strong year classes vary. Give some parameter an SD above 0.")
    importance = sensitivity.forest_importance(varying, biomass, settings.seed, part(progress, 0.1, 0.6))
    importance = dict(sorted(importance.items(), key=lambda item: -item[1]))
    sobol = sensitivity.sobol_indices(
        model, given.uncertainty, given.mode, settings.runs, settings.seed, part(progress, 0.6, 1)
    )
    tables = _importance_table(importance), _sobol_table(sobol)
    return shared.report(
        "cohort-sensitivity",
        given,
        _summary(importance, settings, given),
        tables,
        [_importance_figure(importance), _sobol_figure(tables[1])],
        warnings=_warnings(biomass, sobol),
        methods=[_METHOD],
    )


def _warnings(biomass: Floats, sobol: sensitivity.Sobol) -> list[Finding]:
    warnings = []
    capped = biomass.clip(max=np.quantile(biomass, sensitivity.SOBOL_CAP))
    if capped.var() < _LEAST_VARIANCE_UNDER_CAP * biomass.var():
        warnings.append(
            Finding(
                "extreme-draws",
                f"A few extreme draws, up to {amount(biomass.max(), DENSITY)}, sway the forest.",
                "Trust the Sobol indices, which cap them.",
            )
        )
    if np.ptp(sobol.total_interval, axis=1).max() > _WIDE_INTERVAL:
        warnings.append(
            Finding("wide-sobol-intervals", "The Sobol indices have wide intervals.", "Use more draws.")
        )
    return warnings


def _label(name: str) -> str:
    return "When strong year classes come" if name == LUCK else specs(Settings)[name].label


def _symbol(name: str) -> str:
    return _SYMBOLS.get(name, name)


def _summary(importance: Mapping[str, float], settings: Settings, given: Inputs) -> str:
    leaders = [
        f"{_label(name)[0].lower()}{_label(name)[1:].replace(',', '')} ({share:.0%})"
        for name, share in list(importance.items())[:3]
    ]
    mix = wording.mix_in_words(settings.mix, wording.barrier_in_words(given))
    return (
        f"{wording.basis(given)}, with {mix}, the uncertainty in final "
        f"biomass comes most from {joined(leaders)}."
    )


def _importance_table(importance: Mapping[str, float]) -> Table:
    columns = [
        Column("name", "Name", hidden=True),
        Column("label", "Parameter"),
        Column("importance", "Importance", style="percent"),
    ]
    rows = ({"name": name, "label": _label(name), "importance": share} for name, share in importance.items())
    return Table("importance", "Random-forest importance", columns, rows)


def _sobol_table(sobol: sensitivity.Sobol) -> Table:
    columns = [Column("name", "Name", hidden=True), Column("label", "Parameter")]
    for name, label in (("first_order", "Alone"), ("total", "With interactions")):
        ends = {name: label, f"{name}_lower": "Lower", f"{name}_upper": "Upper"}
        columns += [Column(key, heading, style="percent") for key, heading in ends.items()]
    numbers = np.column_stack(
        [sobol.first_order, sobol.first_order_interval, sobol.total, sobol.total_interval]
    )
    rows = []
    for i in np.argsort(-sobol.total, kind="stable"):
        group = sobol.groups[i]
        label = _label(group[0]) if len(group) == 1 else f"{joined([*map(_symbol, group)])} together"
        rows.append(["+".join(group), label, *numbers[i]])
    note = (
        f"Shares of the variance of final biomass, with 95% limits, from {sobol.draws:,} base draws. "
        "Sampling error can put a small share below 0."
    )
    return Table("sobol", "Sobol indices", columns, named_rows(columns, rows), note)


def _importance_figure(importance: Mapping[str, float]) -> Figure:
    x = Axis("Parameter", categories=[_symbol(name) for name in importance])
    bars = Bars(np.arange(len(importance)), list(importance.values()))
    return Figure(
        "importance", "Random-forest importance", x, Axis("Importance", percent=True, zero=True), [bars]
    )


def _sobol_figure(table: Table) -> Figure:
    x = np.arange(len(table.rows))
    names = [", ".join(map(_symbol, name.split("+"))) for name in table.column("name")]
    layers = [
        Points(
            x + shift,
            table.column(name),
            label,
            colour,
            table.column(f"{name}_lower"),
            table.column(f"{name}_upper"),
            symbol="square" if colour else "circle",
            names=table.column("label"),
        )
        for colour, (name, label, shift) in enumerate(
            (("first_order", "Alone", -0.12), ("total", "With interactions", 0.12))
        )
    ]
    axes = Axis("Parameter", categories=names), Axis("Share of variance", percent=True, zero=True)
    return Figure("sobol", "Sobol indices", *axes, layers)
