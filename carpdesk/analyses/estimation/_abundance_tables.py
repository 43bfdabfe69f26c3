"""The tables of the abundance analysis."""

from contextlib import suppress
from typing import Any

from carpdesk.errors import UserError
from carpdesk.lakes.estimates.abundance import (
    FINITE_WITH_NO_RECAPTURES,
    LIKELIHOODS,
    StockEstimate,
    size_by,
)
from carpdesk.lakes.estimates.abundance_settings import METHODS, REGRESSIONS, REMOVAL_METHODS, Settings
from carpdesk.lakes.estimates.entered import Entered
from carpdesk.lakes.estimates.removals import removal_fit, removal_likelihood
from carpdesk.lakes.estimates.studies import Records
from carpdesk.lakes.records.batch import Batch, Group, cells, filled, group_columns, limit_columns
from carpdesk.models.capture_likelihood import aic_weights
from carpdesk.models.intervals import Estimate
from carpdesk.progress import Progress
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.sources import source_text
from carpdesk.project.units import DENSITY, FISH_DENSITY, MASS
from carpdesk.reports.report import Column, Table

_Results = dict[Group, StockEstimate]
_Row = dict[str, Any]
_COMPARABLE = {("binomial", "hypergeometric"): "recaptures", ("mt", "m0"): "all occasions"}
_SIZE = (Column("n", "Fish", style="count"), *limit_columns("n_", style="count"))
_METHOD = (Column("method", "Method", hidden=True), Column("method_name", "Method"))


def lack(result: StockEstimate) -> str:
    if result.lacking is None:
        return ""
    return "No lake area" if result.lacking.table == "lakes" else "No biomass"


def _row(group: Group, result: StockEstimate) -> _Row:
    row = group.cells | cells(result.size, "n", "n_")
    row |= {"method": result.method, "method_name": METHODS[result.method], "date": result.date or None}
    row |= {"recaptured": None if result.by_removal else result.study.occasions.recaptures}
    row |= {"lower_bound": result.lower_bound, "source": "tallies" if result.tallied else "individual fish"}
    row["note"] = "Lower bound only" if result.lower_bound else lack(result)
    if result.weight and result.total_kg:
        row |= {"mean_weight_kg": result.weight.kg, "weight_from": result.weight.basis}
        row |= _with_unit(result.total_kg, "kg")
    if result.density_kg_ha and result.area_ha:
        row |= _with_unit(result.density_kg_ha, "kg_ha") | {"n_ha": result.size.value / result.area_ha}
    return row


def _with_unit(biomass: Estimate, unit: str) -> _Row:
    values = {"biomass": biomass.value, "sd": biomass.se, "lower": biomass.lower, "upper": biomass.upper}
    return {f"{name}_{unit}": value for name, value in values.items()}


def _weight_columns(label: str, unit: str, *, hidden: bool = False) -> list[Column]:
    labels = {"biomass": label, "lower": "Lower", "upper": "Upper"}
    quantity = MASS if unit == "kg" else DENSITY
    return [Column(f"{name}_{unit}", text, quantity, hidden=hidden) for name, text in labels.items()]


def estimates(batch: Batch, records: dict[Group, Records], results: _Results) -> Table:
    rows = [
        _row(group, results[group]) if group in results else group.cells | {"note": batch.failure(group)}
        for group in records
    ]
    columns = [
        *group_columns(records),
        *_SIZE,
        *_weight_columns("Biomass", "kg_ha"),
        Column("biomass_kg", "Total", MASS),
        Column("recaptured", "Recaptures", style="count"),
        *_METHOD,
        Column("note", "Note"),
        *(
            Column(name, name, hidden=True)
            for name in ("n_se", "sd_kg_ha", "lower_kg", "upper_kg", "mean_weight_kg", "date", "lower_bound")
        ),
    ]
    return Table(
        "estimates",
        "Estimates",
        filled(columns, rows),
        rows,
        "Limits are 95%. An empty upper limit means none.",
    )


def totals(results: _Results) -> Table:
    columns = [
        *group_columns(results),
        Column("date", "Date", help="The day for which the estimate stands in the models."),
        Column("n_ha", "Density", FISH_DENSITY),
        Column("mean_weight_kg", "Mean weight", MASS),
        *_weight_columns("Total", "kg"),
        Column("sd_kg", "SD", MASS),
        Column("weight_from", "Weight from"),
        Column("source", "Counts from"),
        Column("note", "Note"),
    ]
    rows = [_row(group, result) for group, result in results.items() if result.total_kg]
    return Table("biomass", "Total biomass", filled(columns, rows), rows)


def _unusual(result: StockEstimate, occasion: int) -> _Row:
    study = result.study
    if result.earlier and not occasion:
        return {"caught": 0, "note": "Earlier marks that have lasted"}
    if study.dates[occasion] in study.unchecked and not study.occasions.caught[occasion]:
        return {
            "caught": round(study.unchecked[study.dates[occasion]]),
            "recaptured": None,
            "note": "Left out",
        }
    return {}


def occasions(results: _Results) -> Table:
    names = {"caught": "Caught", "recaptured": "Recaptured", "newly_marked": "Newly marked"}
    names |= {"removed": "Marked removed", "at_large": "Marks at large"}
    rows = [
        group.cells
        | {"date": date or None, "effort": result.study.effort[i]}
        | {"marks_counted": result.as_closed.at_large[i] if result.harvested else None}
        | {
            name: round(getattr(result.study.occasions, name)[i])
            for name in names
            if name in ("caught", "recaptured") or not result.by_removal
        }
        | _unusual(result, i)
        for group, result in results.items()
        for i, date in enumerate(result.study.dates)
    ]
    columns = [
        *group_columns(results),
        Column("date", "Date"),
        *(Column(name, label, style="count") for name, label in names.items()),
        Column(
            "marks_counted",
            "Marks counted",
            style="count",
            help="The marks that give the same marked share in the stock of the estimate's date.",
            hidden=not any(result.harvested for result in results.values()),
        ),
        Column("effort", "Effort", hidden=not any(result.by_removal for result in results.values())),
        *filled([Column("note", "Note")], rows),
    ]
    note = "Marks at large are those before the day's catch. Removals count from the next occasion."
    return Table("occasions", "Occasions", columns, rows, note)


def _by_every_method(result: StockEstimate, ricker: bool) -> dict[str, _Row]:
    rows: dict[str, _Row] = {}
    for method in METHODS:
        if (method in REMOVAL_METHODS) != result.by_removal or (
            method == "removal" and result.method != method
        ):
            continue
        if result.lower_bound and method not in FINITE_WITH_NO_RECAPTURES:
            continue
        with suppress(UserError):
            if method in LIKELIHOODS and not result.earlier:
                fit = LIKELIHOODS[method](result.as_closed)
                size = size_by(result, method) if result.harvested else fit.size
                rows[method] = cells(size, "n", "n_") | {"aic": fit.aic}
            else:
                rows[method] = cells(size_by(result, method, ricker), "n", "n_")
            if method == "removal":
                rows[method]["q"] = removal_likelihood(result.study).catchability
            elif method in REGRESSIONS:
                removal = removal_fit(result.study, method, ricker)
                rows[method] |= cells(removal.catchability, "q", "q_") | {"r_squared": removal.line.r_squared}
    for pair, fitted_to in _COMPARABLE.items():
        if all("aic" in rows.get(method, ()) for method in pair):
            aics = [rows[method]["aic"] for method in pair]
            for method, aic, weight in zip(pair, aics, aic_weights(aics), strict=True):
                rows[method] |= {"delta_aic": aic - min(aics), "aic_weight": weight, "fitted_to": fitted_to}
    return rows


def comparison(results: _Results, settings: Settings, progress: Progress) -> Table:
    rows = []
    for i, (group, result) in enumerate(results.items()):
        progress(i / len(results), "Comparing methods")
        for method, row in _by_every_method(result, settings.uses_ricker).items():
            rows.append(group.cells | {"method": method, "method_name": METHODS[method]} | row)
    optional = [
        Column("fitted_to", "Fitted to", help="AIC ranks only the models that were fitted to the same data."),
        Column("aic", "AIC", digits=4),
        Column("delta_aic", "ΔAIC", digits=2),
        Column("aic_weight", "AIC weight", style="percent", digits=2),
        Column("q", "Catchability", help="The share of the stock that one unit of effort takes."),
        Column("q_se", "SE"),
        Column("r_squared", "r²", digits=2),
    ]
    columns = [*group_columns(results), *_METHOD, *_SIZE, Column("n_se", "SE", style="count")]
    return Table("methods", "Methods compared", [*columns, *filled(optional, rows)], rows)


def tag_check(results: _Results) -> Table:
    headings = {
        "recaptured": ("Recaptures used", "The recaptures behind the estimate."),
        "by_tag": ("By tag number", "Fish whose tag was seen on an earlier day of the year."),
        "by_note": ("By note", 'Fish known only from a note such as "2019 recap".'),
        "flagged": ("Flagged Recap", "Fish flagged as recaptures, perhaps of earlier years."),
        "n": ("Fish", "The estimate."),
        "n_by_flag": ("Fish, by flag", "The default estimate if every flag meant this year."),
        "lost_tags": ("Lost tags", "Fish that had lost a tag."),
        "n_if_lost": ("Fish, if recaptures", "The default estimate if every lost tag were this year's."),
    }
    columns = [Column(name, label, style="count", help=help) for name, (label, help) in headings.items()]
    rows = [
        group.cells | result.tags | {"n": result.size.value}
        for group, result in results.items()
        if result.tags
    ]
    return Table("tags", "Tags and flags", filled([*group_columns(results), *columns], rows), rows)


def doubtful_notes(data: Snapshot, results: _Results) -> Table:
    sheets = data.table("fish")["source_sheet"]
    rows = [
        group.cells
        | {name: row[name] for name in ("id", "date", "tag", "notes")}
        | {"source": source_text(row["source_file"], sheets[row["id"]], row["source_row"])}
        for group, result in results.items()
        if result.doubtful_notes is not None and len(result.doubtful_notes)
        for row in result.doubtful_notes.reset_index(names="id").to_dict("records")
    ]
    columns = [*group_columns(results), Column("id", "Row id", style="count", hidden=True)]
    columns += [Column(name, name.title()) for name in ("date", "tag", "notes", "source")]
    note = 'To decide one, enter 1 or 0 under its "Recap, same year" in Data › Fish.'
    return Table("doubtful_notes", "Doubtful notes", columns, rows, note)


def entered(found: list[Entered], name: str = "entered") -> Table:
    rows = [
        row.group.cells
        | {"date": row.date, "method": "entered"}
        | (cells(row.size, "n", "n_") if row.size else {})
        | (_with_unit(row.density_kg_ha, "kg_ha") if row.density_kg_ha else {})
        | (_with_unit(row.total_kg, "kg") if row.total_kg else {})
        for row in found
    ]
    columns = [
        *group_columns(row.group for row in found),
        Column("date", "Date"),
        *_SIZE,
        *_weight_columns("Biomass", "kg_ha"),
        Column("biomass_kg", "Total", MASS),
        _METHOD[0],
    ]
    note = "From Data › Biomass. The models use these in place of any estimate computed for the same year."
    return Table(name, "Entered estimates", filled(columns, rows), rows, note)
