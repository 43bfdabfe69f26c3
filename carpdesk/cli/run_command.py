"""``carpdesk run ANALYSIS [PROJECT]``."""

import argparse
import dataclasses
import sys
from pathlib import Path

from carpdesk.analyses import catalogue
from carpdesk.analyses.setting_values import save_settings, saved_values
from carpdesk.cli._common import (
    assignments,
    help_entry,
    idle_warnings,
    open_project,
    settings_help,
    tell_of_corrections,
)
from carpdesk.cli._plot_files import add_plot_arguments, write_plot
from carpdesk.errors import UserError
from carpdesk.export import files
from carpdesk.export.text import as_console_text, as_json
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.store import Project
from carpdesk.project.units import Units
from carpdesk.reports.report import Report
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.settings import BaseSettings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("analysis", metavar="ANALYSIS", nargs="?")
    add(
        "project",
        metavar="PROJECT",
        nargs="?",
        help="a .carpdesk file or an example; not needed if settings suffice",
    )
    add("--lake", metavar="L")
    add("--species", metavar="S")
    add(
        "--set",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        help='metric, unless a unit follows: "89 lb/acre"',
    )
    add("--defaults", action="store_true", help="ignore the settings that the window saved in the project")
    add("--save", action="store_true", help="keep these settings in the project, as the window does")
    add("--json", action="store_true", help="print the result as JSON: metric and unrounded")
    add(
        "--out",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help="write an .xlsx, .pdf or .docx; may be repeated",
    )
    add(
        "--plot",
        metavar="[NAME=]FILE",
        action="append",
        default=[],
        help="write a plot as .png, .svg or .pdf",
    )
    add_plot_arguments(parser)
    add(
        "--units",
        choices=("metric", "us"),
        help="for text and files (default: as the project was last shown)",
    )
    add("--paper", choices=("letter", "a4"), help="(default: as set in the window, or letter)")
    add("-h", "--help", action="store_true", help="list the analyses, or the settings of one")
    parser.set_defaults(print_help=parser.print_help)


def run(args: argparse.Namespace) -> None:
    if args.help:
        args.print_help()
        print(_analyses_help() if args.analysis is None else _settings_help(catalogue.find(args.analysis)))
        return
    if args.analysis is None:
        raise UserError(f"Name an analysis to run.\n{_analyses_help()}")
    analysis = catalogue.find(args.analysis)
    for path in args.out:
        files.check_suffix(path, files.REPORT_SUFFIXES)
    data = _data(args)
    args.units = args.units or data.setting("units") or "metric"
    units: Units = args.units
    # A quota is rounded in the units that it is printed in.
    settings, report = _report(analysis, data.with_setting("units", units), args)
    if args.save:
        _save(analysis, settings, data, args.project)
    for path in args.out:
        files.write_report(report, path, units, args.paper or files.paper_of(data))
    for wanted in args.plot:
        write_plot(report, wanted, args)
    print(as_json(report) if args.json else as_console_text(report, units, tables=not args.out))
    for path in args.out:
        print(f"\nWrote {path}", file=sys.stderr if args.json else sys.stdout)


def _data(args: argparse.Namespace) -> Snapshot:
    if args.project is None:
        with Project.create() as project:
            return project.snapshot().select(args.lake, args.species)
    with open_project(args.project) as project:
        tell_of_corrections(project)
        return project.snapshot().find(args.lake, args.species)


def _report(
    analysis: catalogue.Analysis, data: Snapshot, args: argparse.Namespace
) -> tuple[BaseSettings, Report]:
    """The settings as given, and the report, whose own settings may have the automatic ones filled in."""
    given = assignments(args.set)
    if args.defaults:
        data = data.without_settings("analysis:")
    saved = saved_values(data, analysis.name)
    settings = from_values(analysis.settings_type, saved | given)
    report = analysis.run(data, settings)
    idle = idle_warnings(settings, given)
    kept = ", ".join(name for name in saved if name not in given)
    notes = [f"These settings were saved in the project (--defaults ignores them): {kept}."] * bool(kept)
    report = dataclasses.replace(report, warnings=(*report.warnings, *idle), notes=(*report.notes, *notes))
    return settings, report


def _save(analysis: catalogue.Analysis, settings: BaseSettings, data: Snapshot, name: str | None) -> None:
    with Project.create() if name is None else open_project(name) as project:
        if project.path is None:
            raise UserError("--save needs a project file to keep the settings in, not an example.")
        save_settings(project, project.snapshot().select(data.lake, data.species), analysis.name, settings)


def _analyses_help() -> str:
    return "\n".join(
        ["\nanalyses:", *(help_entry(name, a.help) for name, a in catalogue.all_analyses().items())]
    )


def _settings_help(analysis: catalogue.Analysis) -> str:
    return (
        f"\n{analysis.name}: {analysis.help}\n\nsettings, for --set"
        f" KEY=VALUE:\n{settings_help(analysis.settings_type)}"
    )
