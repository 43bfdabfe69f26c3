"""Colours that people with colour blindness can tell apart (Okabe and Ito 2008), on light and dark."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QFont

from carpdesk.reports.figures import Colour


@dataclass(frozen=True)
class Theme:
    paper: str
    ink: str
    series: tuple[str, ...]

    def colour(self, colour: Colour, opacity: float = 1.0) -> QColor:
        if isinstance(colour, str):
            roles = {"main": 0, "harvest": 1, "target": 4, "bad": 4}
            name = (
                self.series[roles[colour]]
                if colour in roles
                else {"observed": self.ink}.get(colour, "#8c8c8c")
            )
        else:
            name = self.series[colour % len(self.series)]
        result = QColor(name)
        result.setAlphaF(opacity)
        return result


LIGHT = Theme(
    "#ffffff",
    "#222222",
    ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#7a7a00", "#555555"),
)
DARK = Theme(
    "#1f2226",
    "#e6e6e6",
    ("#56b4e9", "#e69f00", "#2bc59a", "#e09cc3", "#ff8040", "#3f88d4", "#f0e442", "#bbbbbb"),
)


def font(pixels: int = 12, *, bold: bool = False) -> QFont:
    """Sized in pixels, so that a plot lays out alike on a screen and on paper."""
    result = QFont()
    result.setPixelSize(pixels)
    result.setBold(bold)
    # With a ligature, a search of a PDF for "fish" finds nothing.
    result.setFeature(QFont.Tag.fromString("liga"), 0)
    return result
