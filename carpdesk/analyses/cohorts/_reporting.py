"""What every cohort report holds: the values used, reasons for doubt, and the method."""

from collections.abc import Sequence
from typing import Any

from carpdesk.analyses import catalogue
from carpdesk.analyses.cohorts._inputs import BORROWED, FROM_K, FROM_R, OWN, TYPED, Inputs
from carpdesk.analyses.cohorts.model_settings import GoalSettings, ModelSettings
from carpdesk.findings import Finding
from carpdesk.models.benefits import THRESHOLDS_KG_HA
from carpdesk.models.cohort.parameters import CAPACITY, REBOUND, START
from carpdesk.models.dynamics import Floats
from carpdesk.project.hints import to_set
from carpdesk.project.phrases import joined
from carpdesk.project.units import DENSITY, LENGTH, MASS, amount
from carpdesk.reports import citations
from carpdesk.reports.figures import Axis, Figure, Rule
from carpdesk.reports.report import Column, Method, Report, Table
from carpdesk.reports.settings import setting, specs

COLOURS = (0, 1, 2, 3, 5, 6, 7, 4)
"""Series colours, with the one that resembles the threshold's last."""
FINAL_BIOMASS_AXIS = Axis("Final biomass", DENSITY, zero=True)
CHANCE_COLUMN = Column(
    "chance", "Chance under", style="percent", help="The share of draws under the threshold."
)
RATE_COLUMNS = (
    Column("commercial", "Harvest", style="percent"),
    Column("trapping", "Trapping", style="percent"),
    Column("electroshock", "Electroshock", style="percent"),
)
_QUANTILE_LABELS = {"p05": "5%", "p25": "25%", "median": "Median", "p75": "75%", "p95": "95%"}
QUANTILE_COLUMNS = tuple(Column(name, label, DENSITY) for name, label in _QUANTILE_LABELS.items())

_WORTH_A_WARNING = 0.01
_DRIFT = 1.5
# Malheur Lake's own SDs make 26% of draws impossible.
_MANY_REDRAWN = 0.35
# Fulton's condition factor, 100,000 × g/mm³, is near 1.3 in carp and between these in nearly any fish.
_CONDITION_LIMITS = (0.3, 4.0)

_CARPMOD = Method(
    "Cohort model (CarpMOD)",
    "Fish are followed by age in yearly steps, with von Bertalanffy growth, maturity by length, Ricker "
    "recruitment, mortality that rises with crowding, and predation by three birds. Natural mortality is "
    "1 − exp(−0.06·(L/L∞)^−1.5 − 0.0001·biomass) by default, a form inferred from the published results, "
    "which the printed equation does not give. Parameters are drawn once for each run and every mix uses "
    "the same draws. There is no immigration, and years differ only if strong year classes are asked for.",
    (
        citations.PEARSON,
        citations.VILIZZI,
    ),
)
_RESTING = Method(
    "Recruitment scaled to the lake",
    "Each draw takes a carrying capacity K, and the β at which its unfished stock rests there. Where it "
    "takes a growth rate r too, α is that at which a thinned stock grows at r (the Euler–Lotka equation).",
)


def ecological_setting() -> Any:
    help = "Draw the biomass above which carp harm water quality, plants, fish and waterfowl."
    return setting(False, "Show ecological thresholds", help)


def threshold_rules(goal: GoalSettings, *, ecological: bool = False) -> list[Rule]:
    others = THRESHOLDS_KG_HA.items() if ecological else ()
    name = "Target" if goal.same_target else "Threshold"
    return [
        *(Rule(value, harm, colour) for colour, (harm, value) in zip(COLOURS[1:], others, strict=False)),
        Rule(goal.threshold, f"{name}, {amount(goal.threshold, DENSITY)}"),
    ]


def quantile_cells(quantiles: Floats) -> dict[str, float]:
    return dict(zip(_QUANTILE_LABELS, quantiles, strict=True))


def report(
    analysis: str,
    given: Inputs,
    summary: str,
    tables: Sequence[Table],
    figures: Sequence[Figure],
    *,
    left_alone: tuple[float, float] | None = None,
    warnings: Sequence[Finding] = (),
    methods: Sequence[Method] = (),
    detail: object = None,
    lead: str = "",
    short_lead: str = "",
    lead_folded: bool = False,
    notes: Sequence[str] = (),
) -> Report:
    """``left_alone`` is the final median, and the chance of ending under the threshold, with no control."""
    return Report(
        analysis=analysis,
        title=f"Cohort simulation: {catalogue.find(analysis).title.lower()}",
        summary=summary,
        settings=given.settings,
        lake=given.own.lake,
        species=given.own.species,
        warnings=[
            *warnings,
            *given.own.warnings,
            *_parameter_warnings(given),
            *(_left_alone_warnings(given, *left_alone) if left_alone else ()),
            *_draw_warnings(given, left_alone[1] if left_alone else None),
        ],
        lead=lead,
        short_lead=short_lead,
        lead_folded=lead_folded,
        steps=given.own.steps,
        notes=[*notes, *_start_notes(given), *given.own.notes],
        tables=[*tables, _parameters(given), *([_draws(given)] if given.random else [])],
        figures=figures,
        methods=[_CARPMOD, *[_RESTING] * (CAPACITY in given.used), *methods],
        detail=detail,
    )


def _start_notes(given: Inputs) -> list[str]:
    forecast, notes = given.own.forecast, []
    if forecast and given.used[START][1] == OWN:
        low, high = amount(forecast.now.p10, DENSITY, bare=True), amount(forecast.now.p90, DENSITY, bare=True)
        notes.append(
            f"Control starts on 1 January {forecast.first_year} from the forecast, "
            f"{amount(forecast.now.median, DENSITY)} (80% range {low}–{high}), with the ages of an "
            "unfished stock."
        )
    if CAPACITY in given.used:
        rate = (
            f", and a thinned one grows at r = {given.used[REBOUND][0]:.2f}" if REBOUND in given.used else ""
        )
        capacity = amount(given.used[CAPACITY][0], DENSITY)
        notes.append(f"Recruitment is scaled so that the unfished stock rests at K = {capacity}{rate}.")
    return notes


def _parameter_warnings(given: Inputs) -> list[Finding]:
    a, b, linf, lm50 = (given.used[name][0] for name in ("a", "b", "linf", "lm50"))
    warnings = []
    grams = 10**-a * linf**b
    if not _CONDITION_LIMITS[0] < 1e5 * grams / linf**3 < _CONDITION_LIMITS[1]:
        warnings.append(
            Finding(
                "unlikely-length-weight",
                f"With these a and b, a fish of {amount(linf, LENGTH)} weighs {amount(grams / 1000, MASS)}.",
                "Check that both come from one regression, in grams and millimetres.",
            )
        )
    if lm50 >= linf:
        warnings.append(
            Finding(
                "few-mature",
                f"Fish stop growing at {amount(linf, LENGTH)}, short of the {amount(lm50, LENGTH)} at which "
                "half mature, so few ever spawn.",
                "Check the lengths of maturity.",
            )
        )
    return warnings


def _left_alone_warnings(given: Inputs, left_alone_kg_ha: float, chance: float) -> list[Finding]:
    if chance > 0.5:
        return [
            Finding(
                "succeeds-left-alone",
                "The stock ends under the threshold even when left alone, so success owes nothing to "
                "control.",
            )
        ]
    levels = [given.used[name][0] for name in (START, CAPACITY) if name in given.used]
    if levels and not min(levels) / _DRIFT < left_alone_kg_ha < max(levels) * _DRIFT:
        cure = (
            "Check the numbers of birds and the mortality, which recruitment cannot keep up with."
            if CAPACITY in given.used
            else (
                "If the real one would stay put, type that as its carrying"
                f" capacity{to_set('capacity')}, and leave β as it was."
            )
        )
        return [
            Finding(
                "stock-drifts",
                f"Left alone, the modelled stock moves from {amount(levels[0], DENSITY, bare=True)} to "
                f"{amount(left_alone_kg_ha, DENSITY)}.",
                cure,
            )
        ]
    if given.own.lake and all(given.used[name][1] == BORROWED for name in ("alpha", "beta")):
        return [
            Finding(
                "borrowed-recruitment",
                "Recruitment is borrowed, and it matters most.",
                "Use this to rank strategies, not to set a quota.",
            )
        ]
    return []


def _draw_warnings(given: Inputs, chance_left_alone: float | None) -> list[Finding]:
    draws = given.draws
    if given.mode == "plausible" and draws.impossible > _MANY_REDRAWN:
        return [
            Finding(
                "many-redrawn",
                f"{draws.impossible:.0%} of the draws were impossible and drawn again, so those used are no "
                "longer centred on the mean values.",
                "Check the SDs.",
            )
        ]
    if given.mode != "published" or draws.impossible < _WORTH_A_WARNING:
        return []
    faults = [f"{share:.0%} {fault}" for _, fault, share in _faults(given) if share >= _WORTH_A_WARNING / 3]
    effect = ""
    if chance_left_alone and draws.no_recruits >= _WORTH_A_WARNING:
        effect = f"; {chance_left_alone:.0%} end under the threshold with no control at all"
    return [
        Finding(
            "impossible-draws",
            f"Of the draws as published, {joined(faults)}{effect}.",
            advice='Choose "Plausible draws" to replace them.',
        )
    ]


def _faults(given: Inputs) -> list[tuple[str, str, float]]:
    return [
        ("no_recruits", "have no recruits (α ≤ 0)", given.draws.no_recruits),
        ("reversed_maturity", "reverse the lengths of maturity", given.draws.reversed_maturity),
        ("beyond_limits", "have another value out of range", given.draws.beyond_limits),
    ]


def _draws(given: Inputs) -> Table:
    rows = [*_faults(given), ("any", "do any of these", given.draws.impossible)]
    kept = given.mode == "published"
    return Table(
        "draws",
        "Impossible draws",
        [
            Column("name", "Name", hidden=True),
            Column("label", "Draws that"),
            Column("share", "Share", style="percent"),
        ],
        [{"name": name, "label": label, "share": share} for name, label, share in rows],
        "They are kept, with each value held to its allowed range." if kept else "They were drawn again.",
    )


def _parameters(given: Inputs) -> Table:
    rows = []
    for name, spec in specs(ModelSettings).items():
        if name in given.used and not name.endswith("_sd"):
            value, source = given.used[name]
            sd, sd_source = given.used.get(f"{name}_sd", (None, None)) if given.random else (None, None)
            label = f"{spec.label}, as a share" if spec.percent else spec.label
            rows.append(
                {"name": name, "label": label, "value": value, "sd": sd, "quantity": spec.quantity}
                | {"source": source, "sd_source": sd_source}
            )
    columns = [
        Column("name", "Name", hidden=True),
        Column("label", "Parameter"),
        Column("value", "Value", digits=4, units_from="quantity"),
        Column("source", "Source"),
        Column("sd", "SD", units_from="quantity"),
        Column("sd_source", "Source of SD"),
        Column("quantity", "Unit", hidden=True),
    ]
    return Table(
        "parameters",
        "Values used",
        columns,
        sorted(rows, key=lambda row: (OWN, TYPED, FROM_R, FROM_K, BORROWED).index(row["source"])),
        "Borrowed values are those that Pearson et al. (2019) used for Malheur Lake, Oregon. Values from the "
        "forecast, and those set by K or r, are medians.",
    )
