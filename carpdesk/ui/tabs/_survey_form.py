"""The small form for a survey that fits on a scrap of paper. It shows its answer as it is typed."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCompleter,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from carpdesk.errors import UserError
from carpdesk.lakes.observations.typed_surveys import TypedSurvey
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.units import on_page, with_unit
from carpdesk.ui.data.notation import CellReader, Notation
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import Banner, text_label, tooltip


class SurveyForm(QDialog):
    """Values are read as on the Data tab. Save adds the rows as one step that can be undone."""

    def __init__(self, parent: QWidget, session: Session, survey: TypedSurvey) -> None:
        super().__init__(parent)
        self.setWindowTitle(survey.title)
        self._session, self._survey, self._notation = session, survey, Notation.of_system(session.units)
        self._fields = {field.name: field for line in survey.lines for field in line}
        self.lines: dict[str, QLineEdit] = {}
        self.answer, self.problem = text_label(bold=True), Banner("error")
        self.answer.setMinimumHeight(3 * self.answer.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(self._grid())
        for widget in (self.answer, self.problem, buttons):
            layout.addWidget(widget)
        self.resize(40 * self.fontMetrics().height(), 0)
        self._fill_in()
        self._update()

    def _grid(self) -> QGridLayout:
        grid = QGridLayout()
        for down, fields in enumerate(self._survey.lines):
            for across, field in enumerate(fields):
                line = self.lines[field.name] = QLineEdit()
                label = text_label(with_unit(field.label, field.quantity, self._session.units), wrap=False)
                line.setAccessibleName(label.text())
                line.setToolTip(tooltip(field.help))
                hint = "if it was a haul" if field.name == "removed_kg" else ""
                line.setPlaceholderText("such as 15 Oct 2025" if field.kind == "date" else hint)
                line.textEdited.connect(self._update)
                grid.addWidget(label, down, 2 * across)
                grid.addWidget(line, down, 2 * across + 1)
        return grid

    def _fill_in(self) -> None:
        data = self._session.data
        for name, known in (("lake", data.lake_names()), ("species", data.species_names())):
            completer = QCompleter(known, self)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            self.lines[name].setCompleter(completer)
        self.lines["lake"].setText(data.lake or "")
        self.lines["species"].setText(data.species or COMMON_CARP)
        self.lines["lake"].textChanged.connect(self._follow_lake)
        self._area_shown = ""
        self._follow_lake()
        self._focus()

    def start_from(self, numbers: Mapping[str, float | None]) -> None:
        """Show metric values that the user has typed elsewhere."""
        for name, number in numbers.items():
            if number is not None:
                self.lines[name].setText(self._written(name, number))
        self._update()
        self._focus()

    def _focus(self) -> None:
        next(line for line in self.lines.values() if not line.text()).setFocus()

    def _written(self, name: str, number: float) -> str:
        scale = self._fields[name].quantity.scale(self._session.units)
        return f"{number / scale:.6g}".replace(".", self._notation.decimal)

    def _follow_lake(self) -> None:
        """Show the lake's own area, unless the user has typed one."""
        line, area_ha = self.lines["area_ha"], None
        if line.text() == self._area_shown:
            with suppress(UserError):
                area_ha = self._session.data.area_ha(self._read("lake"))
            self._area_shown = self._written("area_ha", area_ha) if area_ha else ""
            line.setText(self._area_shown)

    def _read(self, name: str) -> Any:
        field = self._fields[name]
        try:
            return CellReader(self._session.data, "marks", self._notation).read(
                field, self.lines[name].text()
            )
        except UserError as error:
            raise UserError(f"{field.label}: {error}") from None

    def _in_words(self, text: str) -> str:
        return on_page(text, self._session.units)

    def _update(self) -> None:
        """What is half typed counts as empty until Save."""
        values = dict.fromkeys(self._fields)
        for name in values:
            with suppress(UserError):
                values[name] = self._read(name)
        try:
            answer = self._survey.answer(self._session.data, values)
        except UserError as error:
            answer = str(error)
        self.answer.setText(self._in_words(answer))
        self.problem.set_texts()

    def accept(self) -> None:
        session = self._session
        try:
            values = {name: self._read(name) for name in self._fields}
            with session.edit(f"Add a {self._survey.title.lower()}") as edit:
                self._survey.save(session.data, values, edit)
        except UserError as error:
            self.problem.set_texts(self._in_words(str(error)))
            return
        session.select(values["lake"], values["species"])
        super().accept()
