"""The preview, printing, and the dialog that saves a plot."""

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPageRanges
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QDialog

from carpdesk.export.documents.for_report import document_of
from carpdesk.export.paper.layout import lay_out
from carpdesk.ui.results._plot_dialog import PlotDialog
from carpdesk.ui.results._preview import PreviewDialog
from tests.export.test_documents import FIGURE, REPORT, pdf_pages


@pytest.fixture
def session(window):
    window.open_project("clear-lake")
    return window.session


@pytest.fixture
def preview(window, session, qtbot):
    dialog = PreviewDialog(window, session, REPORT, lay_out(document_of(REPORT, "us"), "us", "letter"))
    dialog.show()
    qtbot.waitUntil(lambda: dialog.view.is_painted)
    yield dialog
    dialog.close()


@pytest.fixture
def print_to(monkeypatch, tmp_path):
    """Answers the printer's dialog by choosing a file. The machine's own printers are never asked for."""
    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "cups.sock"))
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path / 'bus.sock'}")

    def choose(path, pages=""):
        def answer(dialog):
            dialog.printer().setOutputFileName(str(path))
            dialog.printer().setPageRanges(QPageRanges.fromString(pages))
            return QDialog.DialogCode.Accepted

        monkeypatch.setattr(QPrintDialog, "exec", answer)
        return path

    return choose


def test_enter_saves_the_pages_that_were_shown(preview, answers, qtbot, tmp_path):
    qtbot.keyClick(preview.view, Qt.Key.Key_End)
    assert preview.view.page_in_view == len(preview.pages) - 1 > 0
    qtbot.keyClick(preview.view, Qt.Key.Key_Return)
    assert preview.isVisible(), "cancelling the chooser goes back to the preview"
    answers.paths.append(tmp_path / "r.pdf")
    qtbot.keyClick(preview.view, Qt.Key.Key_Return)
    assert len(PdfReader(tmp_path / "r.pdf").pages) == len(preview.pages)
    assert preview.isVisible() and "r.pdf" in preview.saved.texts[0]
    qtbot.keyClick(preview.view, Qt.Key.Key_Return)
    assert not preview.isVisible()


def test_the_preview_shows_the_page_at_any_zoom(preview, qtbot):
    for factor in (0.1, 100, 0.3):
        preview.view.zoom_by(factor)
        qtbot.waitUntil(lambda: preview.view.is_painted)
        image = preview.view.viewport().grab().toImage()
        down_the_middle = {image.pixelColor(image.width() // 2, y).name() for y in range(image.height())}
        assert "#fcf3df" in down_the_middle, "the ground of the verdict"


def test_the_chosen_pages_are_printed(preview, print_to, tmp_path):
    path = print_to(tmp_path / "printed.pdf", "1,3")
    preview.print_button.click()
    first, second = pdf_pages(path)
    assert "Survey first" in first and f"page 3 of {len(preview.pages)}" in second
    assert not preview.isVisible()


def test_a_plots_labels_print_at_the_size_of_the_text(preview, print_to, tmp_path):
    print_to(tmp_path / "printed.pdf", "1")
    preview.print_button.click()
    points = {}

    def note(text, matrix, text_matrix, font, size):
        points[text.strip()] = abs(size * matrix[0] * text_matrix[0])

    PdfReader(tmp_path / "printed.pdf").pages[0].extract_text(visitor_text=note)
    # Twelve 96ths of an inch.
    assert points["2020"] == pytest.approx(9, abs=0.3)


@pytest.mark.parametrize(
    ("name", "pages", "told"), [("p.pdf", "90", "no page 90"), ("no/p.pdf", "", "printer")]
)
def test_a_failed_print_says_why_and_keeps_the_preview(
    preview, print_to, answers, tmp_path, name, pages, told
):
    print_to(tmp_path / name, pages)
    preview.print_button.click()
    assert told in answers.told[0]
    assert preview.isVisible()


def test_a_plot_is_saved_at_the_size_typed_which_is_then_remembered(window, session, answers, tmp_path):
    session.set_units("us")
    dialog = PlotDialog(window, session, FIGURE, "stem")
    dialog.show()
    for name, text in {"width": "5", "height": "3", "y_from": "9", "y_to": "1"}.items():
        dialog.lines[name].setText(text)
    answers.paths.append(tmp_path / "p.png")
    dialog.save_button.click()
    assert "lower first" in dialog.problem.texts[0] and dialog.isVisible()
    dialog.lines["y_to"].setText("")
    dialog.save_button.click()
    assert QImage(str(tmp_path / "p.png")).size().toTuple() == (960, 576)
    session.set_units("metric")
    assert PlotDialog(window, session, FIGURE, "stem").lines["width"].text() == "12.7"
