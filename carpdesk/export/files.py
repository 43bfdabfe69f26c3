"""Writing a report or a figure to the kind of file that its name asks for."""

from pathlib import Path

from carpdesk.errors import UserError
from carpdesk.export.documents.document import Paper as Paper
from carpdesk.export.documents.document import printable
from carpdesk.export.formats import titled
from carpdesk.plots.saved import PlotOptions, with_options
from carpdesk.progress import Progress, silent
from carpdesk.project.files import written_whole
from carpdesk.project.phrases import joined
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import Units
from carpdesk.reports.figures import Figure
from carpdesk.reports.report import Report

REPORT_SUFFIXES = (".xlsx", ".pdf", ".docx")
FIGURE_SUFFIXES = (".png", ".svg", ".pdf")


def paper_of(data: Snapshot) -> Paper:
    return "a4" if data.setting("paper") == "a4" else "letter"


def check_suffix(path: Path, allowed: tuple[str, ...]) -> str:
    if path.suffix.lower() not in allowed:
        raise UserError(
            f"{path.name} is not a kind of file CarpDesk writes. End its name with {joined(allowed, 'or')}."
        )
    return path.suffix.lower()


def write_report(
    report: Report,
    path: Path,
    units: Units,
    paper: Paper = "letter",
    progress: Progress = silent,
) -> None:
    write = {".xlsx": _write_workbook, ".pdf": _write_pdf, ".docx": _write_word}
    write[check_suffix(path, REPORT_SUFFIXES)](report, path, units, paper, progress)


def _write_workbook(report: Report, path: Path, units: Units, paper: Paper, progress: Progress) -> None:
    from carpdesk.export.workbooks import cells, for_report

    book = for_report.workbook_of(report, units, progress)
    book.properties.title = printable(titled(report), units)[:255]
    cells.save(book, path, paper)


def _write_pdf(report: Report, path: Path, units: Units, paper: Paper, progress: Progress) -> None:
    from carpdesk.export.documents import for_report as _documents
    from carpdesk.export.paper import pdf_file

    pdf_file.write_document(_documents.document_of(report, units), path, units, paper, progress)


def _write_word(report: Report, path: Path, units: Units, paper: Paper, progress: Progress) -> None:
    from carpdesk.export.documents import for_report as _documents
    from carpdesk.export.paper import word

    word.write_word(_documents.document_of(report, units), path, units, paper, progress)


def write_figure(figure: Figure, path: Path, units: Units, *, options: PlotOptions | None = None) -> None:
    from carpdesk.plots.pictures import HEIGHT, WIDTH, picture

    options, suffix = options or PlotOptions(), check_suffix(path, FIGURE_SUFFIXES)
    contents = picture(
        with_options(figure, options, units), units, suffix, size=options.pixels((WIDTH, HEIGHT))
    )
    with written_whole(path) as draft:
        draft.write_bytes(contents)
