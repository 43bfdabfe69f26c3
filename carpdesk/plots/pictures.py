"""A figure as PNG, SVG or PDF, or painted onto a page."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from carpdesk.plots.gui_thread import on_gui_thread
from carpdesk.plots.view import FigureView
from carpdesk.project.units import Units, render
from carpdesk.project.xml_text import xml_text
from carpdesk.reports.figures import Figure

WIDTH, HEIGHT = 800, 460
DOTS_PER_INCH = 96
_PNG_SCALE = 2
_FEW_PANELS = 6


def paint_figure(painter: QPainter, box: QRectF, figure: Figure, units: Units) -> None:
    """Paint a figure as vectors into a box measured in 96ths of an inch. For the GUI thread only."""
    # Lines are as wide as in a PDF on a dense picture, a printer and a zoomed preview too.
    view = _laid_out(figure, units, box.size().toSize(), abs(painter.deviceTransform().m11()) or 1.0)
    view.paint_onto(painter, box)
    view.hide()


def _laid_out(figure: Figure, units: Units, size: QSize, ratio: float) -> FigureView:
    """The hidden view, which stays shown, and keeps this figure, until it has been painted."""
    view, wanted = _hidden_view(), f"{units} {size.toTuple()} {float(ratio)}"
    if not (view.isVisible() and view.property("laid_out") == wanted and view.figure is figure):
        view.resize(size)
        view.show()
        view.show_figure(figure, units, titled=bool(figure.title), pixel_ratio=ratio)
        view.setProperty("laid_out", wanted)
    return view


@cache
def _hidden_view() -> FigureView:
    view = FigureView()
    # It has to be shown, though nowhere, since a widget that was never shown ignores its size.
    view.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    view.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
    view.setUpdatesEnabled(False)
    return view


def _paint_whole(
    device: QImage | QSvgGenerator | QPdfWriter, figure: Figure, units: Units, size: QSize
) -> None:
    with QPainter(device) as painter:
        paint_figure(painter, QRectF(0, 0, size.width(), size.height()), figure, units)


def _image(figure: Figure, units: Units, size: QSize) -> QImage:
    image = QImage(size * _PNG_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PNG_SCALE)
    image.fill("white")
    _paint_whole(image, figure, units, size)
    # With this, Word places the picture at the size that was asked for.
    image.setDotsPerMeterX(round(DOTS_PER_INCH * _PNG_SCALE / 0.0254))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    return image


def _svg(target: QBuffer, figure: Figure, units: Units, size: QSize) -> None:
    # Only SVG 1.1 clips, which keeps lines inside the axes.
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(target)
    generator.setResolution(DOTS_PER_INCH)
    generator.setSize(size)
    generator.setViewBox(QRect(0, 0, size.width(), size.height()))
    generator.setTitle(xml_text(render(figure.title, units)))
    _paint_whole(generator, figure, units, size)


def _pdf(target: QBuffer, figure: Figure, units: Units, size: QSize) -> None:
    writer = QPdfWriter(target)
    writer.setResolution(DOTS_PER_INCH)
    exactly = QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(QSizeF(size) / DOTS_PER_INCH, QPageSize.Unit.Inch, "", exactly))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(xml_text(render(figure.title, units)))
    _paint_whole(writer, figure, units, size)


def _written(write: Callable[[QBuffer], object]) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    write(buffer)
    return bytes(buffer.data().data())


def picture(
    figure: Figure, units: Units, suffix: str = ".png", *, size: tuple[int, int] = (WIDTH, HEIGHT)
) -> bytes:
    """The contents of a picture file, of a ``size`` in 96ths of an inch. Any thread may ask."""
    if suffix == ".png":
        if len(figure.panels) > _FEW_PANELS:
            # The view keeps its axes, so these get a turn of their own.
            bare = replace(figure, panels=[replace(panel, layers=()) for panel in figure.panels])
            on_gui_thread(lambda: _laid_out(bare, units, QSize(*size), _PNG_SCALE))
        # Laying out and painting take a turn each, so that the window answers between them.
        on_gui_thread(lambda: _laid_out(figure, units, QSize(*size), _PNG_SCALE))
        # Compressing takes as long again and holds the interpreter, so the window has a turn after it too.
        image = on_gui_thread(lambda: _image(figure, units, QSize(*size)))
        # The stub wants the format as bytes, which Qt refuses.
        png = _written(lambda buffer: image.save(buffer, "PNG"))  # type: ignore[call-overload]
        on_gui_thread(lambda: None)
        return png
    draw = {".svg": _svg, ".pdf": _pdf}[suffix]
    return on_gui_thread(lambda: _written(lambda buffer: draw(buffer, figure, units, QSize(*size))))
