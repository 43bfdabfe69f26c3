"""What is known of a stock before its survey, and what the survey would add."""

from dataclasses import dataclass, replace

from carpdesk.errors import UserError
from carpdesk.lakes.forecast import LakeForecast, lake_forecast
from carpdesk.lakes.forecast.options import NoGrowthRate
from carpdesk.lakes.observations.screening_rates import catch_rates
from carpdesk.lakes.plans.survey_worth import Worth, survey_worth
from carpdesk.lakes.records.mean_weights import mean_weight_near
from carpdesk.lakes.target import target_kg_ha
from carpdesk.models.survey_design import Narrowing, narrowing
from carpdesk.progress import Progress, part
from carpdesk.project.dates import LAST_YEAR
from carpdesk.project.hints import hint, without_hints
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY
from carpdesk.reports.report import Column, Method
from carpdesk.reports.settings import BaseSettings, setting

FINEST_PRECISION = 0.02
_ANY_YEAR = 400
METHOD = Method(
    "Planning a survey",
    "Sample sizes are those of Robson and Regier: 95% of studies of that size come within the stated share "
    "of the true number. Boat hours are the fish to handle over the lake's own electrofishing catch rate. "
    "The gain is found by sorting the forecast's futures by what a survey just before the contract would "
    "report, its error beyond sampling included.",
    (
        "Robson, D. S., and H. A. Regier. 1964. Sample size in Petersen mark-recapture experiments. "
        "Transactions of the American Fisheries Society 93:215–226.",
    ),
)
SAMPLE_COLUMNS = (
    Column("marked", "Mark", style="count"),
    Column("examined", "Examine", style="count"),
    Column("recaptures", "Marks found", style="count", help="How many to expect."),
    Column("boat_hours", "Boat hours", digits=2, help="Of electrofishing, for both samples."),
)
GAIN_COLUMNS = (
    Column(
        "p10_kg_ha", "Forecast from", DENSITY, help="The 80% range, if the survey finds what is expected."
    ),
    Column("p90_kg_ha", "To", DENSITY),
    Column(
        "floor_share", "Floors ÷ goal", style="percent", digits=2, help="On average over what it may find."
    ),
)


@dataclass(frozen=True)
class PrecisionSettings(BaseSettings):
    precision: float = setting(
        0.25,
        "Precision, ±",
        "19 studies in 20 will come this close to the true number. 25% is usual for management.",
        minimum=FINEST_PRECISION,
        maximum=0.5,
        percent=True,
    )


@dataclass(frozen=True)
class Own:
    """A stock's latest mean weight and catch rate, each None if it has none, and where they came from."""

    mean_weight_kg: float | None = None
    fish_per_hour: float | None = None
    weight_note: str = ""
    rate_note: str = ""


def own_figures(data: Snapshot) -> Own:
    weight = mean_weight_near(data, LAST_YEAR, _ANY_YEAR)
    rates = [rate for rate in catch_rates(data, months=()).values() if rate.fish_per_hour]
    return Own(
        weight.weight.kg if weight else None,
        rates[-1].fish_per_hour if rates else None,
        f"that of {weight.year}" if weight else "",
        f"from {rates[-1].source} of {rates[-1].date[:4]}" if rates else "",
    )


@dataclass(frozen=True, eq=False)
class Gains:
    """Each list starts with no survey. ``worth`` is empty if no quota can be set; ``why`` says why."""

    forecast: LakeForecast
    ranges: list[Narrowing]
    worth: list[Worth]
    why: UserError | None

    def cells(self, at: int) -> dict[str, float | None]:
        row: dict[str, float | None] = {"p10_kg_ha": self.ranges[at].low, "p90_kg_ha": self.ranges[at].high}
        if self.worth:
            worth = self.worth[at]
            row |= {"goal_kg_ha": worth.goal_kg_ha, "no_removal": worth.no_removal if at else None}
            row["floor_share"] = worth.floor_share if worth.goal_kg_ha else None
        return row


def forecast_of(data: Snapshot, progress: Progress) -> LakeForecast:
    """An error's buttons change the forecast's settings, so they must open its page."""
    try:
        return lake_forecast(data, progress)
    except UserError as error:
        if isinstance(error, NoGrowthRate):
            error.args = (
                f"{without_hints(str(error))} That is a setting of the"
                f" forecast{hint('carpdesk run forecast --save')}.",
            )
        error.settings = ()
        error.steps = tuple(
            replace(step, analysis="forecast", lake=data.lake or "", species=data.species or "")
            if step.settings and not step.analysis
            else step
            for step in error.steps
        )
        raise


def gains(data: Snapshot, cvs: list[float], progress: Progress) -> Gains:
    forecast, target = forecast_of(data, part(progress, 0, 0.5)), target_kg_ha(data)
    draws, seed = forecast.draws, forecast.settings.seed
    ranges = [narrowing(draws.biomass, draws.tau, target, cv, seed) for cv in (None, *cvs)]
    try:
        return Gains(forecast, ranges, survey_worth(data, cvs, part(progress, 0.5, 1)), None)
    except UserError as error:
        return Gains(forecast, ranges, [], error)
