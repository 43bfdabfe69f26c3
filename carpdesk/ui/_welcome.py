"""What the window shows while no project is open."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QWidget

from carpdesk.paths import RESOURCES
from carpdesk.project.examples import examples
from carpdesk.ui.widgets import button, column, row, scrolling, text_label


def welcome_page(
    *,
    import_file: Callable[[], None],
    new_project: Callable[[], object],
    choose_project: Callable[[], None],
    open_project: Callable[[str], None],
    recent: Sequence[Path],
) -> QWidget:
    logo = QLabel()
    logo.setPixmap(QIcon(str(RESOURCES / "icon.svg")).pixmap(64, 64))
    tagline = text_label(
        "From your harvest and survey spreadsheets to a quota sheet you can sign.", scale=1.15
    )
    title = column(text_label("CarpDesk", bold=True, scale=2.2), tagline)
    sections: dict[str, list[tuple[str, Callable[[], object], str]]] = {
        "Recent projects": [
            (path.stem, partial(open_project, str(path)), str(path.parent)) for path in recent[:4]
        ],
        "Start": [
            (
                "Import a spreadsheet…",
                import_file,
                "An Excel or CSV file, just as you keep it. You can also drop one on this window.",
            ),
            ("Open a project…", choose_project, "A .carpdesk file that you saved before."),
            ("New empty project…", new_project, "To type or paste your data in."),
        ],
        "Try an example": [(e.title, partial(open_project, e.name), e.summary) for e in examples().values()],
    }
    grid = QGridLayout()
    grid.setColumnStretch(1, 1)
    grid.setHorizontalSpacing(14)
    for heading, entries in sections.items():
        if entries:
            label = text_label(heading, bold=True, scale=1.15)
            label.setContentsMargins(0, 14, 0, 0)
            grid.addWidget(label, grid.rowCount(), 0, 1, 2)
        for text, action, about in entries:
            line = grid.rowCount()
            grid.addWidget(_entry(text, action), line, 0, Qt.AlignmentFlag.AlignVCenter)
            grid.addWidget(text_label(about), line, 1)
    top = row(logo, title)
    top.setStretch(1, 1)
    content = column(top, grid)
    content.setFixedWidth(780)
    return scrolling(column(None, row(None, content, None), None, margin=16))


def _entry(text: str, action: Callable[[], object]) -> QPushButton:
    entry = button(text.replace("&", "&&"), action)
    entry.setAutoDefault(True)
    entry.setMinimumHeight(32)
    entry.setMaximumWidth(340)
    return entry
