"""Boxes for a lake's area and a biomass estimate, and for the first lake of a project."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QGridLayout, QLineEdit, QVBoxLayout, QWidget

from carpdesk.errors import UserError
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.schema import TABLES, Field, Value
from carpdesk.project.units import on_page, with_unit
from carpdesk.ui.data.notation import CellReader, Notation
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import Banner, button, text_label, tooltip

ESTIMATE = ("biomass_kg_ha", "date", "lower_kg_ha", "upper_kg_ha")
_HINTS = {
    "lake": "Clear Lake",
    "area_ha": "",
    "biomass_kg_ha": "",
    "date": "15 May 2025",
    "lower_kg_ha": "if known",
    "upper_kg_ha": "if known",
}
_LABELS = {
    "lake": "Lake's name",
    "date": "Survey date",
    "lower_kg_ha": "Lower 95% limit",
    "upper_kg_ha": "Upper 95% limit",
}


def _field(name: str) -> Field:
    return TABLES["lakes" if name in ("lake", "area_ha") else "biomass"].field(name)


class LakeEntry(QWidget):
    """Enter saves all the boxes as one edit, or says what is wrong and keeps what was typed."""

    saved = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.asked: Sequence[str] = ()
        self.stock: tuple[str | None, str | None] = (None, None)
        self.lines = {
            name: QLineEdit(placeholderText=hint and f"e.g. {hint}") for name, hint in _HINTS.items()
        }
        self._labels = {name: text_label(wrap=False, scale=0.92) for name in _HINTS}
        self.save_button, self.problem = button("Save", self.save), Banner("error")
        grid = QGridLayout()
        grid.setVerticalSpacing(1)
        for at, (name, line) in enumerate(self.lines.items()):
            line.installEventFilter(self)
            line.returnPressed.connect(self.save)
            line.setToolTip(tooltip(_field(name).help))
            line.setMaximumWidth(self.fontMetrics().height() * (12 if name == "lake" else 8))
            grid.addWidget(self._labels[name], 0, at)
            grid.addWidget(line, 1, at)
        for name in ("lower_kg_ha", "upper_kg_ha"):
            self.lines[name].setPlaceholderText(_HINTS[name])
        grid.addWidget(self.save_button, 1, len(_HINTS))
        grid.setColumnStretch(len(_HINTS) + 1, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(grid)
        layout.addWidget(self.problem)
        session.units_changed.connect(self._show_units)
        self.ask((), None, None)

    def ask(self, names: Sequence[str], lake: str | None, species: str | None) -> None:
        if (lake, species) != self.stock:
            self._clear()
        self.asked, self.stock = names, (lake, species)
        for name, line in self.lines.items():
            line.setVisible(name in names)
            self._labels[name].setVisible(name in names)
        self._show_units()
        self.setVisible(bool(names))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """With nothing typed, Ctrl+Z is for the window: it takes back what was just saved."""
        undo = isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Undo)
        return undo and not any(line.text() for line in self.lines.values())

    def take_focus(self) -> None:
        if self.asked:
            self.lines[self.asked[0]].setFocus()

    def _show_units(self) -> None:
        for name, label in self._labels.items():
            field, units = _field(name), self._session.units
            label.setText(_LABELS.get(name) or with_unit(field.label, field.quantity, units))
            if name == "area_ha" and name in self.asked and self._session.data.lakes_in(self.stock[0]):
                label.setText(f"{self._session.data.lacking_area(self.stock[0] or '')}: {label.text()}")
            self.lines[name].setAccessibleName(label.text())

    def _clear(self) -> None:
        self.problem.set_texts()
        for line in self.lines.values():
            line.clear()

    def save(self) -> None:
        try:
            values = self._read()
            if values:
                self._write(values)
        except UserError as error:
            self.problem.set_texts(on_page(str(error), self._session.units))

    def _refuse(self, name: str, why: str) -> UserError:
        self.lines[name].setFocus()
        self.lines[name].selectAll()
        return UserError(f"{self._labels[name].text()}: {why}")

    def _read(self) -> dict[str, Value]:
        reader = CellReader(self._session.data, "biomass", Notation.of_system(self._session.units))
        values: dict[str, Value] = {}
        for name in self.asked:
            try:
                value = reader.read(_field(name), self.lines[name].text())
            except UserError as error:
                raise self._refuse(name, str(error)) from error
            if value not in (None, ""):
                values[name] = value
        if "lake" in self.asked and "lake" not in values:
            raise self._refuse("lake", "type it first.")
        if not values.keys().isdisjoint(ESTIMATE):
            self._check_estimate(values)
        return values

    def _check_estimate(self, values: dict[str, Value]) -> None:
        biomass, lower, upper = (values.get(f"{name}_kg_ha") for name in ("biomass", "lower", "upper"))
        if not isinstance(biomass, float) or biomass <= 0:
            raise self._refuse("biomass_kg_ha", "type the estimate, which must be above zero.")
        if "date" not in values:
            raise self._refuse("date", "type when the lake was surveyed. A month or a year will do.")
        if (lower is None) != (upper is None):
            raise self._refuse(
                "lower_kg_ha" if lower is None else "upper_kg_ha", "type both limits, or neither."
            )
        if isinstance(lower, float) and lower > biomass:
            raise self._refuse("lower_kg_ha", "it cannot be above the estimate.")
        if isinstance(upper, float) and upper < biomass:
            raise self._refuse("upper_kg_ha", "it cannot be below the estimate.")

    def _write(self, values: dict[str, Value]) -> None:
        session = self._session
        lake, species = str(values.get("lake") or self.stock[0]), self.stock[1] or COMMON_CARP
        estimate = {name: values[name] for name in ESTIMATE if name in values}
        measured = session.data.lacking_area(lake)
        what = " and ".join(["the area"] * ("area_ha" in values) + ["an estimate"] * bool(estimate))
        with session.edit(f"Enter {what} of {lake}" if what else f"Add {lake}") as edit:
            listed = edit.ids_where("lakes", "lake", measured)
            if "area_ha" in values and listed:
                edit.update("lakes", listed, {"area_ha": values["area_ha"]})
            elif not listed and not session.data.lakes_in(lake):
                edit.add("lakes", {"lake": lake, "area_ha": values.get("area_ha")})
            if estimate:
                edit.add("biomass", {"lake": lake, "species": species, **estimate})
        self._clear()
        if (session.data.lake, session.data.species) != (lake, species):
            session.select(lake, species, insist=True)
        self.saved.emit()
