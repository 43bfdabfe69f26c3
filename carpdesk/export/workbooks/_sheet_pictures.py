"""A figure on a worksheet."""

from openpyxl.drawing.image import Image
from openpyxl.worksheet.worksheet import Worksheet

from carpdesk.export.workbooks.cells import put
from carpdesk.project.units import Units
from carpdesk.reports.figures import Figure


class _Png(Image):
    """openpyxl's own image needs Pillow, only to learn a size that is known here."""

    def __init__(self, png: bytes, width: int, height: int) -> None:
        self._png, self.width, self.height, self.format = png, width, height, "png"

    def _data(self) -> bytes:
        return self._png


def add_picture(sheet: Worksheet, row: int, figure: Figure, units: Units, width: int, height: int) -> None:
    try:
        from carpdesk.plots.pictures import picture
    except ImportError as error:
        # A server without Qt's system libraries still gets every number.
        put(sheet, row, 1, f"The plot is missing because the drawing library did not load: {error}")
        return
    sheet.add_image(_Png(picture(figure, units, size=(width, height)), width, height), f"A{row}")
