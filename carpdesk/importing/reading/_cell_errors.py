"""An estimate with its error in the same cell: 200 ± 30, 12.5 (2.1) or 8,000 (6,000–11,000)."""

import re
from typing import Any

from carpdesk.importing.blocks.mapping import Use, base_for
from carpdesk.importing.formats.cells import Cell
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.values.levels import at_95, level_of, ses_to_a_limit
from carpdesk.importing.values.measures import words_of
from carpdesk.importing.values.numbers import WITH_ERROR, tidy

_STANDARD = {"se", "sd", "sem", "stderr", "stdev", "standard"}
_LIMITS = {"ci", "cl", "confidence", "interval", "limits", "95", "90", "80"}
_FIRST_ROWS = 300
_NAMES = {
    "biomass_kg_ha": ("sd_kg_ha", "lower_kg_ha", "upper_kg_ha"),
    "population": ("population_se", "population_lower", "population_upper"),
}


def take_errors(reading: Reading, table: str, main: Use) -> dict[str, list[Any]]:
    """The project columns that such errors fill. The column is left holding the estimates alone."""
    cells = reading.cells(main)
    if reading.exact or not any(map(_parts, cells[:_FIRST_ROWS])):
        return {}
    found = list(map(_parts, cells))

    def numbers(part: str) -> list[float | None]:
        others: list[Cell] = cells if part == "estimate" else [""] * len(cells)
        reading.rewrite(main, [(m[part] or "") if m else c for m, c in zip(found, others, strict=True)])
        return reading.numbers(main, base_for(table, main.role))

    errors, lowers, uppers, estimates = map(numbers, ("error", "lower", "upper", "estimate"))
    header, level = main.column.header, level_of(main.column.header)
    said = set(words_of(header))
    if said & {"cv", "rse", "n", "range", "max", "iqr"}:
        reading.findings.warn(
            f'Only the first number in each cell of "{header}" was read.', header=header, kind="first-number"
        )
        return {}
    if any(errors) and not said & _STANDARD:
        if said & _LIMITS:
            errors = [error and tidy(error / ses_to_a_limit(level)) for error in errors]
        else:
            reading.findings.warn(
                f'The second number in each cell of "{header}" was read as an SE. If it is half of a '
                'confidence interval, add "(95% CI)" to the heading.',
                header=header,
                kind="second-number",
            )
    for at, (lower, estimate, upper) in enumerate(zip(lowers, estimates, uppers, strict=True)):
        if lower is None or estimate is None or upper is None:
            continue
        if table == "index":
            errors[at] = abs(upper - lower) / (2 * ses_to_a_limit(level))
        elif lower <= estimate <= upper and level != level_of(""):
            lowers[at], uppers[at] = at_95(lower, estimate, upper, level)
    reading.findings.tell(f'"{header}" gives each value with its error or its {level}% limits.')
    if table == "index":
        return {
            "cv": [e / value if e and value else None for e, value in zip(errors, estimates, strict=True)]
        }
    columns = zip(_NAMES[main.role], (errors, lowers, uppers), strict=True)
    return {name: values for name, values in columns if any(values)}


def _parts(cell: Cell) -> re.Match[str] | None:
    return WITH_ERROR.fullmatch(cell.strip()) if isinstance(cell, str) else None
