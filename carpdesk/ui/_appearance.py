"""Light and dark."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

THEMES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}


def apply_theme(theme: str) -> None:
    """Palettes of our own, since not every desktop lets a program ask for the system's dark one."""
    if theme not in ("light", "dark"):
        theme = "dark" if QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else "light"
    dark = theme == "dark"
    palette = QPalette(QColor("#3a3e44" if dark else "#f2f2f2"), QColor("#2b2e33" if dark else "#f2f2f2"))
    role = QPalette.ColorRole
    colours = {
        role.Base: ("#ffffff", "#1f2226"),
        role.AlternateBase: ("#f4f6f8", "#272b30"),
        role.Text: ("#1a1a1a", "#e6e6e6"),
        role.WindowText: ("#1a1a1a", "#e6e6e6"),
        role.ButtonText: ("#1a1a1a", "#e6e6e6"),
        role.PlaceholderText: ("#707070", "#9a9a9a"),
        role.Highlight: ("#0072b2", "#2a7fb8"),
        role.Accent: ("#0072b2", "#56b4e9"),
        role.HighlightedText: ("#ffffff", "#ffffff"),
        role.Link: ("#005f96", "#7cc4f0"),
    }
    for part, pair in colours.items():
        palette.setColor(part, QColor(pair[dark]))
    for part in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, part, QColor("#8a8a8a"))
    QApplication.setPalette(palette)
    # Fusion outlines a tick box in a shade darker than the window, which is lost on a dark one.
    palette.setColor(role.Base, QColor("#62676f" if dark else "#ffffff"))
    for kind in ("QCheckBox", "QRadioButton"):
        QApplication.setPalette(palette, kind)  # type: ignore[arg-type]  # The stub wants bytes.
    # A widget that a style sheet touches keeps its old colours, and so do all the widgets inside it.
    # They are listed first, since redrawing a plot deletes widgets.
    styled = Qt.WidgetAttribute.WA_StyleSheet
    for widget in [widget for widget in QApplication.allWidgets() if widget.testAttribute(styled)]:
        widget.setPalette(QPalette())
        if widget.styleSheet():
            widget.setStyleSheet(widget.styleSheet())
