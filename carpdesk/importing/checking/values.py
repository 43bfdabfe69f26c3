"""Warnings about records that were read, but are hard to believe or of no use as they stand."""

import datetime
import math
from collections.abc import Callable
from statistics import median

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
                kind="too-large",
                table=records.table,
                header=records.headers.get(name, name),
            )
    if records.table == "fish":
        _check_sizes(records, place, findings)
        counts = enumerate(zip(records.column("count"), records.column("recap"), strict=True))
        if beyond := [at for at, (count, again) in counts if again and again > (count or 1)]:
            findings.assume(
                "impossible",
                "recaptures over fish",
                f"There are more recaptures than fish in {counted(len(beyond), 'row')}"
                f"{records.source('recap')}, first at {place(beyond[0])}. Check that the column does not "
                "hold tag numbers, and that no count is missing.",
            )
    if records.table == "biomass":
        limits = zip(*map(records.column, ("lower_kg_ha", "biomass_kg_ha", "upper_kg_ha")), strict=True)
        if beyond := [
            at
            for at, (lower, value, upper) in enumerate(limits)
            if value and not (lower or 0) <= value <= (upper or math.inf)
        ]:
            findings.warn(
                f"The biomass is outside its own limits in {counted(len(beyond), 'row')}, first at "
                f"{place(beyond[0])}. Check that the limits are those of the biomass, and in its unit.",
                "--map ignore=HEADER",
                kind="outside-limits",
            )
    if records.table == "marks":
        pairs = enumerate(zip(records.column("caught"), records.column("recaptured"), strict=True))
        if beyond := [at for at, (caught, again) in pairs if caught is not None and (again or 0) > caught]:
            findings.assume(
                "impossible",
                "recaptures over catch",
                f"More fish were recaptured than caught in {counted(len(beyond), 'row')}, "
                f"first at {place(beyond[0])}{records.source('recaptured', 'caught')}.",
            )
        marked = zip(*map(records.column, ("newly_marked", "caught", "recaptured")), strict=True)
        if beyond := [
            at
            for at, (new, caught, again) in enumerate(marked)
            if caught and (new or 0) > caught - (again or 0)
        ]:
            findings.warn(
                f"More fish were newly marked than caught unmarked in {counted(len(beyond), 'row')}, "
                f"first at {place(beyond[0])}. Check that it is not the running total of marks.",
                kind="marks-over-catch",
            )
    if records.table == "samples":
        hours = [
            e
            for e, unit in zip(records.column("effort"), records.column("effort_unit"), strict=True)
            if e and unit == "h"
        ]
        if hours and not plausible.USUAL_HOURS[0] <= median(hours) <= plausible.USUAL_HOURS[1]:
            findings.warn(
                f"The usual effort{records.source('effort')} is {units.number(median(hours))} hours a run. "
                "Check the unit.",
                "--unit effort=UNIT",
                kind="odd-effort",
            )
    if (cvs := [cv for cv in records.values.get("cv", []) if cv]) and median(cvs) < plausible.LEAST_USUAL_CV:
        findings.warn(
            f"The usual CV is only {median(cvs):.2%}. Check that it is not divided by 100 twice.",
            kind="tiny-cv",
        )
    _check_gaps(records, place, findings)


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
        findings.warn(
            f"The usual length{records.source('length_mm')} is only "
            f"{units.amount(median(measured), units.LENGTH)}. Check the unit.",
            "--unit length_mm=UNIT",
            kind="short-fish",
        )


def _check_gaps(records: Records, place: Callable[[int], str], findings: Findings) -> None:
    spec = TABLES[records.table]
    for name in ("lake", "species", "date"):
        if name not in spec.columns or "" not in (values := records.column(name)):
            continue
        if name == "date" and all(records.column("occasion")):
            continue
        weight = ""
        if records.table == "harvest":
            kg = math.fsum(
                kg or 0 for kg, value in zip(records.column("weight_kg"), values, strict=True) if not value
            )
            weight = f" ({units.amount(kg, units.MASS, units.WHOLE)})"
        count = values.count("")
        cure = "Such records are kept, but the models cannot use them."
        flag = "--fill-down, if a blank means the same as above" if count < len(values) else ""
        if name == "species" and "tag" in records.values:
            text = (
                f"{counted(count, 'fish record')}, first at {place(values.index(''))}, will have no species. "
                "Name it; or for tag returns, import the tagging sheets and then this file again."
            )
            offer = Offer(f"All are {COMMON_CARP}", {"species": COMMON_CARP})
            findings.assume("species", "none", text, offers=[offer])
            continue
        findings.warn(
            f"{spec.label}: no {name} in {counted(count, 'record')}{weight}, "
            f"first at {place(values.index(''))}. {cure}",
            flag,
            kind=f"no-{name}",
            table=records.table,
        )
    dates, today = records.values.get("date", []), datetime.date.today().isoformat()
    if dates and max(dates) > today:
        findings.warn(
            f"{spec.label}: the date {max(dates)} at {place(dates.index(max(dates)))} is in the future.",
            kind="future-date",
            table=records.table,
        )
