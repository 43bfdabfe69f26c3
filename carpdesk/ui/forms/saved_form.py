"""Keeping a page's form and the settings saved in the project in step."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from carpdesk.analyses.catalogue import Analysis
from carpdesk.analyses.setting_values import saved_values, setting_name
from carpdesk.errors import UserError
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.saved import saved_scope
from carpdesk.reports.setting_values import changed_values
from carpdesk.reports.settings import BaseSettings, specs
from carpdesk.reports.stand_ins import as_given
from carpdesk.ui.forms.settings_form import SettingsForm
from carpdesk.ui.session import Session

Opening = Callable[[Snapshot], Mapping[str, Any]]
_IN_THE_WINDOW = {"form": "hauls"}
"""Where the window starts otherwise than the command line, which keeps the defaults that scripts rely on."""


class SavedForm:
    """``opening`` gives the values to show for a stock that has never had any saved."""

    def __init__(self, session: Session, analysis: Analysis, form: SettingsForm, opening: Opening) -> None:
        self._session, self._analysis, self._form, self._opening = session, analysis, form, opening
        self._loaded: tuple[tuple[str, str], dict[str, Any]] | None = None
        self._data: Snapshot | None = None
        self._shown: dict[str, Any] = {}

    def _is_new(self, data: Snapshot) -> bool:
        return data.setting(setting_name(self._analysis.name), *saved_scope(data)) is None

    def _wanted(self, data: Snapshot) -> tuple[tuple[str, str], dict[str, Any]]:
        values = dict(self._opening(data)) if self._is_new(data) else saved_values(data, self._analysis.name)
        usual = {name: value for name, value in _IN_THE_WINDOW.items() if name in self._form.editors}
        return saved_scope(data), usual | values

    def load(self, data: Snapshot) -> None:
        if (wanted := self._wanted(data)) != self._loaded:
            self._loaded = wanted
            self._form.usual = {**_IN_THE_WINDOW, **self._opening(data)}
            self._form.set_values(wanted[1])
            self._shown = self._form.values()
        if data is not self._data:
            self._form.set_data(data)
        self._data = data

    def forget(self) -> None:
        """Have the next ``load`` replace whatever the form shows."""
        self._loaded = None

    def save(self, settings: BaseSettings) -> None:
        """As one step that Edit › Undo takes back."""
        if self._data is None:
            return
        session, name = self._session, self._analysis.name
        # The form still belongs to the lake it was filled for, even if the toolbar has just moved on.
        stock = self._data.lake, self._data.species
        data = session.data.select(*stock)
        key = (setting_name(name), *saved_scope(data))
        before = dict(self._opening(data)) if self._is_new(data) else data.setting(*key)
        # Analyses that share their settings each have a few of their own.
        others = {setting: value for setting, value in before.items() if setting not in self._form.editors}
        values = json.loads(json.dumps(others | changed_values(settings)))
        try:
            if values != before:
                with session.project.edit(self._label(settings, data)) as edit:
                    edit.set_setting(key, values)
        except UserError as error:
            session.announced.emit(f"The settings were not saved. {error}")
        session.reload_settings()
        self._loaded, self._shown = self._wanted(session.data.select(*stock)), self._form.values()

    def _label(self, settings: BaseSettings, data: Snapshot) -> str:
        changed = [
            spec.label
            for name, spec in specs(type(settings)).items()
            if as_given(getattr(settings, name)) != self._shown[name]
        ]
        what = f'"{changed[0]}"' if len(changed) == 1 else counted(len(changed), "setting")
        return f"Change {what} in {self._analysis.title}" + (f", {data.lake}" if data.lake else "")
