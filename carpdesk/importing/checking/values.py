"""Warnings about records that were read, but are hard to believe or of no use as they stand."""

import datetime
import math
from collections.abc import Callable
from statistics import median

from carpdesk.importing.blocks.offers import offer_to_map
from carpdesk.importing.choices import Findings, Offer
from carpdesk.importing.reading.tables import Records
from carpdesk.project import plausible, units
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.phrases import counted
from carpdesk.project.plausible import LEAST_CONDITION as LEAST_CONDITION
from carpdesk.project.plausible import MOST_CONDITION as MOST_CONDITION
from carpdesk.project.schema import TABLES


def check(records: Records, place: Callable[[int], str], findings: Findings) -> None:
    """``place`` says where a record came from."""
    spec = TABLES[records.table]
    for (table, name), largest in plausible.LARGEST.items():
        values = records.values.get(name, []) if table == records.table else []
        if beyond := [at for at, value in enumerate(values) if value and value > largest]:
            field = spec.field(name)
            example = units.amount(values[beyond[0]], field.quantity)
            findings.warn(
                f"{spec.label}: {field.label}{records.source(name)} is implausibly large in "
                f"{counted(len(beyond), 'record')}, such as {example} at {place(beyond[0])}. Check the unit.",
                f"--unit {name}=UNIT" if name != "age" else "",
                kind=f"large-{name}",
                table=table,
            )
    _check_rows(records, place, findings)
    if records.table == "fish":
        _check_sizes(records, place, findings)
    hours = [effort for effort, unit in records.rows("effort", "effort_unit") if effort and unit == "h"]
    if hours and not plausible.USUAL_HOURS[0] <= median(hours) <= plausible.USUAL_HOURS[1]:
        text = f"The usual effort{records.source('effort')} is {units.number(median(hours))} hours a run."
        findings.warn(f"{text} Check the unit.", "--unit effort=UNIT", kind="odd-effort")
    if (cvs := [cv for cv in records.values.get("cv", []) if cv]) and median(cvs) < plausible.LEAST_USUAL_CV:
        text = f"The usual CV is only {median(cvs):.2%}. Check that it is not divided by 100 twice."
        findings.warn(text, kind="tiny-cv")
    _check_gaps(records, place, findings)


def _check_rows(records: Records, place: Callable[[int], str], findings: Findings) -> None:
    """The numbers of one row against each other."""

    def where(test: Callable[..., object], *names: str) -> str:
        """Says which rows pass a test, among those that have the first of some columns; "" if none does."""
        rows = enumerate(records.rows(*names)) if names[0] in records.values else ()
        found = [at for at, row in rows if row[0] and test(*row)]
        if not found:
            return ""
        return f"{counted(len(found), 'row')}, first at {place(found[0])}{records.source(*names)}"

    if rows := where(lambda again, count: again > (count or 1), "recap", "count"):
        text = f"There are more recaptures than fish in {rows}. Are they tag numbers, or is a count missing?"
        header = records.headers.get("recap")
        offers = [offer_to_map(header, "fish", "recap_tag")] if header else []
        findings.assume("impossible", "recaptures over fish", text, offers=offers)
    if rows := where(lambda again, caught: caught is not None and again > caught, "recaptured", "caught"):
        findings.assume("impossible", "over catch", f"More fish were recaptured than caught in {rows}.")
    tally = ("newly_marked", "caught", "recaptured")
    if rows := where(lambda new, caught, again: caught and new > caught - (again or 0), *tally):
        text = f"More fish were newly marked than caught unmarked in {rows}."
        findings.warn(f"{text} Check that it is not the running total of marks.", kind="marks-over-catch")
    estimate = ("biomass_kg_ha", "lower_kg_ha", "upper_kg_ha")
    if rows := where(lambda value, lower, upper: not (lower or 0) <= value <= (upper or math.inf), *estimate):
        text = f"The biomass is outside its own limits in {rows}. Check the columns and their units."
        findings.warn(text, "--map ignore=HEADER", kind="outside-limits")


def _check_sizes(records: Records, place: Callable[[int], str], findings: Findings) -> None:
    lengths, weights = records.column("length_mm"), records.column("weight_kg")
    odd = [
        at
        for at, (mm, kg) in enumerate(zip(lengths, weights, strict=True))
        if mm and kg and kg > 0.005 and not LEAST_CONDITION * mm**3 < 1e8 * kg < MOST_CONDITION * mm**3
    ]
    for name, what in (("length_mm", "length"), ("weight_kg", "weight")):
        if zeros := records.values.get(name, []).count(0):
            findings.tell(
                f"A {what} of 0{records.source(name)}, in {counted(zeros, 'row')}, counts as not measured."
            )
    measured = [mm for mm in lengths[:20000] if mm]
    if odd:
        at = odd[0]
        findings.warn(
            f"The weight is implausible for the length in {counted(len(odd), 'row')}, such as a fish of "
            f"{units.amount(lengths[at], units.LENGTH)} and {units.amount(weights[at], units.MASS)} at "
            f"{place(at)}. Check the values and their units{records.source('length_mm', 'weight_kg')}.",
            kind="odd-condition",
        )
    elif measured and median(measured) < plausible.SHORTEST_USUAL_MM:
        usual = units.amount(median(measured), units.LENGTH)
        text = f"The usual length{records.source('length_mm')} is only {usual}. Check the unit."
        findings.warn(text, "--unit length_mm=UNIT", kind="short-fish")


def _check_gaps(records: Records, place: Callable[[int], str], findings: Findings) -> None:
    spec = TABLES[records.table]
    for name in (name for name in ("lake", "species", "date") if name in spec.columns):
        values = records.column(name)
        if not (count := values.count("")) or (name == "date" and all(records.column("occasion"))):
            continue
        first = f"first at {place(values.index(''))}"
        if name == "species" and "tag" in records.values:
            text = f"{counted(count, 'fish record')}, {first}, will have no species."
            cure = "Name it; or for tag returns, import the tagging sheets and then this file again."
            offer = Offer(f"All are {COMMON_CARP}", {"species": COMMON_CARP})
            findings.assume("species", "none", f"{text} {cure}", offers=[offer])
            continue
        kg = math.fsum(kg or 0 for kg, value in records.rows("weight_kg", name) if not value)
        weight = f" ({units.amount(kg, units.MASS, units.WHOLE)})" if records.table == "harvest" else ""
        text = f"{spec.label}: no {name} in {counted(count, 'record')}{weight}, {first}."
        flag = "--fill-down, if a blank means the same as above" if count < len(values) else ""
        cure = "Such records are kept, but the models cannot use them."
        findings.warn(f"{text} {cure}", flag, kind=f"no-{name}", table=records.table)
    dates = records.values.get("date", [])
    if dates and max(dates) > datetime.date.today().isoformat():
        text = f"{spec.label}: the date {max(dates)} at {place(dates.index(max(dates)))} is in the future."
        findings.warn(text, kind="future-date", table=records.table)
