"""Screenshots of the real window: xvfb-run -a -s "-screen 0 1600x1200x24" python -m tests.screenshot …"""

import argparse
import tempfile
from pathlib import Path

from PySide6.QtCore import QSettings

from carpdesk.ui._appearance import apply_theme
from carpdesk.ui._main_window import MainWindow
from carpdesk.ui._self_check import settle
from carpdesk.ui.application import start_application


def open_window(size=(1366, 700), dark=False):
    """A window that leaves the user's own preferences alone."""
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, tempfile.mkdtemp())
    start_application()
    apply_theme("dark" if dark else "light")
    window = MainWindow()
    window.resize(*size)
    window.show()
    return window


def show_analysis(window, name, values=None):
    window.workspace.show_analysis(name)
    settle(window)
    page = window.workspace.page
    page.change_settings(values or {})
    if page.analysis.slow:
        page.run()
    settle(window, 600)
    return page


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", help="a project file or an example")
    parser.add_argument("analysis")
    parser.add_argument("out", type=Path, help="the PNG to write")
    parser.add_argument("--lake")
    parser.add_argument("--species", default="common carp")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--units", default="us")
    parser.add_argument("--size", default="1366x700")
    parser.add_argument("--dark", action="store_true")
    parser.add_argument("--unfold", action="store_true", help="open the folded settings")
    parser.add_argument("--all", action="store_true", help="also OUT-1.png…, through every plot and table")
    args = parser.parse_args()
    window = open_window(tuple(map(int, args.size.split("x"))), args.dark)
    try:
        window.open_project(args.project)
        window.session.select(args.lake, args.species)
        window.session.set_units(args.units)
        page = show_analysis(window, args.analysis, dict(pair.split("=", 1) for pair in args.set))
        for fold in page.form.folds.values():
            fold.heading.setChecked(args.unfold)
        figures, tables = page.view.figures.chooser, page.view.tables.tabs
        for step in range(max(figures.count(), tables.count(), 1) if args.all else 1):
            if step < figures.count():
                figures.activated.emit(step)
            tables.setCurrentIndex(step)
            settle(window)
            window.grab().save(str(args.out.with_stem(f"{args.out.stem}-{step}") if step else args.out))
        if page.fault:
            raise page.fault
    finally:
        window.close()


if __name__ == "__main__":
    main()
