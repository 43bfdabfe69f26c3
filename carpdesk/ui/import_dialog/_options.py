"""The dialog's choices about the file, or about the one sheet in view."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QCheckBox, QFormLayout, QListWidget, QListWidgetItem, QSpinBox, QWidget

from carpdesk.importing.choices import EFFORT_SPANS, ROWS, SKIP, Choices
from carpdesk.importing.formats.limits import MAX_ROWS
from carpdesk.importing.plan import Plan
from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR
from carpdesk.project.names import COMMON_CARP, known_species
from carpdesk.project.schema import TABLES
from carpdesk.project.snapshot import Snapshot
from carpdesk.ui.widgets import Choice, tooltip

Choose = Callable[..., None]
"""Takes fields of Choices, by name."""

_FOUND = "As in the file"
ANSWERS: dict[str, dict[str, Any]] = {
    "dayfirst": {"Day first (9/4 is 9 April)": True, "Month first (9/4 is September 4)": False},
    "decimal": {"Point (1,234.5)": ".", "Comma (1.234,5)": ","},
    "fill_down": {"Same as above": True, "Not known": False},
    "removed": {"Removed": True, "Released": False},
}


class Options(QWidget):
    def __init__(self, plan: Plan, data: Snapshot, choose: Choose) -> None:
        super().__init__()
        self._choose = choose
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.fields: dict[str, QWidget] = {}
        names = [sheet.name for sheet in plan.source.sheets if sheet.rows]
        tables = {spec.label: name for name, spec in TABLES.items() if name != "left_out"}
        tables |= {"Nothing: skip it": SKIP} if len(names) > 1 else {}
        self._add_list("table", "&Holds", tables, "The kind of record.")
        self.sheets = self._add_sheets(names)
        species = dict.fromkeys([COMMON_CARP, *data.select(None, None).species_names(), *known_species()])
        self._add_name("lake", "&Lake", data.lake_names())
        self._add_name("species", "&Species", list(species))
        self._add_number("year", "&Year", FIRST_YEAR, LAST_YEAR, "For dates that have none.")
        self._add_list("dayfirst", "&Dates", ANSWERS["dayfirst"], "The order of day and month.")
        self._add_list("decimal", "Decimal &mark", ANSWERS["decimal"], "For numbers that are stored as text.")
        self._add_list(
            "fill_down", "&Blanks", ANSWERS["fill_down"], "What a blank lake, species or date means."
        )
        self._add_list("removed", "&Fish were", ANSWERS["removed"], "For counts of fish that do not say.")
        spans = {f"The {span}": span for span in EFFORT_SPANS}
        self._add_list("effort_per", "Effort is f&or", spans, "What one figure of effort stands for.")
        rows = {text: name for name, text in ROWS.items()}
        self._add_list("row", "&A row is", rows, "For a weight beside a count, and for tallies.")
        self._add_number("header_row", "Heading &row", 1, MAX_ROWS, "The row that holds the headings.")
        self._add_switch(
            "update_changed",
            "&Update the rows that changed",
            "Take the file, as it is read now, in place of what the project has from it.",
        )
        self._add_switch(
            "restore_deleted", "Bring back deleted ro&ws", "Those that you deleted from the project."
        )
        self._add_switch(
            "add_again", "Add &known rows again", "For hauls that only happen to equal ones in the project."
        )

    def _add(self, name: str, label: str, field: QWidget, tip: str) -> None:
        field.setToolTip(tooltip(tip))
        self.fields[name] = field
        self._form.addRow(label, field)

    def _add_list(self, name: str, label: str, answers: dict[str, Any], tip: str) -> None:
        field = Choice(14)
        for text, value in {_FOUND: None, **answers}.items():
            field.addItem(text, value)
        field.currentIndexChanged.connect(lambda: self._choose(**{name: field.currentData()}))
        self._add(name, label, field, tip)

    def _add_name(self, name: str, label: str, known: Sequence[str]) -> None:
        field = Choice(14)
        field.setEditable(True)
        field.setInsertPolicy(Choice.InsertPolicy.NoInsert)
        field.addItems(["", *known])
        if editor := field.lineEdit():
            editor.setPlaceholderText(_FOUND)
        field.currentTextChanged.connect(lambda text: self._choose(**{name: text.strip() or None}))
        self._add(name, label, field, f"For rows that name no {name}.")

    def _add_number(self, name: str, label: str, least: int, most: int, tip: str) -> None:
        field = QSpinBox(minimum=0, maximum=most)
        field.setSpecialValueText(_FOUND)
        field.valueChanged.connect(lambda value: self._choose(**{name: value if value >= least else None}))
        self._add(name, label, field, tip)

    def _add_switch(self, name: str, label: str, tip: str) -> None:
        field = self.fields[name] = QCheckBox(label)
        field.setToolTip(tooltip(tip))
        field.toggled.connect(lambda on: self._choose(**{name: on}))
        self._form.addRow(field)

    def _add_sheets(self, names: list[str]) -> QListWidget:
        sheets = QListWidget()
        # A tick box is outlined in a shade of the window's colour, which is lost in a dark list.
        palette = sheets.palette()
        palette.setColor(QPalette.ColorRole.Window, QColor("#f2f2f2"))
        sheets.setPalette(palette)
        for name in names:
            QListWidgetItem(name, sheets).setCheckState(Qt.CheckState.Unchecked)
        sheets.setFixedHeight(min(len(names), 6) * sheets.sizeHintForRow(0) + 6 if names else 0)
        sheets.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        sheets.itemChanged.connect(self._sheets_ticked)
        self._form.addRow("Shee&ts", sheets)
        self._form.setRowVisible(sheets, len(names) > 1)
        return sheets

    def _sheets_ticked(self) -> None:
        items = map(self.sheets.item, range(self.sheets.count()))
        self._choose(
            sheets=tuple(item.text() for item in items if item.checkState() == Qt.CheckState.Checked)
        )

    def show_plan(self, plan: Plan) -> None:
        taken = {part.block.sheet.name for part in plan.parts} | set(plan.choices.sheets)
        with QSignalBlocker(self.sheets):
            for item in map(self.sheets.item, range(self.sheets.count())):
                item.setCheckState(Qt.CheckState.Checked if item.text() in taken else Qt.CheckState.Unchecked)
        matches = [batch.match for batch in plan.batches]
        differs = bool(plan.again.withdrawn) or any(match.changes for match in matches)
        useful = {
            "removed": any({"fish", "marks"} & part.uses.keys() for part in plan.parts),
            "effort_per": any(
                use.role == "effort" for part in plan.parts for use in part.uses.get("fish", ())
            ),
            "row": any({"fish", "marks"} & part.uses.keys() for part in plan.parts),
            "update_changed": differs,
            "restore_deleted": any(match.deleted for match in matches),
            "add_again": differs or any(match.known for match in matches),
        }
        for name, is_useful in useful.items():
            chosen = getattr(plan.choices, name) != getattr(Choices(), name)
            self._form.setRowVisible(self.fields[name], is_useful or chosen)

    def show_choices(self, choices: Choices) -> None:
        for name, field in self.fields.items():
            value = getattr(choices, name)
            with QSignalBlocker(field):
                if isinstance(field, Choice) and not field.isEditable():
                    field.setCurrentIndex(0 if value is None else field.findData(value))
                elif isinstance(field, Choice) and (value or "") != field.currentText().strip():
                    field.setCurrentText(value or "")
                elif isinstance(field, QSpinBox) and not field.hasFocus():
                    field.setValue(value or 0)
                elif isinstance(field, QCheckBox):
                    field.setChecked(value)
