"""The settings that a project keeps for an analysis, by its name."""

import json
from typing import Any, TypeVar

from carpdesk.analyses import catalogue
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.store import Project
from carpdesk.reports.saved import saved_scope as saved_scope
from carpdesk.reports.saved import stored_name
from carpdesk.reports.setting_parser import from_values as from_values
from carpdesk.reports.setting_parser import parse as parse
from carpdesk.reports.setting_parser import shown_scale as shown_scale
from carpdesk.reports.setting_values import as_text as as_text
from carpdesk.reports.setting_values import changed_values as changed_values
from carpdesk.reports.setting_values import describe as describe
from carpdesk.reports.setting_values import to_values as to_values
from carpdesk.reports.setting_values import unit_of as unit_of
from carpdesk.reports.settings import BaseSettings, specs

S = TypeVar("S", bound=BaseSettings)


def setting_name(analysis: str) -> str:
    """The name under which a project keeps the settings of an analysis, for each lake and species."""
    return stored_name(catalogue.find(analysis).shares or analysis)


def saved_values(data: Snapshot, analysis: str) -> dict[str, Any]:
    """What the window last saved for an analysis of the lake and species in view."""
    known = specs(catalogue.find(analysis).settings_type)
    saved = data.setting(setting_name(analysis), *saved_scope(data)) or {}
    return {name: value for name, value in saved.items() if name in known}


def save_settings(project: Project, data: Snapshot, analysis: str, settings: BaseSettings) -> None:
    """Keep the settings of an analysis for the lake and species in view."""
    name, scope = setting_name(analysis), saved_scope(data)
    saved = data.setting(name, *scope) or {}
    others = {key: value for key, value in saved.items() if key not in specs(type(settings))}
    values = json.loads(json.dumps(others | changed_values(settings)))
    if values != saved:
        project.save_setting(name, values, *scope)


def saved_settings(data: Snapshot, analysis: str, settings_type: type[S]) -> S:
    """The saved settings of an analysis, for another that builds on it."""
    return from_values(settings_type, saved_values(data, analysis))
