"""A lake's report for a board: a brief, and behind it the analyses of every tab as they were last set."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from carpdesk.analyses import catalogue
from carpdesk.analyses.board._position import Position, contract_in_force
from carpdesk.analyses.board.brief import Brief, lake_brief
from carpdesk.analyses.fitting.hindcast import record_of
from carpdesk.analyses.quotas.next_steps import start_next_year
from carpdesk.analyses.setting_values import saved_values
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.errors import MissingData, UserError
from carpdesk.findings import Finding, Step, Verdict, Weight
from carpdesk.lakes.forecast import LakeForecast
from carpdesk.lakes.forecast.options import resilience_setting
from carpdesk.lakes.plans.either import FormChoice, analysis_of
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.quota import starts_in_the_past
from carpdesk.lakes.records.first_year import first_year
from carpdesk.lakes.stock import StockSettings
from carpdesk.lakes.target import target_kg_ha
from carpdesk.progress import Progress, nth_part
from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR, in_words
from carpdesk.project.hints import without_hints
from carpdesk.project.phrases import flagless
from carpdesk.project.schema import TABLES
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import AREA, DENSITY, amount
from carpdesk.reports.report import Column, Report, Table
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.settings import LARGEST_SEED, setting, specs

_PARTS = {
    "forecast": ("Forecast and its track record", ("forecast", "hindcast")),
    "quota": ("Quota", ("quota",)),
    "contract": ("Contract progress", ("settlement",)),
    "harvest": ("Harvest history", ("harvest",)),
    "estimates": ("Abundance and biomass", ("abundance",)),
    "surveys": (
        "Other survey results",
        ("cpue", "exploitation", "psd", "relative-weight", "growth", "mortality"),
    ),
    "fit": ("Model fit and checklist", ("fit",)),
    "scenarios": ("Scenarios", ("grid", "compare-strategies")),
    "cohort": ("Cohort simulation", ("cohort",)),
}
# A lake with no such data is not missing anything, so these go unmentioned when they cannot run.
_OPTIONAL = {*_PARTS["surveys"][1], "compare-strategies", "settlement", "hindcast"}
_COMPARISON = "This is for comparison: the plan does not rest on it."
_FOR_THE_BRIEF = ("quota", "forecast", "hindcast", "settlement")
_OF_THE_STOCK = ("first_year", "history", "resilience", "harvest_order")


@dataclass(frozen=True, kw_only=True)
class BriefSettings(FormChoice):
    first_year: int | None = setting(
        None,
        "First year",
        "Every part of the report starts on 1 January of this year.",
        minimum=FIRST_YEAR,
        maximum=LAST_YEAR,
        empty="the quota's",
    )
    plan: str = setting(
        "contract",
        "The plan",
        "A saved contract is the plan for as long as it runs. Or show the quota, as it is now set.",
        choices={"contract": "A saved contract first", "quota": "The quota"},
    )
    resilience: str | None = resilience_setting(empty="as already chosen")
    appendix: bool = setting(
        True, "With the appendix", "Without it, the PDF and the Word file are the brief alone."
    )


@dataclass(frozen=True)
class Settings(BriefSettings):
    parts: tuple[str, ...] = setting(
        tuple(name for name in _PARTS if name != "cohort"),
        "In the appendix",
        "Each part uses the settings on its own tab.",
        choices={name: label for name, (label, _) in _PARTS.items()},
    )
    seed: int | None = setting(
        None,
        "Seed",
        "One seed for every part but the forecast, which keeps its own.",
        minimum=0,
        maximum=LARGEST_SEED,
        empty="each part's own",
        group="Random draws",
    )

    def check(self) -> None:
        if not self.parts:
            raise UserError("Include at least one part (parts).")


@dataclass(frozen=True)
class Assessment:
    parts: list[Report]
    _: KW_ONLY
    brief: Brief | None = None
    lakes: Sequence[tuple[Verdict | None, Brief]] = ()
    """In a report on all lakes, each one's own."""


def signed(brief: Brief, data: Snapshot) -> Brief:
    """With who it is from, its date, and what an example says of its data."""
    byline = (data.setting("agency"), "Report for the board", in_words(datetime.date.today().isoformat()))
    return replace(brief, byline=" · ".join(filter(None, byline)), about_data=data.setting("about") or "")


def steps_of(analysis: str, steps: Iterable[Step]) -> list[Step]:
    """Another analysis's buttons. A setting that the report lacks is changed on that analysis's page."""
    return [
        replace(step, analysis=step.analysis or analysis) if step.settings.keys() - {"resilience"} else step
        for step in steps
    ]


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    lake, species = data.one_stock()
    data = data.select(lake, species)
    wanted = [name for key, (_, names) in _PARTS.items() if key in settings.parts for name in names]
    year = _year_of_coming_contract(data, settings) or settings.first_year
    reports, errors = _run_parts(
        data, replace(settings, first_year=year), list(dict.fromkeys([*_FOR_THE_BRIEF, *wanted])), progress
    )
    position = _position(data, settings, reports)
    if position.contract is not None:
        # A second set of weights, for a contract that nobody is drawing up, would only confuse.
        wanted = [name for name in wanted if name != "quota"]
    parts = [_labelled(reports[name], position) for name in wanted if name in reports]
    lacking = errors.get("quota")
    brief = lake_brief(
        position,
        progress=reports["settlement"].summary if "settlement" in reports else "",
        record=record_of(reports["hindcast"]) if "hindcast" in reports else "",
        lacks=without_hints(lacking.as_finding("").on_paper) if lacking else "",
    )
    left_out = [
        _left_out(name, error).but(weight=Weight.NOTE)
        for name, error in errors.items()
        if name not in _OPTIONAL and name != "quota"
    ]
    steps = steps_of(analysis_of(settings.form), lacking.steps if lacking else ())
    if isinstance(lacking, MissingData) and not steps:
        steps.append(Step(f"Enter it under {TABLES[lacking.table].label}", table=lacking.table))
    if position.quota is not None and starts_in_the_past(position.quota):
        steps.append(start_next_year())
    return Report(
        analysis="assessment",
        title="Report",
        verdict=position.verdict,
        summary=brief.summary,
        settings=settings,
        lake=lake,
        species=species,
        warnings=[
            *([_left_out(analysis_of(settings.form), lacking).but(deciding=True)] if lacking else []),
            *position.warnings,
            *left_out,
        ],
        steps=steps,
        tables=[
            brief.table,
            *(topic.table for topic in brief.topics if topic.table),
            *(form_of(position.plan).review_tables() if position.plan else ()),
            _findings_table(parts),
            _data_table(data, lake),
        ],
        figures=[topic.figure for topic in brief.topics if topic.figure],
        detail=Assessment(parts, brief=signed(brief, data)),
    )


def _left_out(analysis: str, error: UserError) -> Finding:
    found = error.as_finding("left-out", f'"{catalogue.find(analysis).title}" is left out.')
    return flagless(found).but(steps=steps_of(analysis, found.steps))


def _year_of_coming_contract(data: Snapshot, settings: Settings) -> int | None:
    """A report on a contract that is still to start stands at that start, not at the end of the records."""
    if settings.first_year is not None or settings.plan != "contract":
        return None
    year = first_year(data, saved_values(data, "quota").get("first_year"))
    contract = contract_in_force(data, year, saved_values(data, "settlement").get("number"))
    return contract.quota.first_year if contract and contract.quota.first_year > year else None


def _run_parts(
    data: Snapshot, settings: Settings, names: Sequence[str], progress: Progress
) -> tuple[dict[str, Report], dict[str, UserError]]:
    """The quota is run first, and the other parts then start from the same year and stock."""
    reports, errors = {}, {}
    common: dict[str, Any] = {"first_year": settings.first_year, "resilience": settings.resilience}
    for done, name in enumerate(names):
        analysis = catalogue.find(analysis_of(settings.form) if name == "quota" else name)
        step = nth_part(progress, done, len(names))
        step(0, analysis.title)
        # The quota draws on the forecast as saved, so another seed there would give a second biomass.
        given = common | ({} if analysis.name == "forecast" else {"seed": settings.seed})
        known = specs(analysis.settings_type)
        values = {key: value for key, value in given.items() if value is not None and key in known}
        try:
            chosen = from_values(analysis.settings_type, saved_values(data, analysis.name) | values)
            report = analysis.run(data, chosen, step)
        except UserError as error:
            errors[name] = error
            continue
        reports[name] = replace(report, notes=[n for n in report.notes if n != data.setting("about")])
        if isinstance(report.detail, QuotaSheet):
            common = {key: getattr(chosen, key) for key in _OF_THE_STOCK}
            common["first_year"] = report.detail.quota.first_year
        elif isinstance(report.detail, LakeForecast):
            common["first_year"] = report.detail.first_year
    return reports, errors


def _position(data: Snapshot, settings: Settings, reports: Mapping[str, Report]) -> Position:
    (lake, species), details = data.one_stock(), [report.detail for report in reports.values()]
    quota = next((detail.quota for detail in details if isinstance(detail, QuotaSheet)), None)
    forecast = next((detail for detail in details if isinstance(detail, LakeForecast)), None)
    area_ha = quota.area_ha if quota else data.area_ha(lake)
    position = Position(lake, species, area_ha, target_kg_ha(data), forecast, quota)
    if position.now is None or settings.plan != "contract":
        return position
    number = saved_values(data, "settlement").get("number")
    return replace(position, contract=contract_in_force(data, position.now.year, number))


def _labelled(report: Report, position: Position) -> Report:
    """A part that gives some other biomass than the brief's says what that figure is."""
    now, quota, own = position.now, position.quota, report.settings
    basis = quota.basis if quota else "forecast"
    label = {
        "abundance": "These are single surveys, each as of its own date.",
        "hindcast": "These are forecasts of past surveys.",
        "fit": _COMPARISON * (basis != "fit"),
        "forecast": _COMPARISON * (basis != "forecast"),
        "cohort": "This simulation has a starting stock of its own.",
        "settlement": "Any biomass here is for the date given, after the hauls until then.",
    }.get(report.analysis, "")
    if isinstance(own, StockSettings) and not isinstance(report.detail, QuotaSheet):
        theirs = quota.settings if quota else StockSettings()
        differs = any(getattr(own, name) != getattr(theirs, name) for name in ("basis", "r", "b0", "model"))
        label = label or "This starts from the values set on its own tab, which are not the plan's." * differs
    if not label or now is None:
        return report
    label += f" The biomass for 1 January {now.year} is the brief's, {amount(now.best, DENSITY)}."
    return replace(report, lead=f"{label} {report.lead}".strip())


def _findings_table(parts: Sequence[Report]) -> Table:
    columns = (
        Column("analysis", "Analysis", hidden=True),
        Column("part", "Part"),
        Column("finding", "Finding"),
        Column("context", "Read with it"),
    )
    rows = (
        {"analysis": part.analysis, "part": part.title, "finding": part.summary, "context": part.lead}
        for part in parts
    )
    return Table("findings", "Findings", columns, rows)


def _data_table(data: Snapshot, lake: str) -> Table:
    rows = []
    for name in ("harvest", "biomass", "index", "marks", "fish", "samples"):
        records = data.rows(name)
        dates = records.loc[records["date"] != "", "date"]
        if len(records):
            rows.append(
                {
                    "table": TABLES[name].label,
                    "rows": len(records),
                    "undated": len(records) - len(dates),
                    "first": dates.min(),
                    "last": dates.max(),
                    "sources": ", ".join(sorted({source or "entered" for source in records["source_file"]})),
                }
            )
    columns = (
        Column("table", "Table"),
        Column("rows", "Rows", style="count"),
        Column("undated", "Undated", style="count"),
        Column("first", "First"),
        Column("last", "Last"),
        Column("sources", "Source"),
    )
    area_ha = data.area_ha(lake)
    return Table(
        "data",
        "Data used",
        columns,
        rows,
        f"Lake area: {amount(area_ha, AREA, 4) if area_ha else 'not entered'}.",
    )
