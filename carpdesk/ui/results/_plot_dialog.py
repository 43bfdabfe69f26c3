"""Saving a plot, with its title, ranges and size as the user wants them."""

from contextlib import suppress

from PySide6.QtCore import QRectF, QSizeF, Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QDialog, QFormLayout, QLineEdit, QVBoxLayout, QWidget

from carpdesk.errors import UserError
from carpdesk.export import files
from carpdesk.export.formats import safe_stem
from carpdesk.plots.axes import Scale
from carpdesk.plots.pictures import DOTS_PER_INCH, HEIGHT, WIDTH, paint_figure, picture
from carpdesk.plots.saved import PlotOptions, typed_number, uncropped, with_options
from carpdesk.project.numbers import with_mark
from carpdesk.project.units import Units, on_page
from carpdesk.reports.figures import Figure
from carpdesk.ui import dialogs
from carpdesk.ui.regional import decimal_mark
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import Banner, button, row, text_label

_KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF"}


def save_plot(parent: QWidget, session: Session, figure: Figure, stem: str) -> None:
    dialog = PlotDialog(parent, session, figure, stem)
    dialog.exec()
    dialog.deleteLater()


def copy_plot(figure: Figure, units: Units) -> None:
    QApplication.clipboard().setImage(QImage.fromData(picture(uncropped(figure), units)))


class _Sample(QWidget):
    """The picture as it will be saved, scaled to the room."""

    def __init__(self, units: Units) -> None:
        super().__init__()
        self._units: Units = units
        self._shown: tuple[Figure, QSizeF] | None = None
        self._image = QImage()
        self.setMinimumHeight(150)

    def show_figure(self, figure: Figure, size: QSizeF) -> None:
        self._shown, ratio = (figure, size), self.devicePixelRatioF()
        scale = min(1.0, self.width() / size.width(), self.height() / size.height()) * ratio
        self._image = QImage((size * scale).toSize(), QImage.Format.Format_RGB32)
        with QPainter(self._image) as painter:
            painter.scale(scale, scale)
            painter.fillRect(QRectF(0, 0, size.width() + 2, size.height() + 2), Qt.GlobalColor.white)
            paint_figure(painter, QRectF(0, 0, size.width(), size.height()), figure, self._units)
        self._image.setDevicePixelRatio(ratio)
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._shown is not None:
            self.show_figure(*self._shown)

    def paintEvent(self, event: QPaintEvent) -> None:
        spare = QSizeF(self.size()) - self._image.deviceIndependentSize()
        with QPainter(self) as painter:
            painter.drawImage(round(spare.width() / 2), round(spare.height() / 2), self._image)


class PlotDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, figure: Figure, stem: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Save plot")
        self._session, self._units = session, session.units
        self._figure, self._stem = figure, f"{stem} - {safe_stem(figure.name)}"
        self._per_inch, unit = (1.0, "in") if self._units == "us" else (2.54, "cm")
        self._sample, self.problem = _Sample(self._units), Banner("error")
        self._pause = QTimer(self, singleShot=True, interval=300)
        self._pause.timeout.connect(self._refresh)
        self.lines: dict[str, QLineEdit] = {}
        form = QFormLayout()
        form.addRow("&Title", self._line("title", "Title", on_page(self._figure.title, self._units)))
        for name, axis in (("x", figure.x), ("y", uncropped(figure).y)):
            heading = Scale(axis, self._units).heading
            others = (Scale(getattr(panel, name), self._units).heading for panel in uncropped(figure).panels)
            if not axis.categories and all(other == heading for other in others):
                low, high = (self._line(f"{name}_{end}", f"{heading}, {end}") for end in ("from", "to"))
                form.addRow(text_label(heading, wrap=False), row(low, text_label("to", wrap=False), high))
        width, height = (
            self._line(
                name,
                f"{name.capitalize()} ({unit})",
                with_mark(f"{inches * self._per_inch:.3g}", decimal_mark()),
            )
            for name, inches in zip(("width", "height"), _last_size(), strict=True)
        )
        form.addRow(f"Width and height ({unit})", row(width, text_label("by", wrap=False), height))
        self.save_button = button("&Save…", self._save, "As PNG, SVG or PDF.")
        self.copy_button = button("&Copy", self._copy, "To paste into Word or PowerPoint.")
        actions = (self.save_button, self.copy_button, button("Cancel", self.reject))
        layout = QVBoxLayout(self)
        layout.addWidget(self._sample, 1)
        layout.addLayout(form)
        layout.addWidget(self.problem)
        layout.addLayout(row(None, *actions))
        for action in actions:
            action.setAutoDefault(True)
        self.save_button.setDefault(True)
        room = self.screen().availableSize()
        self.resize(min(824, room.width() - 40), min(660, room.height() - 60))
        self._pause.start(0)

    def _line(self, name: str, label: str, text: str = "") -> QLineEdit:
        line = self.lines[name] = QLineEdit(text, placeholderText="none" if name == "title" else "automatic")
        line.setAccessibleName(label)
        line.setCursorPosition(0)
        line.textChanged.connect(lambda: self._pause.start(300))
        return line

    def _number(self, name: str) -> float | None:
        line = self.lines.get(name)
        return None if line is None else typed_number(line.text(), line.accessibleName(), decimal_mark())

    def _options(self) -> PlotOptions:
        width, height = (
            usual / DOTS_PER_INCH if typed is None else typed / self._per_inch
            for typed, usual in ((self._number("width"), WIDTH), (self._number("height"), HEIGHT))
        )
        x, y = ((self._number(f"{name}_from"), self._number(f"{name}_to")) for name in "xy")
        return PlotOptions(self.lines["title"].text().strip(), x, y, (width, height))

    def _refresh(self) -> PlotOptions | None:
        """Show the plot as set, or else what is wrong."""
        self._pause.stop()
        try:
            options = self._options()
            figure, size = with_options(self._figure, options, self._units), options.pixels((WIDTH, HEIGHT))
        except UserError as error:
            self.problem.set_texts(on_page(str(error), self._units))
            return None
        self.problem.set_texts()
        self._sample.show_figure(figure, QSizeF(*size))
        return options

    def _save(self) -> None:
        if (options := self._refresh()) is None:
            return
        with dialogs.reporting_errors(self):
            if (path := dialogs.choose_to_save(self, "Save plot", self._stem, _KINDS)) is not None:
                self._session.wait_for(
                    self,
                    f"Writing {path.name}",
                    lambda _: files.write_figure(self._figure, path, self._units, options=options),
                )
                self._session.exported.emit(path)
                self._finish(options)

    def _copy(self) -> None:
        if (options := self._refresh()) is not None:
            figure, size = with_options(self._figure, options, self._units), options.pixels((WIDTH, HEIGHT))
            QApplication.clipboard().setImage(QImage.fromData(picture(figure, self._units, size=size)))
            self._finish(options)

    def _finish(self, options: PlotOptions) -> None:
        dialogs.preferences().setValue("plot_inches", " ".join(map(str, options.size or ())))
        self.accept()


def _last_size() -> tuple[float, float]:
    """A report's plots are wanted all of one size."""
    with suppress(ValueError):
        width, height = map(float, str(dialogs.preferences().value("plot_inches")).split())
        return width, height
    return WIDTH / DOTS_PER_INCH, HEIGHT / DOTS_PER_INCH
