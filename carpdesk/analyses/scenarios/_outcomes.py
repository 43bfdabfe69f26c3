"""The tables and plots of a strategy's runs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from carpdesk.analyses.scenarios._lake import Lake
from carpdesk.analyses.scenarios._options import LakeSettings, StrategySettings
from carpdesk.analyses.scenarios._wording import density, in_brief
from carpdesk.models.dynamics import Floats
from carpdesk.models.scenarios import Runs, meets
from carpdesk.project.units import DENSITY, MASS
from carpdesk.reports.figures import YEAR_AXIS, Axis, Band, Bars, Colour, Figure, Layer, Line, Points, Rule
from carpdesk.reports.report import Column, Table

MEAN = Column("mean_kg_ha", "Mean biomass", DENSITY, help="Averaged over the whole horizon.")
SUCCESS = Column("success", "Meets target", help="Whether the mean biomass is at most the target.")
SUCCESS_SHARE = Column("success_share", "Runs that meet target", style="percent")
_WIDEST_LINEAR_RANGE = 15
_WIDEST_LOG_RANGE = 1e4


def outcome_columns(*, random: bool) -> tuple[Column, ...]:
    return (
        MEAN,
        SUCCESS,
        *([SUCCESS_SHARE] if random else []),
        Column("years_above_target", "Years above target", help="Years whose own mean is above the target."),
        Column("big_removals", "Big removals"),
        Column("removed_kg_ha", "Removed", DENSITY, help="All harvest, without what events kill."),
        Column("removed_kg", "Removed in all", MASS, style="count"),
        Column("peak_kg_ha", "Peak biomass", DENSITY),
        Column("final_kg_ha", "Final biomass", DENSITY),
    )


def outcome(lake: Lake[LakeSettings], runs: Runs, varied: Runs | None = None) -> dict[str, Any]:
    """A row for ``outcome_columns``: means over ``runs``, but the share that succeed is of any ``varied``."""

    def per_run(flags: Any) -> float:
        counts = flags.sum(axis=0)
        return int(counts[0]) if len(counts) == 1 else float(counts.mean())

    target = lake.settings.target
    removed = float((runs.spring + runs.fall).sum(axis=0).mean())
    return {
        "mean_kg_ha": float(runs.mean.mean()),
        "success": bool(meets(runs.mean.mean(), target)),
        "success_share": float(meets((varied or runs).mean, target).mean()),
        "years_above_target": per_run(~meets(runs.yearly_mean, target)),
        "big_removals": per_run(runs.big),
        "removed_kg_ha": removed,
        "removed_kg": lake.whole_kg(removed),
        "peak_kg_ha": float(runs.path.max(axis=0).mean()),
        "final_kg_ha": float(runs.path[-1].mean()),
    }


def outcome_note(runs: Runs, varied: Runs | None) -> str:
    if varied is None:
        return ""
    if varied is runs:
        return f"Means of {len(runs.mean):,} runs with underharvest."
    return f"For the median lake. The runs are {len(varied.mean):,} futures with good and bad years."


def outcome_table(lake: Lake[LakeSettings], runs: Runs, varied: Runs | None = None) -> Table:
    columns = outcome_columns(random=varied is not None and len(varied.mean) > 1)
    return Table("outcome", "Outcome", columns, [outcome(lake, runs, varied)], outcome_note(runs, varied))


def targets_table(lake: Lake[LakeSettings], chosen: StrategySettings, planned: Runs, note: str = "") -> Table:
    """What to take each spring and fall, if every harvest before it was landed in full."""
    no_fall = chosen.rule != "commercial"
    columns = (
        Column("year", "Plan year", style="year"),
        Column("calendar_year", "Year", style="year"),
        Column("spring_kg_ha", "Spring", DENSITY),
        Column("fall_kg_ha", "Fall", DENSITY, hidden=no_fall),
        Column("spring_kg", "Spring, whole lake", MASS, style="count"),
        Column("fall_kg", "Fall, whole lake", MASS, style="count", hidden=no_fall),
        Column("mean_kg_ha", "Mean biomass", DENSITY, help="Averaged over that year."),
        Column("big_removal", "Big removal", hidden=not no_fall),
        Column("killed_kg_ha", "Killed by events", DENSITY, hidden=not chosen.events),
    )
    yearly = planned.spring, planned.fall, planned.yearly_mean, planned.big, planned.killed
    rows = (
        {
            "year": number,
            "calendar_year": year,
            "spring_kg_ha": spring,
            "fall_kg_ha": fall,
            "spring_kg": lake.whole_kg(spring),
            "fall_kg": lake.whole_kg(fall),
            "mean_kg_ha": mean,
            "big_removal": big,
            "killed_kg_ha": killed,
        }
        for number, (year, spring, fall, mean, big, killed) in enumerate(
            zip(lake.calendar_years, *(values[:, 0].tolist() for values in yearly), strict=True), 1
        )
    )
    return Table("targets", "Harvest targets", columns, rows, note)


def density_axis(lake: Lake[LakeSettings], label: str, values: Floats, times_usual: float = 1) -> Axis:
    """Logarithmic where a runaway stock would flatten all else, and then cut off at both ends."""
    low, high, usual = values.min(), values.max(), max(lake.stock.b0, lake.settings.target) * times_usual
    if high <= _WIDEST_LINEAR_RANGE * usual:
        return Axis(label, DENSITY, zero=True)
    floor, ceiling = min(lake.stock.b0 or usual, lake.settings.target) / 100, usual * _WIDEST_LOG_RANGE
    limits = floor if low < floor else None, ceiling if high > ceiling else None
    return Axis(f"{label}, log", DENSITY, log=True, limits=limits)


def biomass_figure(
    lake: Lake[LakeSettings], name: str, title: str, label: str, layers: Sequence[Layer]
) -> Figure:
    """Biomass through the years, against the target."""
    drawn = [layer.y for layer in layers if isinstance(layer, Line)]
    drawn += [edge for layer in layers if isinstance(layer, Band) for edge in (layer.lower, layer.upper)]
    values = np.concatenate([np.ravel(each) for each in drawn])
    axis = density_axis(lake, label, values)
    return Figure(name, title, YEAR_AXIS, axis, [*layers, Rule(lake.settings.target, "Target")])


def envelope(x: Floats, runs: Floats, label: str, colour: Colour = "main") -> Band:
    """The middle 95% of the runs, which are the last axis."""
    lower, upper = np.quantile(runs, (0.025, 0.975), axis=-1)
    return Band(x, lower, upper, label, colour)


def mid_years(lake: Lake[LakeSettings]) -> Floats:
    return np.asarray(np.array(lake.calendar_years) + 0.5)


def trajectory(
    lake: Lake[LakeSettings], chosen: StrategySettings, planned: Runs, varied: Runs | None = None
) -> Figure:
    """The path as planned, over the spread of any ``varied`` runs."""
    times, path, mean = lake.stock.start + planned.times, planned.path[:, 0], float(planned.mean[0])
    layers: list[Layer] = [Line(times, path, "Biomass" if varied is None else "As planned", width=1.5)]
    if varied is None:
        verdict = "meets" if meets(mean, lake.settings.target) else "misses"
        title = f"{in_brief(chosen)}: {verdict} the target"
        layers.append(Line(times[[0, -1]], [mean, mean], f"Mean: {density(mean)}", "observed", width=1))
    else:
        title = in_brief(chosen)
        layers[:0] = [
            # A script reads the planned path from the first layer, with or without runs.
            replace(envelope(times, varied.path, "95% of runs", "harvest"), y=path),
            Line(times, np.median(varied.path, axis=-1), "Median run", "harvest", width=1.5),
        ]
    if chosen.events:
        when = np.array([time for time, _ in lake.strategy(chosen).events])
        before = np.searchsorted(planned.times, when - 1e-8)
        names = [event.name for event in chosen.events]
        layers.append(Points(times[before], path[before], "Event", symbol="triangle", names=names))
    return biomass_figure(lake, "trajectory", title, "Biomass", layers)


def harvest_figure(lake: Lake[LakeSettings], planned: Runs) -> Figure:
    years, spring, fall, big = (
        lake.calendar_years,
        planned.spring[:, 0],
        planned.fall[:, 0],
        planned.big[:, 0],
    )
    bars = (
        Bars(years, np.where(big, 0, spring), "Spring", "main"),
        Bars(years, fall, "Fall", "harvest", base=spring),
        Bars(years, np.where(big, spring, 0), "Big removal", 3),
    )
    axis = density_axis(lake, "Harvest", spring + fall)
    layers = [layer for layer in bars if np.any(layer.height)] or [bars[0]]
    return Figure("harvest", "Harvest targets by year", YEAR_AXIS, axis, layers)
