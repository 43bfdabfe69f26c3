"""The report for a board as parts of a document: a brief of two pages, and an appendix."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from carpdesk.analyses.board.assessment import Assessment
from carpdesk.analyses.board.brief import Brief, Topic, unsaid
from carpdesk.analyses.board.lakes_brief import short_names
from carpdesk.export.documents.blocks import (
    as_grid,
    methods_blocks,
    notice_of,
    report_parts,
    settings_paragraph,
    warning_blocks,
)
from carpdesk.export.documents.document import Block, Heading, Headlines, Pairs, Paragraph, Part, Plot
from carpdesk.export.formats import checks_table
from carpdesk.findings import Finding, Verdict
from carpdesk.project.phrases import counted
from carpdesk.project.units import Units
from carpdesk.reports.figures import gathered
from carpdesk.reports.report import Report
from carpdesk.reports.setting_values import changed_values
from carpdesk.reports.settings import specs

_MOST_WARNINGS, _MOST_ROWS, _MOST_LAKES = 3, 16, 14
_PLOT_HEIGHT = 250
_BRIEF_PLOT_HEIGHTS = {"history": 350, "projection": 280}
# An appendix is for reading. These parts give a plot or some tables, and the workbook has the rest.
_SHOWN = {
    "forecast": (True, ("parameters", "observations")),
    "hindcast": (False, ("scores",)),
    "quota": (True, ("by_length",)),
    "settlement": (True, ("settlement",)),
    "harvest": (True, ()),
    "abundance": (True, ("estimates",)),
    "fit": (True, ()),
    "grid": (True, ()),
    "compare-strategies": (False, ("strategies",)),
    "cohort": (True, ("outcome",)),
}


def assessment_parts(report: Report, assessment: Assessment, units: Units) -> list[Part]:
    if assessment.brief is None:
        return [part for each in (report, *assessment.parts) for part in report_parts(each, units)]
    parts = brief_parts(report, assessment.brief, units)
    if not getattr(report.settings, "appendix", True):
        return parts
    if not assessment.parts and report.analysis == "all-assessments":
        return [*parts, *_lakes_appendix(report, assessment, units)]
    return [*parts, Part(_appendix(report, assessment, assessment.brief, units), new_page=True)]


def brief_parts(report: Report, brief: Brief, units: Units) -> list[Part]:
    pages = [[block for topic in page for block in _topic(topic, units)] for page in brief.pages]
    pages[0][:0] = _opening(brief, report.verdict, 0)
    pages = [blocks for blocks in pages if blocks]
    pages[0] += [Paragraph(brief.about_data, "quiet")] * bool(brief.about_data)
    return [Part(blocks, one_page=True) for blocks in pages]


def _opening(brief: Brief, verdict: Verdict | None, level: int) -> list[Block]:
    return [
        Heading(brief.title, level),
        *[Paragraph(brief.byline, "quiet")] * bool(brief.byline),
        *([notice_of(verdict)] if verdict else []),
        Paragraph(brief.summary, "answer"),
        *[Headlines(brief.headlines)] * bool(brief.headlines),
    ]


def _topic(topic: Topic, units: Units) -> list[Block]:
    blocks: list[Block] = [Heading(topic.title, 1), *map(Paragraph, topic.texts)]
    if (table := topic.table) is not None:
        grid = as_grid(table, units)
        if len(grid.rows) > _MOST_LAKES:
            more = f"The appendix has {len(grid.rows) - _MOST_LAKES} more, with less to remove."
            grid = replace(grid, rows=grid.rows[:_MOST_LAKES], note=f"{grid.note} {more}".strip())
        blocks.append(replace(grid, bold_rows=[-1] * (grid.rows[-1][0] == "All years")))
    if topic.figure is not None:
        blocks.append(Plot(topic.figure, _BRIEF_PLOT_HEIGHTS.get(topic.figure.name, _PLOT_HEIGHT)))
    return [*blocks, *_first_warnings(topic.warnings, "The appendix")]


def _first_warnings(warnings: Sequence[str], where: str) -> list[Block]:
    more = len(warnings) - _MOST_WARNINGS
    rest = Paragraph(f"{where} has {counted(more, 'more warning')}.", "quiet")
    return [*warning_blocks(warnings[:_MOST_WARNINGS]), *[rest] * (more > 0)]


def _appendix(report: Report, assessment: Assessment, brief: Brief, units: Units) -> list[Block]:
    said: list[str] = [warning for topic in brief.topics for warning in topic.warnings[:_MOST_WARNINGS]]
    further = unsaid(report.warnings, said, report.verdict)
    said += report.warnings
    plotted = {topic.figure.name for topic in brief.topics if topic.figure}
    blocks: list[Block] = [
        Heading("Appendix", 1),
        Paragraph("The main findings of each analysis. The report's workbook has them in full.", "quiet"),
        *(table for table in report.tables if table.name == "review"),
        report.table("data"),
        *[Heading("Further warnings")] * bool(further),
        *warning_blocks(further),
    ]
    # With nothing pinned, the strategies compared are another lake's examples.
    parts = [part for part in assessment.parts if getattr(part.settings, "pinned", True)]
    others = [part for part in parts if part.analysis not in _SHOWN]
    for part in parts:
        if part.analysis in _SHOWN:
            blocks += _part(part, unsaid(part.warnings, said), plotted)
            said += part.warnings
        elif part is others[0]:
            findings = ([each.summary, *unsaid(each.warnings, said)[:1]] for each in others)
            pairs = [(each.title, " ".join(texts)) for each, texts in zip(others, findings, strict=True)]
            blocks += [Heading("Other survey results"), Pairs(pairs)]
    changed = ((part, changed_values(part.settings).keys() | {"seed"}) for part in parts)
    return [
        *blocks,
        *methods_blocks([method for part in parts for method in part.methods], style="quiet"),
        Heading("Settings"),
        Paragraph(f"All are the defaults of CarpDesk {report.version}, but for any given here.", "quiet"),
        *(
            settings_paragraph(part, units, f"{part.title}.", only=names)
            for part, names in changed
            if names & specs(type(part.settings)).keys()
        ),
    ]


def _part(part: Report, warnings: Sequence[str], plotted: Collection[str]) -> list[Block]:
    with_plot, names = _SHOWN[part.analysis]
    figures = [figure for figure in gathered(part.figures) if figure.name not in plotted][:with_plot]
    is_quota = part.analysis == "quota"
    failed = replace(part, checks=[check for check in part.checks if check.status != "pass"])
    return [
        Heading(part.title),
        Paragraph("" if is_quota else part.lead, label=part.summary),
        *(Paragraph(note) for note in (part.notes[:3] if is_quota else ())),
        *_first_warnings(warnings, "The workbook"),
        *(figure if figure.panels else Plot(figure, _PLOT_HEIGHT) for figure in figures),
        *(table for table in part.tables if table.name in names and len(table.rows) <= _MOST_ROWS),
        *[Paragraph("Checklist: every check passes.")] * bool(part.checks and not failed.checks),
        checks_table(failed),
    ]


def _lakes_appendix(report: Report, assessment: Assessment, units: Units) -> list[Part]:
    parts: list[Part] = []
    for verdict, brief in assessment.lakes:
        # How far to trust a forecast is the same for every lake, and the brief has said it.
        blocks, last = _opening(brief, verdict, 2), brief.topics[-1]
        for topic in brief.topics:
            fresh = " ".join(topic.texts).removeprefix(topic.in_summary).strip()
            if fresh and topic is not last:
                blocks.append(Paragraph(fresh, label=f"{topic.title}."))
            blocks += [topic.table] if topic.table else []
            if topic.figure is not None and topic.figure.name == "history":
                blocks.append(Plot(topic.figure, _PLOT_HEIGHT - 30))
            blocks += _first_warnings(topic.warnings, "The lake's own report")
        parts.append(Part([*[Heading("Appendix", 1)] * (not parts), *blocks], one_page=True))
    rows = report.table("lacking").rows
    short = short_names({row["species"] for row in rows if row["species"]})
    lacking: dict[str, dict[str, list[str]]] = {}
    for row in rows:
        kinds = lacking.setdefault(row["lacks"], {}).setdefault(row["lake"], [])
        kinds += [short[row["species"]]] if row["species"] and not report.species else []
    named = {
        lacks: [lake + f" ({', '.join(kinds)})" * bool(kinds) for lake, kinds in lakes.items()]
        for lacks, lakes in lacking.items()
    }
    closing = [
        *warning_blocks(report.warnings[_MOST_WARNINGS:]),
        *[Heading("Lakes with no plan")] * bool(lacking),
        *(
            Paragraph(f"{', '.join(names)}.", label=Finding.of(lacks).on_paper)
            for lacks, names in named.items()
        ),
        *methods_blocks(report.methods, style="quiet"),
    ]
    return [*parts, Part(closing)]
