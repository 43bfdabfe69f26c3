"""An editor for each kind of setting."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QPlainTextEdit,
    QSlider,
    QVBoxLayout,
    QWidget,
)

from carpdesk.project.units import Units, on_page
from carpdesk.reports.setting_parser import parse_typed, shown_scale
from carpdesk.reports.setting_values import as_text, describe, unit_of
from carpdesk.reports.settings import BaseSettings, Spec
from carpdesk.ui.regional import decimal_mark
from carpdesk.ui.widgets import Choice, IgnoreWheel, button, row, text_label

_TYPING_PAUSE_MS = 600
_SLIDER_STEPS = 200
RecordEditor = Callable[[QWidget, str, type[BaseSettings], BaseSettings | None, Units], BaseSettings | None]


class Editor(QWidget):
    """Holds one setting's metric value. Showing it in other units never rounds what is held."""

    edited = Signal()
    wide = False
    """Whether it needs the form's whole width."""

    def __init__(self, spec: Spec) -> None:
        super().__init__()
        self.spec = spec
        self.units: Units = "metric"
        self._value: Any = spec.default
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(2)

    def _add(self, control: QWidget, layout: QHBoxLayout | None = None) -> None:
        control.setAccessibleName(self.spec.label)
        self.setFocusProxy(control)
        self._layout.addLayout(layout or row(control))

    def value(self) -> Any:
        """The value; a UserError if what was typed is not one."""
        return self._value

    def show_value(self, value: Any, units: Units) -> None:
        self._value, self.units = value, units

    def flush(self) -> None:
        """Take up what is still being typed."""

    def _set(self, value: Any) -> None:
        self._value = value
        self.edited.emit()


class TextEditor(Editor):
    """A number, a list of numbers or a line of text, taken up after a pause in the typing."""

    def __init__(self, spec: Spec) -> None:
        super().__init__(spec)
        is_long = spec.many and len(spec.default or ()) > 3
        self.wide = (
            (spec.kind is str and not spec.many) or (spec.optional and len(spec.empty) > 16) or is_long
        )
        self._typed = False
        self.line, self._unit = QLineEdit(), text_label(wrap=False)
        self.line.setPlaceholderText(spec.empty if spec.optional or (spec.many and not spec.default) else "")
        self.line.setMinimumWidth(56)
        self._unit.setMinimumWidth(self.fontMetrics().horizontalAdvance("per year"))
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self.edited)
        self.line.textEdited.connect(self._typing)
        self.line.editingFinished.connect(self.flush)
        self._add(self.line, row(self.line, self._unit))
        self._slider = None
        if spec.slider is not None:
            self._slider = QSlider(Qt.Orientation.Horizontal)
            self._slider.setMaximum(_SLIDER_STEPS)
            self._slider.setAccessibleName(spec.label)
            self._slider.installEventFilter(IgnoreWheel(self))
            self._slider.valueChanged.connect(self._slid)
            self._slider.sliderReleased.connect(self.edited)
            self._layout.addWidget(self._slider)

    def _typing(self) -> None:
        self._typed = True
        self._pause.start()

    def flush(self) -> None:
        if self._pause.isActive():
            self._pause.stop()
            self.edited.emit()

    def _slid(self, step: int) -> None:
        low, high = self.spec.slider or (0, 1)
        scale = shown_scale(self.spec, self.units)
        shown = float(f"{(low + (high - low) * step / _SLIDER_STEPS) / scale:.3g}")
        self._typed = False
        self._value = self.spec.kind(min(max(shown * scale, low), high))
        self.line.setText(as_text(self.spec, self._value, self.units, decimal_mark()))
        self.edited.emit()

    def value(self) -> Any:
        if self._typed:
            text = self.line.text().strip()
            if self._unit.text().startswith("$"):
                text = text.removeprefix("$")
            self._value = parse_typed(self.spec, text, self.units, decimal_mark())
            self._typed = False
            self._place_slider()
        return self._value

    def show_value(self, value: Any, units: Units) -> None:
        super().show_value(value, units)
        self._typed = False
        self._pause.stop()
        # A value typed in the other units has more digits than the box has room for.
        shown = float(f"{value:.7g}") if isinstance(value, float) and units == "metric" else value
        self.line.setText("" if value is None else as_text(self.spec, shown, units, decimal_mark()))
        self.line.setCursorPosition(0)
        self._unit.setText(unit_of(self.spec, units))
        self._unit.setVisible(bool(self._unit.text()))
        self._place_slider()

    def _place_slider(self) -> None:
        if self._slider is not None and self.spec.slider is not None and self._value is not None:
            low, high = self.spec.slider
            self._slider.blockSignals(True)
            self._slider.setValue(round(min(max((self._value - low) / (high - low), 0), 1) * _SLIDER_STEPS))
            self._slider.blockSignals(False)


class ParagraphEditor(Editor):
    wide = True

    def __init__(self, spec: Spec) -> None:
        super().__init__(spec)
        self.text = QPlainTextEdit(tabChangesFocus=True)
        self.text.setFixedHeight(self.fontMetrics().lineSpacing() * 5)
        self.text.textChanged.connect(self._changed)
        self._add(self.text)

    def _changed(self) -> None:
        if self.text.toPlainText() != self._value:
            self._set(self.text.toPlainText())

    def show_value(self, value: Any, units: Units) -> None:
        super().show_value(value or "", units)
        self.text.setPlainText(value or "")


class ChoiceEditor(Editor):
    def __init__(self, spec: Spec) -> None:
        super().__init__(spec)
        self.combo = Choice()
        self.combo.activated.connect(lambda index: self._set(list(self._options)[index]))
        self._add(self.combo)
        self.offer(spec.choices or {})
        self.wide = spec.options is not None or max(map(len, self._options.values())) > 16

    def offer(self, choices: Mapping[Any, str]) -> None:
        nothing = {None: self.spec.empty.capitalize()} if self.spec.optional and self.spec.empty else {}
        self._choices = {**nothing, **choices}
        self.show_value(self._value, self.units)

    def show_value(self, value: Any, units: Units) -> None:
        super().show_value(value, units)
        # A saved value that the data no longer offer stays in view, to explain the message about it.
        self._options = self._choices | {value: self._choices.get(value, str(value))}
        self.combo.clear()
        self.combo.addItems(list(self._options.values()))
        self.combo.setCurrentIndex(list(self._options).index(value))


class TicksEditor(Editor):
    """A yes or no, or any number of a few choices."""

    wide = True

    def __init__(self, spec: Spec) -> None:
        super().__init__(spec)
        self.boxes = {key: QCheckBox(label) for key, label in (spec.choices or {True: spec.label}).items()}
        for box in self.boxes.values():
            box.clicked.connect(self._ticked)
            self._layout.addWidget(box)

    def _ticked(self) -> None:
        ticked = tuple(key for key, box in self.boxes.items() if box.isChecked())
        self._set(ticked if self.spec.many else bool(ticked))

    def show_value(self, value: Any, units: Units) -> None:
        super().show_value(value, units)
        for key, box in self.boxes.items():
            box.setChecked(key in value if self.spec.many else bool(value))


class RecordsEditor(Editor):
    """A list whose items are settings of their own, each edited in a dialog. One may give a ``label``."""

    wide = True

    def __init__(self, spec: Spec, edit_record: RecordEditor) -> None:
        super().__init__(spec)
        self._edit_record = edit_record
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setAlternatingRowColors(True)
        self.list.itemActivated.connect(lambda: self._edit(self.list.currentRow()))
        # Not the focus proxy: the list is hidden while empty, and Tab would stick at the setting before.
        self.list.setAccessibleName(spec.label)
        self._layout.addWidget(self.list)
        self._for_selection = (
            button("Edit…", lambda: self._edit(self.list.currentRow())),
            button("Remove", lambda: self._replace(self.list.currentRow())),
        )
        self._layout.addLayout(
            row(button("Add…", lambda: self._edit(len(self._value))), *self._for_selection)
        )

    def _edit(self, index: int) -> None:
        current = self._value[index] if index < len(self._value) else None
        record = self._edit_record(self, self.spec.label, self.spec.kind, current, self.units)
        if record is not None:
            self._replace(index, record)

    def _replace(self, index: int, *records: BaseSettings) -> None:
        self.show_value((*self._value[:index], *records, *self._value[index + 1 :]), self.units)
        self.edited.emit()

    def show_value(self, value: Any, units: Units) -> None:
        super().show_value(value, units)
        self.list.clear()
        labels = (
            on_page(getattr(record, "label", ""), units) or describe(record, units, decimal_mark())
            for record in value
        )
        self.list.addItems(list(labels))
        self.list.setCurrentRow(len(value) - 1)
        self.list.setFixedHeight(self.fontMetrics().lineSpacing() * min(8, 2 * len(value) + 1))
        for widget in (self.list, *self._for_selection):
            widget.setVisible(bool(value))


def editor_for(spec: Spec, edit_record: RecordEditor) -> Editor:
    if issubclass(spec.kind, BaseSettings):
        return RecordsEditor(spec, edit_record)
    if spec.choices is not None or spec.options is not None:
        return TicksEditor(spec) if spec.many else ChoiceEditor(spec)
    if spec.kind is bool:
        return TicksEditor(spec)
    return ParagraphEditor(spec) if spec.multiline else TextEditor(spec)
