"""Every lake at a glance: its biomass against its target, ranked by what needs doing."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from carpdesk.analyses.records._common import NO_RECORDS
from carpdesk.analyses.records._next_step import Todo, look_ahead, next_step
from carpdesk.analyses.records.lake_state import LakeState, lake_state
from carpdesk.errors import MissingData
from carpdesk.findings import About, Finding, Step
from carpdesk.lakes.observations.history import Observation
from carpdesk.lakes.sharing.crew import each
from carpdesk.lakes.target import USUAL_TARGET_KG_HA, target_rule
from carpdesk.models.intervals import WIDTH_OF_95_INTERVAL_IN_SD
from carpdesk.progress import Progress
from carpdesk.project.phrases import counted
from carpdesk.project.places import to_page
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import AREA, DENSITY, MASS, WHOLE, amount
from carpdesk.reports.chances import chance_in_words
from carpdesk.reports.figures import BIOMASS_AXIS, Axis, Bars, Figure, Layer, Points
from carpdesk.reports.report import Column, Report, Table
from carpdesk.reports.settings import BaseSettings

_MOST_BARS = 20
_NOTES = (
    "The biomass now is the forecast's, the same on every page: all the surveys, carried through the hauls "
    "and growth to 1 January of the first year. The last survey is shown as it was measured.",
    f"The target is the one set for the lake and species on the Quota tab, or else "
    f"{amount(USUAL_TARGET_KG_HA, DENSITY)}.",
    "Lakes are ranked by what needs doing, and then by their chance of being above target.",
)
_Row = dict[str, Any]


@dataclass(frozen=True)
class Settings(BaseSettings):
    """There are none."""


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    """All lakes are listed, whichever is in view."""
    data = data.select(None, data.species)
    lakes = data.separate_lakes()
    if not lakes:
        unplaced = [table for table in ("harvest", "biomass", "marks", "fish") if data.row_count(table)]
        if unplaced:
            raise MissingData("No record names its lake yet. Type the lake into each row.", unplaced[0])
        raise MissingData(NO_RECORDS, "lakes")
    harvest = data.rows("harvest")
    hauls = dict(iter(harvest.groupby(["lake", "species"])))
    stocks = [
        (lake, species)
        for lake in lakes
        for species in ([data.species] if data.species else data.select(lake, None).species_names() or [""])
    ]

    def row_of(stock: tuple[str, str], step: Progress) -> _Row:
        step(0, stock[0])
        state = lake_state(view := data.select(*stock), step)
        return _row(state, next_step(view, state, in_full=False), hauls.get(stock))

    rows = each(stocks, row_of, progress)
    rows.sort(key=lambda row: (row["rank"], -row.get("chance_above", 0), -row.get("harvest_kg", 0)))
    known = [row for row in rows if "now_kg_ha" in row or "biomass_kg_ha" in row]
    past = next(
        filter(
            None, (look_ahead(data.select(r["lake"], r["species"]), r["year"]) for r in known if "year" in r)
        ),
        None,
    )
    return Report(
        analysis="overview",
        title="Overview of lakes",
        summary=_summary(rows, known, data.species),
        settings=settings,
        species=data.species,
        warnings=_warnings(data.table("harvest"), data.species),
        notes=_NOTES,
        lead="" if past is None else "These figures are for a January that is past.",
        lead_folded=True,
        steps=past.steps
        if past
        else ()
        if known
        else (Step("Import surveys or estimates…", action="import"),),
        tables=[_table(rows, data.species)],
        figures=[_figure(known, data.species)] if known else [],
    )


def _row(state: LakeState, todo: Todo, hauls: pd.DataFrame | None) -> _Row:
    row: _Row = {
        "lake": state.lake,
        "species": state.species,
        "area_ha": state.area_ha,
        "target_kg_ha": state.target_kg_ha,
        "rank": todo.rank,
        "next_step": todo.label,
        "verdict": state.verdict and state.verdict.status,
    }
    if state.surveys:
        row |= _last_survey(state.surveys[-1], state.target_kg_ha)
    if (now := state.now) is not None:
        row |= {"year": now.year, "now_kg_ha": now.median, "now_p10_kg_ha": now.p10, "now_p90_kg_ha": now.p90}
        row |= {"chance_above": now.chance_above, "chance": chance_in_words(now.chance_above)}
    if state.surveys or now:
        missing = [state.area_lack]
    elif not state.has_tagging:
        missing = [state.area_lack, "biomass estimate"]
    elif state.area_lack:
        missing = [f"{state.area_lack}, to use its tagging"]
    else:
        missing = ["biomass estimate (see Estimation)"]
    if hauls is not None:
        taken = hauls[hauls["weight_kg"] > 0]
        undated = int((taken["date"] == "").sum())
        total_kg = taken["weight_kg"].sum()
        row |= {"harvest_kg": total_kg, "harvest_kg_ha": total_kg / state.area_ha}
        row["last_harvest"] = max(taken["date"], default="") or None
        missing.append(f"the date of {counted(undated, 'haul')}" if undated else "")
    return row | {"missing": ", ".join(filter(None, missing))}


def _last_survey(latest: Observation, target_kg_ha: float) -> _Row:
    half_width = latest.sd * WIDTH_OF_95_INTERVAL_IN_SD / 2
    lower = latest.value - half_width if pd.isna(latest.lower) else latest.lower
    upper = latest.value + half_width if pd.isna(latest.upper) and pd.isna(latest.lower) else latest.upper
    above = latest.value > target_kg_ha
    unsure = lower <= target_kg_ha if above else upper > target_kg_ha
    return {
        "biomass_kg_ha": latest.value,
        "lower_kg_ha": max(lower, 0.0),
        "upper_kg_ha": upper,
        "date": latest.date,
        "source": latest.source,
        "above_target": above,
        "standing": ("above" if above else "at or below") + (" (uncertain)" if unsure else ""),
    }


def _summary(rows: list[_Row], estimated: list[_Row], species: str | None) -> str:
    lakes, known = ({row["lake"] for row in some} for some in (rows, estimated))
    of_species = f" of {species}" if species else ""
    forecast = [row for row in rows if "now_kg_ha" in row]
    if len(forecast) == 1:
        (row,) = forecast
        found = (
            f"{row['lake']} holds about {amount(row['now_kg_ha'], DENSITY)} of {row['species']} on 1 January "
            f"{row['year']}, against a target of {amount(row['target_kg_ha'], DENSITY)}."
        )
    elif forecast:
        above = len({row["lake"] for row in forecast if row["now_kg_ha"] > row["target_kg_ha"]})
        found = (
            f"Of {counted(len({row['lake'] for row in forecast}), 'lake')} with a forecast{of_species}, "
            f"{above or 'none'} {'are' if above > 1 else 'is'} likely to be above target."
        )
    else:
        total_kg = sum(row.get("harvest_kg", 0.0) for row in rows)
        harvest = f", and a harvest of {amount(total_kg, MASS, WHOLE)}{of_species}" if total_kg else ""
        found = f"The project has {counted(len(lakes), 'lake')}{harvest}."
    lacking = {
        "an area": len({row["lake"] for row in rows if pd.isna(row["area_ha"])}),
        "a biomass estimate": len(
            lakes - known - {row["lake"] for row in rows if "its tagging" in row["missing"]}
        ),
    }
    lacks = [f"{what} for {counted(number, 'lake')}" for what, number in lacking.items() if number]
    return f"{found} Still needed for a quota: {' and '.join(lacks)}." if lacks else found


def _warnings(harvest: pd.DataFrame, species: str | None) -> list[Finding]:
    harvest = harvest[harvest["species"].isin([species, ""])] if species else harvest
    weights_kg = harvest.loc[(harvest["lake"] == "") | (harvest["species"] == ""), "weight_kg"]
    if not weights_kg.sum():
        return []
    return [
        Finding(
            "unplaced-harvest",
            f"Harvest with no lake or species is not counted here: {amount(weights_kg.sum(), MASS)} in "
            f"{counted(len(weights_kg), 'row')}.",
            advice="See Suspect records.",
            about=About("harvest", tuple(map(int, weights_kg.index))),
            steps=[to_page("suspects", "Suspect records")],
        )
    ]


def _table(rows: list[_Row], species: str | None) -> Table:
    years = {row["year"] for row in rows if "year" in row}
    targets = {row["target_kg_ha"] for row in rows}
    columns = (
        Column("lake", "Lake"),
        Column("species", "Species", hidden=species is not None),
        Column("next_step", "Next step"),
        Column("rank", "Rank", style="count", hidden=True),
        Column("verdict", "Verdict", hidden=True),
        Column(
            "now_kg_ha",
            f"Jan {min(years)}" if len(years) == 1 else "Holds",
            DENSITY,
            help="The forecast's best guess, as on every other page.",
        ),
        Column("year", "On 1 Jan", style="year", hidden=len(years) == 1),
        Column("now_p10_kg_ha", "Low, 10%", DENSITY, hidden=True),
        Column("now_p90_kg_ha", "High, 90%", DENSITY, hidden=True),
        Column("target_kg_ha", "Target", DENSITY, hidden=len(targets) == 1),
        Column("chance_above", "Chance above target", style="percent", hidden=True),
        Column("chance", "Chance above target"),
        Column("biomass_kg_ha", "Last survey", DENSITY, help="As measured, before later hauls and growth."),
        Column("lower_kg_ha", "Lower limit", DENSITY, hidden=True),
        Column("upper_kg_ha", "Upper limit", DENSITY, hidden=True),
        Column("date", "Surveyed"),
        Column("source", "Source", hidden=True),
        Column("above_target", "Survey above target", hidden=True),
        Column("standing", "Survey against target", hidden=True),
        Column("area_ha", "Area", AREA),
        Column("harvest_kg", "All harvest", MASS, help="Of all years, with undated rows."),
        Column("harvest_kg_ha", "All harvest", DENSITY, hidden=True),
        Column("last_harvest", "Last harvest"),
        Column("missing", "Still needs", hidden=True),
    )
    note = f"The target is {amount(min(targets), DENSITY)}." if len(targets) == 1 and years else ""
    return Table("lakes", "Lakes", columns, rows, note)


def _figure(estimated: list[_Row], species: str | None) -> Figure:
    highest = sorted(estimated, key=lambda row: -(row.get("now_kg_ha") or row.get("biomass_kg_ha") or 0))[
        :_MOST_BARS
    ]
    values = ["now_kg_ha", "now_p10_kg_ha", "now_p90_kg_ha", "biomass_kg_ha", "target_kg_ha"]
    shown = pd.DataFrame(highest, columns=["lake", "species", *values])
    names = shown["lake"] if species else shown["lake"] + "\n" + shown["species"]
    forecast, surveyed = shown.dropna(subset="now_kg_ha"), shown.dropna(subset="biomass_kg_ha")
    width, over = min(0.6, 0.12 * len(shown)), forecast["now_kg_ha"] > forecast["target_kg_ha"]
    layers: list[Layer] = [
        Bars(bars.index, bars["now_kg_ha"], label, "main" if above else "muted", width=width)
        for above, label in ((True, "Above target"), (False, "At or below target"))
        if len(bars := forecast[over == above])
    ]
    if len(forecast):
        median, low, high = (forecast[name] for name in values[:3])
        layers.append(Points(forecast.index, median, "80% range", "observed", low, high, size=5))
    if len(surveyed):
        at = surveyed.index + width * 0.35
        layers.append(Points(at, surveyed["biomass_kg_ha"], "Last survey", "observed", hollow=True))
    targets = shown["target_kg_ha"]
    if targets.nunique() == 1:
        layers.append(target_rule(targets[0]))
    else:
        layers.append(Points(shown.index, targets, "Target", "target", symbol="diamond", size=11))
    title = "Biomass against target" + (f": the highest {_MOST_BARS}" * (len(estimated) > _MOST_BARS))
    return Figure("biomass", title, Axis("", categories=list(names)), BIOMASS_AXIS, layers)
