"""What an estimate or an index needs beyond its columns: its series, and its error however that is given."""

import re
from collections.abc import Iterable
from functools import partial
from statistics import NormalDist
from typing import Any

from carpdesk.importing.blocks.headings import take_species
from carpdesk.importing.blocks.mapping import ERRORS_OF, Use, base_for
from carpdesk.importing.evidence import words
from carpdesk.importing.formats.cells import Cell
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.values.measures import words_of
from carpdesk.importing.values.numbers import WITH_ERROR, tidy

_LARGEST_CV = 3
_USUAL_LEVEL = 95
_LEVEL = re.compile(r"(?<![\d.])(?:68|75|80|85|90|95|99)(?![\d.]?\d)")


def _level_of(header: str) -> int:
    return int(found[0]) if (found := _LEVEL.search(header)) else _USUAL_LEVEL


def _ses_to_a_limit(level: int) -> float:
    return 1.96 if level == _USUAL_LEVEL else NormalDist().inv_cdf(0.5 + level / 200)


def _at_95(lower: float, estimate: float, upper: float, level: int) -> tuple[float, float]:
    """Lopsided limits are widened on the log scale, so that they stay lopsided and above zero."""
    times = _ses_to_a_limit(_USUAL_LEVEL) / _ses_to_a_limit(level)
    if lower > 0 and upper - estimate > 1.1 * (estimate - lower):
        return tidy(estimate * (lower / estimate) ** times), tidy(estimate * (upper / estimate) ** times)
    return tidy(estimate - times * (estimate - lower)), tidy(estimate + times * (upper - estimate))


def complete_biomass(reading: Reading, main: Use, uses: list[Use], values: dict[str, list[Any]]) -> None:
    """Limits in one cell, and a CV, are those of the biomass, or of the number of fish if there is none."""
    in_numbers = main.role == "population"
    se, lower, upper = ERRORS_OF[main.role]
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
    for role, (_, *sides) in ERRORS_OF.items():
        given = [use for use in uses if use.role == sides[0] or (use.role, role) == ("interval", main.role)]
        if given and {role, *sides} <= values.keys():
            _widen_to_95(reading, given[0], values[role], values[sides[0]], values[sides[1]])
    for use in (use for use in uses if use.role == "population" and use.times > 1):
        for name in values.keys() & {"population", *ERRORS_OF["population"]}:
            values[name] = [value and tidy(value * use.times) for value in values[name]]
        reading.findings.tell(f'"{use.column.header}" and its error were multiplied by {use.times:,}.')


def _from_margins(reading: Reading, use: Use, margins: list[float | None]) -> list[float | None]:
    level = _level_of(use.column.header)
    reading.findings.tell(f'The SE comes from "{use.column.header}", taken as half of a {level}% interval.')
    return [margin and tidy(margin / _ses_to_a_limit(level)) for margin in margins]


def _widen_to_95(
    reading: Reading, use: Use, estimates: list[Any], lowers: list[Any], uppers: list[Any]
) -> None:
    if (level := _level_of(use.column.header)) == _USUAL_LEVEL:
        return
    reading.findings.tell(f'The {level}% limits, such as "{use.column.header}", were made 95% limits.')
    for at, (lower, estimate, upper) in enumerate(zip(lowers, estimates, uppers, strict=True)):
        if None not in (lower, estimate, upper) and lower <= estimate <= upper:
            lowers[at], uppers[at] = _at_95(lower, estimate, upper, level)


def _sds_from_cvs(reading: Reading, use: Use, estimates: list[float | None]) -> list[float | None]:
    cvs = reading.numbers(use)
    if use.unit is None and any(cv and cv > _LARGEST_CV for cv in cvs):
        text = f'"{use.column.header}" is too large for a share. Is it in percent?'
        reading.findings.ask(text, "--unit cv=%", "units", "cv", ("%",))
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
    elif use := by_role.get("interval"):
        errors = _from_limits(use, (pair or (None, None) for pair in reading.intervals(use)), values["value"])
    elif {"lower_kg_ha", "upper_kg_ha"} <= by_role.keys():
        sides = (reading.numbers(by_role[role], signed=True) for role in ("lower_kg_ha", "upper_kg_ha"))
        errors = _from_limits(use := by_role["lower_kg_ha"], zip(*sides, strict=True), values["value"])
    else:
        return
    if use.role != "sd_kg_ha":
        level = _level_of(use.column.header)
        reading.findings.tell(
            f'The CV of "{main.column.header}" comes from its limits, taken as {level}% limits.'
        )
    values["cv"] = _cvs(errors, values["value"])


def _from_limits(use: Use, limits: Iterable[tuple[Any, Any]], estimates: list[Any]) -> list[float | None]:
    """The SE of each estimate that lies between its limits."""
    width = 2 * _ses_to_a_limit(_level_of(use.column.header))
    return [
        (upper - lower) / width if None not in (lower, value, upper) and lower <= value < upper else None
        for (lower, upper), value in zip(limits, estimates, strict=True)
    ]


def _cvs(errors: list[float | None], values: list[float | None]) -> list[float | None]:
    pairs = zip(errors, values, strict=True)
    return [error / value if error is not None and value else None for error, value in pairs]


def _series_name(use: Use) -> str:
    heading, header = use.column.heading, re.sub(r"[*†‡¹²³]", "", use.column.header)
    kept = (header.replace(heading.named, "").strip("._") if heading.lake else header).split()
    if use.species or use.year:
        named = set(words_of(use.column.header)) - set(take_species(words_of(use.column.header))[1])
        kept = [word for word in kept if word.casefold() not in (*named, use.year, heading.named.casefold())]
    return " ".join(kept) or "CPUE"


def take_errors(reading: Reading, table: str, main: Use) -> dict[str, list[Any]]:
    """The project columns that cells such as 200 ± 30 or 8,000 (6,000–11,000) fill, beside the estimate.

    The column is left holding the estimates alone.
    """
    cells = reading.cells(main)
    if reading.exact or not any(map(_parts, cells[:300])):
        return {}
    found = list(map(_parts, cells))

    def numbers(part: str) -> list[float | None]:
        others: list[Cell] = cells if part == "estimate" else [""] * len(cells)
        reading.rewrite(main, [(m[part] or "") if m else c for m, c in zip(found, others, strict=True)])
        return reading.numbers(main, base_for(table, main.role))

    errors, lowers, uppers, estimates = map(numbers, ("error", "lower", "upper", "estimate"))
    header, warn = main.column.header, partial(reading.findings.warn, header=main.column.header)
    if words.has(header, "cv rse n range max iqr"):
        warn(f'Only the first number in each cell of "{header}" was read.', kind="first-number")
        return {}
    if any(errors) and not words.has(header, "se sd sem stderr stdev standard"):
        if words.has(header, "ci cl confidence interval limits 95 90 80"):
            errors = _from_margins(reading, main, errors)
        else:
            cure = 'If it is half of a confidence interval, add "(95% CI)" to the heading.'
            text = f'The second number in each cell of "{header}" was read as an SE.'
            warn(f"{text} {cure}", kind="second-number")
    if table == "index":
        spans = _from_limits(main, zip(lowers, uppers, strict=True), estimates)
        return {"cv": _cvs([one or other for one, other in zip(errors, spans, strict=True)], estimates)}
    _widen_to_95(reading, main, estimates, lowers, uppers)
    columns = zip(ERRORS_OF[main.role], (errors, lowers, uppers), strict=True)
    return {name: values for name, values in columns if any(values)}


def _parts(cell: Cell) -> re.Match[str] | None:
    return WITH_ERROR.fullmatch(cell.strip()) if isinstance(cell, str) else None
