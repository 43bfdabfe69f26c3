"""``--plot`` and the flags that shape its picture."""

import argparse
import re
from pathlib import Path

from carpdesk.errors import UserError
from carpdesk.export import files
from carpdesk.plots.saved import PlotOptions, Range, named, typed_number
from carpdesk.reports.figures import gathered
from carpdesk.reports.report import Report

_SIZE = re.compile(r"([\d.]+) ?x ?([\d.]+) ?(in|cm)")


def add_plot_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--plot-title", metavar="TEXT", help='for --plot; "" for none')
    add("--plot-x", metavar="LOW:HIGH", help="the range of x, in the units shown; an end may be left out")
    add("--plot-y", metavar="LOW:HIGH", help="the same for y")
    add("--plot-size", metavar="WxH", help="such as 6.5x4in or 16x10cm")


def write_plot(report: Report, wanted: str, args: argparse.Namespace) -> None:
    """A figure by its name, or small multiples by their title. With no name, the first."""
    shown = gathered(report.figures)
    figures = {f.title: f for f in shown if f.panels} | {figure.name: figure for figure in report.figures}
    name, equals, path = wanted.partition("=")
    figure = figures.get(name) if equals else next(iter(shown), None)
    if figure is None:
        raise UserError(
            f'This result has no plot "{name * bool(equals)}". It has: {", ".join(figures) or "none"}.'
        )
    options = PlotOptions(
        args.plot_title,
        _range(args.plot_x, "--plot-x"),
        _range(args.plot_y, "--plot-y"),
        _size(args.plot_size),
    )
    figure = named(figure, (report.lake, report.species))
    files.write_figure(figure, Path(path if equals else wanted), args.units, options=options)


def _range(text: str | None, flag: str) -> Range:
    low, colon, high = (text or ":").partition(":")
    if not colon:
        raise UserError(f'{flag} is two numbers with a colon between them, such as 0:400, not "{text}".')
    return typed_number(low, flag), typed_number(high, flag)


def _size(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    match = _SIZE.fullmatch(text.strip().lower())
    if match is None:
        raise UserError(
            f'--plot-size is a width, a height and a unit, as in 6.5x4in or 16x10cm, not "{text}".'
        )
    width, height = (
        (typed_number(side, "--plot-size") or 0) / (2.54 if match[3] == "cm" else 1)
        for side in match.group(1, 2)
    )
    return width, height
