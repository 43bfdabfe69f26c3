"""The form for any Settings class."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLayout,
    QLineEdit,
    QScrollArea,
    QSlider,
    QVBoxLayout,
    QWidget,
)

from carpdesk.errors import Cancelled, UserError
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import Units, on_page
from carpdesk.reports.setting_parser import parse
from carpdesk.reports.setting_values import to_values
from carpdesk.reports.settings import BaseSettings, specs
from carpdesk.ui.forms.setting_editors import ChoiceEditor, Editor, TextEditor, editor_for
from carpdesk.ui.widgets import Banner, Fold, column, laid_out_stops, scrolling, text_label, tooltip

S = TypeVar("S", bound=BaseSettings)
MORE = "More"
"""The group whose settings stand first in the fold that holds all but the main ones."""


class _PassUndo(QObject):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        keys = QKeySequence.StandardKey
        return isinstance(event, QKeyEvent) and (event.matches(keys.Undo) or event.matches(keys.Redo))


class SettingsForm(QWidget):
    """With ``main``, everything else is under one fold. If it is empty, the settings of no group are main."""

    edited = Signal()

    def __init__(
        self, settings_type: type[BaseSettings], units: Units, main: Sequence[str] | None = None
    ) -> None:
        super().__init__()
        self._type = settings_type
        self._data: Snapshot | None = None
        self._units: Units = units
        self.editors: dict[str, Editor] = {}
        self._labels: dict[str, QWidget] = {}
        self.folds: dict[str, Fold] = {}
        self.usual: Mapping[str, Any] = {}
        """Values that a fold does not count as changed, besides the defaults."""
        self._groups = {
            name: spec.group if not main else "" if name in main else spec.group or MORE
            for name, spec in specs(settings_type).items()
        }
        self._nested = main is not None and any(self._groups.values())
        groups = dict.fromkeys(["", *[MORE] * self._nested, *self._groups.values()])
        sections = [self._section(group) for group in groups]
        for at, group in enumerate(groups):
            if group and not (self._nested and group == MORE):
                sections[at] = self.folds[group] = Fold(group, sections[at])
        self.last_section = sections[-1]
        if self._nested:
            self._more = column(*sections[1:])
            self.folds[MORE] = Fold("More settings", self._more)
            sections = [sections[0], self.folds[MORE]]
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for section in sections:
            layout.addWidget(section)
        self.set_values({})

    def add_folded(self, part: QWidget) -> None:
        """Put something last under "More settings"."""
        layout = self._more.layout()
        assert layout is not None
        layout.addWidget(part)

    def _folds_over(self, name: str) -> set[str]:
        group = self._groups[name]
        return {group, MORE if self._nested else group} if group else set()

    def _section(self, group: str) -> QWidget:
        section = QWidget()
        grid = QGridLayout(section)
        grid.setContentsMargins(0, 0, 0, 2)
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(1, 1)
        for line, (name, spec) in enumerate(
            item for item in specs(self._type).items() if self._groups[item[0]] == group
        ):
            editor = self.editors[name] = editor_for(
                spec, lambda *asked: edit_record(*asked, data=self._data)
            )
            editor.edited.connect(self._edited)
            if spec.kind is not bool:
                self._labels[name] = text_label(spec.label)
                grid.addWidget(self._labels[name], 2 * line, 0, 1, 1 + editor.wide)
            grid.addWidget(editor, *((2 * line + 1, 0, 1, 2) if editor.wide else (2 * line, 1)))
        return section

    def set_values(self, values: Mapping[str, Any]) -> None:
        """Show saved values; the rest, and any that this version cannot read, take their defaults."""
        for name, editor in self.editors.items():
            value = editor.spec.default
            if name in values:
                with suppress(UserError):
                    value = parse(editor.spec, values[name])
            self._show(name, value)
        self._hide_idle()

    def change(self, values: Mapping[str, Any]) -> None:
        """Set some metric values as if the user had."""
        for name, value in values.items():
            self._show(name, parse(self.editors[name].spec, value))
        self._edited()

    def set_data(self, data: Snapshot) -> None:
        """Offer the choices that depend on the project's data."""
        self._data = data
        for editor in self.editors.values():
            if editor.spec.options is not None and isinstance(editor, ChoiceEditor):
                editor.offer(editor.spec.options(data))

    def set_units(self, units: Units) -> None:
        self._units = units
        for name, value in self.values().items():
            self._show(name, value)

    def _show(self, name: str, value: Any) -> None:
        editor = self.editors[name]
        editor.show_value(value, self._units)
        for widget in (editor, self._labels.get(name, editor)):
            widget.setToolTip(tooltip(on_page(editor.spec.help, self._units)))

    def leave_undo_to_window(self) -> None:
        """A text box would keep Ctrl+Z for itself, even with nothing left to undo."""
        keys = _PassUndo(self)
        for line in self.findChildren(QLineEdit):
            line.installEventFilter(keys)

    def spread(self) -> None:
        """Put long boxes beside their labels too, where there is a dialog's width for them."""
        for name, editor in self.editors.items():
            section = editor.parentWidget()
            grid = section and section.layout()
            if (
                editor.wide
                and isinstance(editor, TextEditor | ChoiceEditor)
                and isinstance(grid, QGridLayout)
            ):
                line = grid.getItemPosition(grid.indexOf(editor))[0] - 1  # type: ignore[index]
                grid.addWidget(self._labels[name], line, 0)
                grid.addWidget(editor, line, 1)

    def named_in(self, message: str) -> dict[str, str]:
        """For released scripts: the label of each setting in use that a message names."""
        return {
            name: editor.spec.label
            for name, editor in self.editors.items()
            if not editor.isHidden()
            and any(part in message for part in (f'"{editor.spec.label}"', f"({name})", f"--set {name}="))
        }

    def go_to(self, name: str) -> None:
        """Unfold a setting, scroll to it and put the keyboard there."""
        editor = self.editors[name]
        for group in self._folds_over(name):
            self.folds[group].heading.setChecked(True)
        stop = next(laid_out_stops(editor), editor)
        stop.setFocus(Qt.FocusReason.TabFocusReason)
        area = self.parentWidget()
        while area is not None and not isinstance(area, QScrollArea):
            area = area.parentWidget()
        if area is not None:
            QTimer.singleShot(30, area, lambda: area.ensureWidgetVisible(editor))

    def is_sliding(self) -> bool:
        return any(slider.isSliderDown() for slider in self.findChildren(QSlider))

    def flush(self) -> None:
        """Take up what is still being typed."""
        for editor in self.editors.values():
            editor.flush()

    def focusNextPrevChild(self, forward: bool) -> bool:
        # What was just typed may bring up the very setting that Tab should go to.
        self.flush()
        return super().focusNextPrevChild(forward)

    def in_words(self, message: str) -> str:
        """A message in the units shown, less the keys that only the command line needs."""
        for name in self.editors:
            message = message.replace(f" ({name})", "")
        return on_page(message, self._units)

    def values(self) -> dict[str, Any]:
        """What is shown, unchecked; the default for what cannot be read."""
        values = {}
        for name, editor in self.editors.items():
            try:
                values[name] = editor.value()
            except UserError:
                values[name] = editor.spec.default
        return values

    def _edited(self) -> None:
        self._hide_idle()
        self.edited.emit()

    def _hide_idle(self) -> None:
        # Which settings apply must be known even while the values are out of range, so none is checked.
        draft = object.__new__(self._type)
        vars(draft).update(self.values())
        in_use: set[str] = set()
        changed: Counter[str] = Counter()
        for name, editor in self.editors.items():
            applies = editor.spec.applies(draft)
            editor.setVisible(applies)
            self._labels.get(name, editor).setVisible(applies)
            if applies:
                in_use |= self._folds_over(name)
                if getattr(draft, name) != self.usual.get(name, editor.spec.default):
                    changed.update(self._folds_over(name))
        for group, fold in self.folds.items():
            fold.setVisible(group in in_use)
            fold.set_note(f"{changed[group]} changed" if changed[group] and self._nested else "")

    def settings(self) -> BaseSettings:
        """The settings shown; a UserError if one is not allowed."""
        values = {}
        for name, editor in self.editors.items():
            try:
                values[name] = editor.value()
                editor.spec.check(values[name])
            except UserError:
                if not editor.isHidden():
                    raise
                values[name] = editor.spec.default
        return self._type(**values)


class SettingsDialog(QDialog):
    """A form with OK and Cancel. It stays open, saying why, until its settings are accepted."""

    def __init__(
        self, parent: QWidget, form: SettingsForm, use: Callable[[Any], object] | None, told: str = ""
    ) -> None:
        super().__init__(parent)
        self.form, self.problem, self._use = form, Banner("error"), use
        self.chosen: BaseSettings | None = None
        form.spread()
        for fold in form.folds.values():
            fold.heading.setChecked(True)
            fold.heading.toggled.connect(self._fit)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.ok_button, self.warning = buttons.button(QDialogButtonBox.StandardButton.Ok), Banner("warning")
        self._told, self._buttons = text_label(told), buttons
        self._layout = layout = QVBoxLayout(self)
        for widget in (
            self._told,
            scrolling(column(form, None, margin=4)),
            self.warning,
            self.problem,
            buttons,
        ):
            layout.addWidget(widget)
        self._told.setVisible(bool(told))
        self.resize(560, 200)

    def showEvent(self, event: QShowEvent) -> None:
        self._fit()
        super().showEvent(event)

    def _fit(self) -> None:
        """As tall as what is in sight, and never so short that a warning is cut."""
        if not self.isVisible():
            return
        margins, gap = self._layout.contentsMargins(), self._layout.spacing()
        width, height = self.width() - margins.left() - margins.right(), margins.top() + margins.bottom()
        for part in (self._told, self.warning, self.problem):
            if not part.isHidden():
                part.setMinimumHeight(0)
                part.setMinimumHeight(part.heightForWidth(width))
                height += part.minimumHeight() + gap
        for layout in reversed(self.form.findChildren(QLayout)):
            layout.invalidate()
        height += self.form.sizeHint().height() + self._buttons.sizeHint().height() + 4 * gap
        room = self.screen().availableGeometry()
        self.resize(self.width(), min(height, room.height() - 80))
        self.move(self.x(), max(room.top(), min(self.y(), room.bottom() - self.frameGeometry().height())))

    def warn(self, text: str, answer: str) -> None:
        """Give a reason not to go on, beside a button that is renamed to say that it does."""
        self.warning.set_texts(text)
        self.ok_button.setText(answer)

    def accept(self) -> None:
        try:
            chosen = self.form.settings()
            if self._use is not None:
                self._use(chosen)
        except UserError as error:
            self.problem.set_texts(self.form.in_words(str(error)))
            self._fit()
        except Cancelled:
            self.problem.set_texts()
        else:
            self.chosen = chosen
            super().accept()


def edit_record(
    parent: QWidget,
    title: str,
    settings_type: type[S],
    start: S | None,
    units: Units,
    use: Callable[[S], None] | None = None,
    *,
    data: Snapshot | None = None,
) -> S | None:
    """Ask for settings in a dialog; None for Cancel. ``use`` may refuse them with a UserError."""
    form = SettingsForm(settings_type, units)
    if data is not None:
        form.set_data(data)
    form.set_values({} if start is None else to_values(start))
    dialog = SettingsDialog(parent, form, use)
    dialog.setWindowTitle(title)
    dialog.exec()
    dialog.deleteLater()
    return dialog.chosen if isinstance(dialog.chosen, settings_type) else None
