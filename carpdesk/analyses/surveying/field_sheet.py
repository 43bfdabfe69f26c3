"""A data sheet for the boat. Filled in, its workbook imports as fish and samples."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from carpdesk.analyses.surveying import plan
from carpdesk.errors import UserError
from carpdesk.findings import Step
from carpdesk.progress import Progress
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import LENGTH, MASS, PLAIN
from carpdesk.reports.report import Column, Report, Table, named_rows
from carpdesk.reports.saved import stored_settings
from carpdesk.reports.settings import BaseSettings, setting
from carpdesk.reports.stand_ins import is_stand_in, stand_in

_FEWEST_ROWS, _MOST_ROWS, _ON_A_PAGE = 10, 5000, 26
COLUMNS = (
    ("Date", PLAIN, "On the first row of each run."),
    ("Run", PLAIN, "Its number that day, on its first row."),
    ("Effort (min)", PLAIN, "The run's time with the current on, on its first row."),
    ("Count", PLAIN, "Empty for one fish. 0 for a run that caught none."),
    ("Length", LENGTH, "Total length, of every fish."),
    ("Weight", MASS, "Of one fish in five or more, of all sizes."),
    ("Tag", PLAIN, "The number given today, or the one that the fish came with."),
    ("Recap (same year)", PLAIN, "1 if it was marked on an earlier day of this study."),
    ("Tag lost", PLAIN, "1 if it has a scar or a clip, and no tag."),
    ("Removed", PLAIN, "1 if it was killed or kept."),
    ("Notes", PLAIN, ""),
)
"""Each heading, its quantity, and what to write under it."""


@dataclass(frozen=True)
class Settings(BaseSettings):
    gear: str = setting("Electrofishing", "Gear", "Printed at the top of the sheet.")
    rows: int = setting(
        stand_in(104),
        "Rows",
        "How many lines for fish. Left empty, it is what Plan a survey asks for, or 104 with no plan.",
        minimum=_FEWEST_ROWS,
        maximum=_MOST_ROWS,
        empty="as planned",
    )


@dataclass(frozen=True)
class FieldSheet:
    lake: str
    species: str
    gear: str
    rows: int


def _rows(data: Snapshot, settings: Settings, progress: Progress) -> int:
    if is_stand_in(settings.rows):
        with suppress(UserError):
            planned = plan.fish_to_handle(data, stored_settings(data, "survey-plan", plan.Settings), progress)
            return min(max(planned, _FEWEST_ROWS), _MOST_ROWS)
    return int(settings.rows)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    progress(0.0, "Laying out the sheet")
    lakes, names = data.lake_names(), data.species_names()
    lake = data.lake or (lakes[0] if len(lakes) == 1 else "")
    species = data.species or (names[0] if len(names) == 1 else COMMON_CARP)
    rows = _rows(data, settings, progress)
    pages = math.ceil(rows / _ON_A_PAGE)
    columns = [Column("column", "Column"), Column("what", "What to write")]
    return Report(
        analysis="field-sheet",
        title="Field data sheet",
        lake=lake or None,
        species=species,
        summary=f"A sheet of {rows:,} lines for marking {species}{f' in {lake}' if lake else ''}: a PDF for "
        "the boat, and a workbook to type into, which imports straight back.",
        lead=f"That is about {pages} pages; for one to photocopy, set Rows to {_ON_A_PAGE}." * (pages > 1),
        settings=replace(settings, rows=rows),
        steps=[Step("Print or export the sheet…", action="export")],
        tables=[
            Table(
                "columns",
                "Columns",
                columns,
                named_rows(columns, [(name, what) for name, _, what in COLUMNS]),
            )
        ],
        detail=FieldSheet(lake, species, settings.gear, rows),
    )
