"""In which of the project's lakes would a survey help most?"""

from concurrent.futures import Future
from typing import Any

from carpdesk.analyses.surveying import _prospects
from carpdesk.analyses.surveying._prospects import GAIN_COLUMNS, SAMPLE_COLUMNS
from carpdesk.analyses.surveying._prospects import PrecisionSettings as Settings
from carpdesk.errors import MissingData, UserError
from carpdesk.findings import Finding, Step
from carpdesk.lakes.observations.history import observations
from carpdesk.lakes.records.batch import Batch, Group, filled
from carpdesk.lakes.records.typing_steps import TYPE_A_CATCH_RATE
from carpdesk.lakes.sharing.crew import each
from carpdesk.models.survey_design import design, information_for
from carpdesk.progress import Progress, nth_part, part, silent
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.phrases import counted, joined
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MASS, amount, number
from carpdesk.reports.figures import Axis, Bars, Figure
from carpdesk.reports.report import Column, Report, Table

__all__ = ["Settings", "run"]

_MOST_NAMED, _MOST_DRAWN = 3, 12
_NEGLIGIBLE_KG_HA = 1.0
_COLUMNS = (
    Column("rank", "Rank", style="count"),
    Column("lake", "Lake"),
    Column("species", "Species", hidden=True),
    Column("gain_kg", "Gain in accuracy", MASS, digits=2, help="Of the weight over the target."),
    Column("gain_kg_per_hour", "For each boat hour", MASS, digits=2),
    *SAMPLE_COLUMNS[:2],
    SAMPLE_COLUMNS[3],
    Column("last_survey", "Last survey", style="year"),
    Column("median_kg_ha", "Forecast", DENSITY),
    Column("now_p10_kg_ha", "From", DENSITY, help="The 80% range today."),
    Column("now_p90_kg_ha", "To", DENSITY),
    Column("p10_kg_ha", "Surveyed, from", DENSITY, help=GAIN_COLUMNS[0].help),
    Column("p90_kg_ha", "To", DENSITY),
    Column("now_floor_share", "Floors ÷ goal", style="percent", digits=2),
    Column("floor_share", "Surveyed", style="percent", digits=2, help=GAIN_COLUMNS[2].help),
)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    names = data.species_names()
    data = data.select(None, data.species or (COMMON_CARP if COMMON_CARP in names or not names else names[0]))
    stocks, known = data.stocks(), {}
    for i, stock in enumerate(stocks):
        view = data.select(*stock)
        if observations(view, nth_part(part(progress, 0, 0.3), i, len(stocks))).used_biomass:
            known[Group(*stock, 0)] = view
    if not known:
        raise MissingData(
            f"No lake has an estimate{data.in_words}, so each needs a survey as much as the next. A catch "
            "rate from each is the quickest way to rank them.",
            "biomass",
            steps=[TYPE_A_CATCH_RATE],
        )
    batch = Batch(data)

    def tried(group: Group, step: Progress) -> Future[dict[str, Any]]:
        outcome = Future[dict[str, Any]]()
        try:
            outcome.set_result(_row(group, known[group], settings, step))
        except UserError as error:
            outcome.set_exception(error)
        return outcome

    outcomes = dict(zip(known, each(list(known), tried, part(progress, 0.3, 1)), strict=True))
    found = batch.each(outcomes, lambda group, outcome, step: outcome.result(), silent)
    rows: list[dict[str, Any]] = [
        row | {"rank": rank}
        for rank, row in enumerate(sorted(found.values(), key=lambda row: -row["gain_kg"]), 1)
    ]
    unknown = [lake for lake, species in stocks if Group(lake, species, 0) not in known]
    named = [*unknown[:_MOST_NAMED], *[f"{len(unknown) - _MOST_NAMED} more"] * (len(unknown) > _MOST_NAMED)]
    unranked = Finding(
        "unranked-lakes",
        f"Not ranked, for want of any estimate: {joined(named)}.",
        "A first survey or a catch rate would place them.",
    )
    note = (
        "Today's figure for the weight over the target may be well off. The gain is how much closer a survey "
        "would bring it, on average."
    )
    drawn = rows[:_MOST_DRAWN]
    bars = Bars(range(len(drawn)), [row["gain_kg"] for row in drawn])
    axes = Axis("", categories=[row["lake"] for row in drawn]), Axis("Gain in accuracy", MASS, zero=True)
    return batch.report(
        analysis="survey-ranking",
        title="Where a survey would help most",
        summary=_summary(rows, settings),
        settings=settings,
        warnings=[unranked] if unknown else [],
        steps=[
            Step(
                "Plan the first lake's survey",
                analysis="survey-plan",
                lake=rows[0]["lake"],
                species=rows[0]["species"],
            )
        ],
        tables=[Table("ranking", "Lakes, by the worth of a survey", filled(_COLUMNS, rows), rows, note)],
        figures=[Figure("ranking", f"The worth of a ±{settings.precision:.0%} survey", *axes, [bars])],
        methods=[_prospects.METHOD],
    )


def _row(group: Group, data: Snapshot, settings: Settings, progress: Progress) -> dict[str, Any]:
    area_ha, own = data.require_area_ha(group.lake), _prospects.own_figures(data)
    gains = _prospects.gains(data, [information_for(settings.precision) ** -0.5], progress)
    forecast, gain_kg_ha = gains.forecast, max(gains.ranges[0].doubt - gains.ranges[1].doubt, 0.0)
    row: dict[str, Any] = group.cells | gains.cells(1)
    row |= {f"now_{name}": value for name, value in gains.cells(0).items()}
    row |= {"median_kg_ha": forecast.now.median, "gain_kg_ha": gain_kg_ha, "gain_kg": gain_kg_ha * area_ha}
    if not (row.get("floor_share") or 0) > (row.get("now_floor_share") or 1):
        # With little or nothing to remove, the share says nothing.
        row |= {"floor_share": None, "now_floor_share": None}
    row["last_survey"] = None if forecast.rough else forecast.last_survey.year
    if own.mean_weight_kg:
        plan = design(max(forecast.now.median * area_ha / own.mean_weight_kg, 2.0), settings.precision)
        row |= {"marked": plan.marked, "examined": plan.examined}
        if own.fish_per_hour:
            hours = (plan.marked + plan.examined) / own.fish_per_hour
            row |= {"boat_hours": hours, "gain_kg_per_hour": row["gain_kg"] / hours}
    return row


def _summary(rows: list[dict[str, Any]], settings: Settings) -> str:
    best = rows[0]
    if max(row["gain_kg_ha"] for row in rows) < _NEGLIGIBLE_KG_HA:
        return (
            f"A survey would change little: {counted(len(rows), 'lake')} ranked, and none is near its target."
        )
    hours = f", for about {number(best['boat_hours'], 2)} boat hours" if "boat_hours" in best else ""
    text = (
        f"A ±{settings.precision:.0%} survey would help most in {best['lake']}: the weight to remove "
        f"would be known about {amount(best['gain_kg'], MASS, 2)} more closely{hours}."
    )
    cheapest = max(rows, key=lambda row: row.get("gain_kg_per_hour", 0))
    return text + f" {cheapest['lake']} gives most for each hour." * (
        cheapest is not best and "boat_hours" in best
    )
