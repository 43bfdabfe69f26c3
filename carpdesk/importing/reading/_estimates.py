"""What an estimate or an index needs beyond its columns: its series, and its error however that is given."""

import re
from typing import Any

from carpdesk.importing.blocks.headings import multiple_in, take_species
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.values.levels import USUAL_LEVEL, at_95, level_of, ses_to_a_limit
from carpdesk.importing.values.measures import words_of
from carpdesk.importing.values.numbers import tidy

SPREADS = ("sd_kg_ha", "cv", "lower_kg_ha", "upper_kg_ha", "interval")
_LARGEST_CV = 3
_LIMITS_OF = {
    "biomass_kg_ha": ("lower_kg_ha", "upper_kg_ha"),
    "population": ("population_lower", "population_upper"),
}


def complete_biomass(reading: Reading, main: Use, uses: list[Use], values: dict[str, list[Any]]) -> None:
    """Limits in one cell, and a CV, are those of the biomass, or of the number of fish if there is none."""
    in_numbers = main.role == "population"
    se, lower, upper = (
        ("population_se", "population_lower", "population_upper")
        if in_numbers
        else ("sd_kg_ha", "lower_kg_ha", "upper_kg_ha")
    )
    for use in (use for use in uses if use.role == "interval" and lower not in values):
        limits = reading.intervals(use)
        size = main.unit.size if in_numbers and main.unit else 1
        for side, name in enumerate((lower, upper)):
            values[name] = [pair[side] * size if pair else None for pair in limits]
    for use in (use for use in uses if use.role == "cv" and se not in values):
        values[se] = _sds_from_cvs(reading, use, values[main.role])
    for use in uses:
        if use.column.heading.margin and use.role in values:
            values[use.role] = _from_margins(reading, use, values[use.role])
    for role, sides in _LIMITS_OF.items():
        given = [use for use in uses if use.role == sides[0] or (use.role, role) == ("interval", main.role)]
        if given and {role, *sides} <= values.keys():
            _widen_to_95(reading, given[0], values[role], values[sides[0]], values[sides[1]])
    for use in (use for use in uses if use.role == "population" and multiple_in(use.column.header) > 1):
        times = multiple_in(use.column.header)
        for name in values.keys() & {"population", "population_se", *_LIMITS_OF["population"]}:
            values[name] = [value and tidy(value * times) for value in values[name]]
        reading.findings.tell(f'"{use.column.header}" and its error were multiplied by {times:,}.')


def _from_margins(reading: Reading, use: Use, margins: list[float | None]) -> list[float | None]:
    level = level_of(use.column.header)
    reading.findings.tell(f'The SE comes from "{use.column.header}", taken as half of a {level}% interval.')
    return [margin and tidy(margin / ses_to_a_limit(level)) for margin in margins]


def _widen_to_95(
    reading: Reading, use: Use, estimates: list[Any], lowers: list[Any], uppers: list[Any]
) -> None:
    if (level := level_of(use.column.header)) == USUAL_LEVEL:
        return
    reading.findings.tell(f'The {level}% limits, such as "{use.column.header}", were made 95% limits.')
    for at, (lower, estimate, upper) in enumerate(zip(lowers, estimates, uppers, strict=True)):
        if None not in (lower, estimate, upper) and lower <= estimate <= upper:
            lowers[at], uppers[at] = at_95(lower, estimate, upper, level)


def _sds_from_cvs(reading: Reading, use: Use, estimates: list[float | None]) -> list[float | None]:
    cvs = reading.numbers(use)
    if use.unit is None and any(cv and cv > _LARGEST_CV for cv in cvs):
        reading.findings.ask(
            f'"{use.column.header}" is too large for a share. Is it in percent?',
            "--unit cv=%",
            "units",
            "cv",
            ("%",),
        )
    reading.findings.tell(f'The SD is "{use.column.header}" times the estimate.')
    return [tidy(cv * value) if cv and value else None for cv, value in zip(cvs, estimates, strict=True)]


def complete_index(reading: Reading, main: Use, uses: list[Use], values: dict[str, list[Any]]) -> None:
    """The series is named by the heading unless a column names it, and an SE or limits become a CV."""
    name = _series_name(main)
    series = {_series_name(use) for use in reading.find("index", "value") if use.species == main.species}
    if "series" not in values:
        values["series"] = [name] * reading.size
    elif len(series) > 1:
        values["series"] = [f"{series} {name}".strip() for series in values["series"]]
    by_role = {use.role: use for use in reversed(uses)}
    if "cv" in values:
        return
    if use := by_role.get("sd_kg_ha"):
        errors = reading.numbers(use)
        if use.column.heading.margin:
            errors = _from_margins(reading, use, errors)
        else:
            reading.findings.tell(f'The CV is "{use.column.header}" over "{main.column.header}".')
    elif limits := _limits(reading, by_role):
        level = level_of((by_role.get("interval") or by_role["lower_kg_ha"]).column.header)
        errors = [
            (pair[1] - pair[0]) / (2 * ses_to_a_limit(level))
            if pair and value and pair[0] <= value <= pair[1]
            else None
            for pair, value in zip(limits, values["value"], strict=True)
        ]
        reading.findings.tell(
            f'The CV of "{main.column.header}" comes from its limits, taken as {level}% limits.'
        )
    else:
        return
    pairs = zip(errors, values["value"], strict=True)
    values["cv"] = [error / value if error is not None and value else None for error, value in pairs]


def _limits(reading: Reading, by_role: dict[str, Use]) -> list[tuple[float, float] | None]:
    if "interval" in by_role:
        return reading.intervals(by_role["interval"])
    if not {"lower_kg_ha", "upper_kg_ha"} <= by_role.keys():
        return []
    sides = (reading.numbers(by_role[role], signed=True) for role in ("lower_kg_ha", "upper_kg_ha"))
    return [
        (lower, upper) if lower is not None and upper is not None and lower < upper else None
        for lower, upper in zip(*sides, strict=True)
    ]


def _series_name(use: Use) -> str:
    heading, header = use.column.heading, re.sub(r"[*†‡¹²³]", "", use.column.header)
    words = (header.replace(heading.named, "").strip("._") if heading.lake else header).split()
    if use.species or use.year:
        named = set(words_of(use.column.header)) - set(take_species(words_of(use.column.header))[1])
        words = [
            word for word in words if word.casefold() not in (*named, use.year, heading.named.casefold())
        ]
    return " ".join(words) or "CPUE"
