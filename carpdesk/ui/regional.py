"""How this computer writes numbers."""

from PySide6.QtCore import QLocale


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."
