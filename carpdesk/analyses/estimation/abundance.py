"""How many fish are there, and what do they weigh? From marks and recaptures, or from removals."""

from carpdesk.analyses.estimation import _abundance_tables
from carpdesk.analyses.estimation._abundance_figures import figures
from carpdesk.errors import MissingData, UserError
from carpdesk.findings import About, Finding, Step
from carpdesk.lakes.estimates.abundance import Estimator, StockEstimate
from carpdesk.lakes.estimates.abundance_settings import Settings
from carpdesk.lakes.estimates.entered import Entered, entered_estimates, no_biomass
from carpdesk.lakes.estimates.studies import Records, find_records, joining_offer, joining_step, unused_hauls
from carpdesk.lakes.records.batch import Batch, Group, latest_first, one_stock, span, with_limits
from carpdesk.lakes.records.fish import unnamed_rows
from carpdesk.lakes.records.typing_steps import TYPE_A_STUDY
from carpdesk.progress import Progress, part
from carpdesk.project.dates import in_words
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MASS, amount, number
from carpdesk.reports import citations
from carpdesk.reports.report import Method, Report

__all__ = ["Settings", "run"]

_Results = dict[Group, StockEstimate]
_MOST_OFFERS = 2
_EARLIER_MARKS = Step("Count the marks of earlier years", action="setting:mark_survival")
_CURES = {"lakes": "Enter the lake's area"}
_METHODS = (
    Method(
        "Abundance",
        "No fish is taken to join the stock during a study. Two occasions give Chapman's estimate and more "
        "give the modified Schnabel estimate, ΣCM/(ΣR + 1), unless another method is chosen. Among "
        "individual fish, an occasion is a day and a recapture is a fish first marked on an earlier day of "
        "the study. Hauls during it take marked and unmarked fish alike, and are allowed for. Marks of "
        "earlier years count only if the share that lasts a year is set; the estimate is then for the year "
        "of recapture. Removals give the Moran–Zippin likelihood, or the Leslie or DeLury regression.",
        (citations.RICKER, citations.SEBER, citations.OTIS),
    ),
    Method(
        "Biomass",
        "Abundance times mean weight: that of the weighed fish, or the sum over length bins of each bin's "
        "share of the measured fish times its mean weight.",
        (citations.SIMONSON,),
    ),
)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    every, lacks = find_records(data, settings), list[Finding]()
    entered = [row for row in entered_estimates(data, lacks) if settings.year in (None, row.group.year)]
    if entered and not any(settings.year in (None, group.year) for group in every):
        return _entered_alone(data, settings, entered, lacks)
    batch, estimator = Batch(data), Estimator(data, settings)
    records = _of_year(data, settings, every)
    offers = {g: r.winter for g, r in records.items() if r.winter and not r.winter.plain}
    offered = [joining_offer(group, winter) for group, winter in offers.items()]
    steps = [joining_step(group, winter) for group, winter in offers.items()][-_MOST_OFFERS:]
    if not settings.uses_earlier_marks and _may_have_earlier_marks(data, settings, every):
        steps.append(_EARLIER_MARKS)
    try:
        results = batch.each(
            records, lambda group, rows, _: estimator.estimate(group, rows), part(progress, 0, 0.5)
        )
    except UserError as error:
        error.args = (" ".join([str(error), *offered[-1:]]),)
        error.steps = (*steps, *error.steps, TYPE_A_STUDY)
        if offered:
            error.settings += ("first_day", "last_day")
        raise
    for group, text in zip(offers, offered, strict=True):
        batch.caution(group, "A study may cross the new year", text)
    notes: list[str] = []
    for group, result in results.items():
        if result.lacking is not None:
            batch.caution(group, _abundance_tables.lack(result), no_biomass(result.lacking))
            steps.append(Step(_CURES.get(result.lacking.table, "Enter weights"), table=result.lacking.table))
        if not group.year:
            batch.caution(
                group,
                "No dates",
                Finding(
                    "undated-counts",
                    "These counts have no dates, so no model can use the estimate.",
                    about=About("marks" if result.tallied else "fish"),
                ),
            )
        batch.cautions(group, result.cautions)
        first, last = result.study.dates[0], result.study.dates[-1]
        if first[:4] != last[:4] and not result.earlier:
            notes.append(f"{group.label}: The study runs from {in_words(first)} to {in_words(last)}.")
        notes += [f"{group.label}: {note}" for note in result.notes]
        notes += result.weight.notes if result.weight else ()
    tables = [
        _abundance_tables.estimates(batch, records, results),
        _abundance_tables.totals(results),
        _abundance_tables.occasions(results),
        _abundance_tables.comparison(results, settings, part(progress, 0.5, 1)),
        _abundance_tables.tag_check(results),
        _abundance_tables.doubtful_notes(data, results),
        *([_abundance_tables.entered(entered)] if entered else []),
    ]
    return batch.report(
        analysis="abundance",
        title="Abundance and biomass",
        summary=_summary(results),
        lead=_lead(results),
        settings=settings,
        warnings=[*unused_hauls(data, settings, every), *dict.fromkeys(lacks), *unnamed_rows(data)],
        steps=list(dict.fromkeys(steps)),
        notes=notes,
        tables=tables,
        figures=figures(results, entered, settings),
        methods=_METHODS,
    )


def _may_have_earlier_marks(data: Snapshot, settings: Settings, every: dict[Group, Records]) -> bool:
    """Whether one stock is in view, and was searched for marks in a year after some were given."""
    return one_stock(every) and (len(every) > 1 or bool(unused_hauls(data, settings, every)))


def _lead(results: _Results) -> str:
    latest = latest_first(results)[0][1]
    return latest.earlier.note(latest.date) if latest.earlier and one_stock(results) else ""


def _entered_alone(
    data: Snapshot, settings: Settings, entered: list[Entered], lacks: list[Finding]
) -> Report:
    group, _, size, _, density = entered[-1]
    if one_stock(row.group for row in entered):
        held = [with_limits(size, noun=group.species)] if size else []
        held += [with_limits(density, DENSITY)] if density else []
        summary = f"By the estimate entered for {group.year}, {group.lake} held {', or '.join(held)}."
    else:
        lakes = counted(len({row.group.lake for row in entered}), "lake")
        summary = f"{len(entered)} estimates were entered for {lakes}, with no counts to work from."
    return Batch(data, [row.group for row in entered]).report(
        analysis="abundance",
        title="Abundance and biomass",
        summary=summary,
        settings=settings,
        warnings=[*unused_hauls(data, settings, {}), *dict.fromkeys(lacks)],
        tables=[_abundance_tables.entered(entered, name="estimates")],
        figures=figures({}, entered, settings),
    )


def _of_year(data: Snapshot, settings: Settings, records: dict[Group, Records]) -> dict[Group, Records]:
    what = {"auto": "tallies or marked fish", "tallies": "tallies", "fish": "marked fish"}[settings.source]
    if not records and (settings.first_day or settings.last_day):
        raise UserError(
            f"There are no {what}{data.in_words} between the study's first and last day. Change them.",
            steps=[Step("Use every day", settings={"first_day": None, "last_day": None})],
        )
    if not records:
        raise MissingData(
            f"There are no {what}{data.in_words}. Import a tagging sheet, or type each day's counts into "
            "Data › Mark–recapture.",
            "fish" if settings.source == "fish" else "marks",
            steps=[TYPE_A_STUDY, Step("Use catch rate alone", analysis="screening")],
        )
    chosen = {group: rows for group, rows in records.items() if settings.year in (None, group.year)}
    if not chosen:
        years = ", ".join(str(year or "undated") for year in sorted({group.year for group in records}))
        raise UserError(f"There are no {what}{data.in_words} for {settings.year}. Choose one of: {years}.")
    return chosen


def _summary(results: _Results) -> str:
    if one_stock(results):
        group, result = latest_first(results)[0]
        weight, quantity = (
            (result.density_kg_ha, DENSITY) if result.density_kg_ha else (result.total_kg, MASS)
        )
        where = f"{group.lake} held" if not group.year else f"In {group.year} {group.lake} held"
        if result.lower_bound:
            weighing = f" ({amount(weight.value, quantity)})" if weight else ""
            return (
                f"{where} roughly {number(result.size.value)} {group.species}{weighing} or more: with no "
                "recaptures, that is only a lower bound."
            )
        fish = with_limits(result.size, noun=group.species)
        return f"{where} about {fish}" + (f", or {with_limits(weight, quantity)}." if weight else ".")
    sound = {group: result for group, result in results.items() if not result.lower_bound}
    lakes, bounds = counted(len({group.lake for group in results}), "lake"), len(results) - len(sound)
    opening = f"{len(results)} estimates for {lakes}"
    if bounds:
        opening += f", {bounds} of them only a lower bound"
    densities = {group: result.density_kg_ha for group, result in sound.items() if result.density_kg_ha}
    if len(densities) > 1:
        return f"{opening}. Biomass runs {span(densities, DENSITY)}."
    if len(sound) > 1:
        return f"{opening}. Numbers run {span({group: result.size for group, result in sound.items()})}."
    return f"{opening}."
