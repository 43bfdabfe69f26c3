"""A result as it will print, with the buttons that print it or save it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QPushButton, QToolButton, QVBoxLayout, QWidget

from carpdesk.export import files
from carpdesk.export.documents.for_report import document_of
from carpdesk.export.formats import file_stem
from carpdesk.export.paper.layout import Pages, lay_out
from carpdesk.export.paper.pdf_file import write_pages
from carpdesk.progress import Progress
from carpdesk.reports.report import Report
from carpdesk.ui import dialogs
from carpdesk.ui.exporting import REPORT_KINDS, export
from carpdesk.ui.results._page_view import PageView
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import Banner, button, row, text_label
from carpdesk.ui.worker import load_module

_BUTTONS = {
    ".pdf": ("Save as P&DF…", "These pages, exactly."),
    ".docx": ("&Word…", "These pages as a document that you can edit."),
    ".xlsx": ("&Excel…", "A workbook with every table in full, and a contract's haul log."),
}
_ZOOM_STEP = 1.25


def preview(parent: QWidget, session: Session, report: Report, *, printing: bool = False) -> None:
    """Enter saves a PDF or, if the user came here by Print, prints."""
    units, paper = session.units, files.paper_of(session.data)
    with dialogs.reporting_errors(parent, units):
        pages = session.wait_for(
            parent,
            "Laying out the pages",
            lambda progress: lay_out(document_of(report, units), units, paper, progress),
        )
        dialog = PreviewDialog(parent, session, report, pages, printing=printing)
        dialog.exec()
        dialog.deleteLater()


class PreviewDialog(QDialog):
    def __init__(
        self, parent: QWidget, session: Session, report: Report, pages: Pages, *, printing: bool = False
    ) -> None:
        super().__init__(parent)
        self._session, self._report, self.pages = session, report, pages
        self.setWindowTitle(f"Preview: {pages.title}")
        self.view, self._place = PageView(pages), text_label(wrap=False)
        self.view.moved.connect(self._show_place)
        self.print_button = button("&Print…", self._print, "Choose the printer and the pages (Ctrl+P).")
        self.save_buttons: dict[str, QPushButton] = {
            suffix: button(text, partial(self._save, suffix), tip) for suffix, (text, tip) in _BUTTONS.items()
        }
        QShortcut(QKeySequence.StandardKey.Print, self, self._print)
        zooms = (
            self._zoom_button("−", "Zoom out", "Ctrl+-", lambda: self.view.zoom_by(1 / _ZOOM_STEP)),
            self._zoom_button("+", "Zoom in", "Ctrl++; Ctrl+=", lambda: self.view.zoom_by(_ZOOM_STEP)),
        )
        self._close, self.saved = button("Close", self.reject), Banner("info")
        session.exported.connect(self._show_saved)
        actions = (*self.save_buttons.values(), self.print_button, self._close)
        layout = QVBoxLayout(self)
        layout.addWidget(self.view, 1)
        layout.addWidget(self.saved)
        layout.addLayout(row(*zooms, self._place, None, *actions))
        for action in actions:
            action.setAutoDefault(True)
        (self.print_button if printing else self.save_buttons[".pdf"]).setDefault(True)
        room = self.screen().availableSize()
        self.resize(min(900, room.width() - 40), min(1000, room.height() - 60))
        self._show_place()
        self.view.setFocus()

    def _zoom_button(self, text: str, name: str, keys: str, zoom: Callable[[], None]) -> QToolButton:
        result, shortcut = QToolButton(), QShortcut(self)
        result.setText(text)
        result.setAccessibleName(name)
        result.setToolTip(f"{name} ({keys.split(';')[0]})")
        result.clicked.connect(lambda: zoom())
        shortcut.setKeys(QKeySequence.listFromString(keys))
        shortcut.activated.connect(zoom)
        return result

    def _show_place(self) -> None:
        self._place.setText(f"Page {self.view.page_in_view + 1} of {len(self.pages)}")

    def _show_saved(self, path: Path) -> None:
        """It stays open, since the same pages are often wanted in another kind of file."""
        self.saved.set_texts(f"Saved {path}")
        self._close.setDefault(True)
        self._close.setFocus()

    def _save(self, suffix: str) -> None:
        report, pages, units = self._report, self.pages, self._session.units

        def write(path: Path, progress: Progress) -> None:
            if path.suffix.lower() == ".pdf":
                write_pages(pages, path, progress)
            else:
                files.write_report(report, path, units, pages.paper, progress)

        export(self, self._session, file_stem(report), {suffix: REPORT_KINDS[suffix]} | REPORT_KINDS, write)

    def _print(self) -> None:
        with dialogs.reporting_errors(self):
            printing = self._session.wait_for(
                self, "Looking for printers", lambda _: load_module("carpdesk.export.paper.printing")
            )
            from PySide6.QtPrintSupport import QPrintDialog

            printer = printing.new_printer(self.pages)
            chooser = QPrintDialog(printer, self)
            chooser.setMinMax(1, len(self.pages))
            if chooser.exec() == QDialog.DialogCode.Accepted:
                self._session.wait_for(self, "Printing", partial(printing.print_pages, self.pages, printer))
                self._session.announced.emit(f"Sent to {printer.outputFileName() or printer.printerName()}.")
                self.accept()

    def done(self, result: int) -> None:
        self.view.stop()
        super().done(result)
