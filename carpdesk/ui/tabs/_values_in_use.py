"""Showing, in grey in each empty box of a form, the value that the current result took for it."""

from collections.abc import Callable, Mapping

from carpdesk.project.numbers import with_mark
from carpdesk.project.units import number
from carpdesk.reports.report import Report
from carpdesk.reports.setting_parser import shown_scale
from carpdesk.ui.forms.setting_editors import TextEditor
from carpdesk.ui.regional import decimal_mark
from carpdesk.ui.results.analysis_page import AnalysisPage


def show_values_in_use(page: AnalysisPage, in_use: Callable[[Report], Mapping[str, float | None]]) -> None:
    """``in_use`` gives a report's metric values by the names of their settings."""

    def show() -> None:
        used = in_use(page.report) if page.report is not None and page.is_current() else {}
        for name, editor in page.form.editors.items():
            if isinstance(editor, TextEditor) and editor.spec.optional:
                value, scale = used.get(name), shown_scale(editor.spec, page.session.units)
                editor.line.setPlaceholderText(
                    editor.spec.empty
                    if value is None
                    else with_mark(number(value / scale, 4), decimal_mark())
                )

    for signal in (page.report_shown, page.form.edited, page.session.changed, page.session.units_changed):
        signal.connect(show)
