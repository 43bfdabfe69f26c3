"""The settings that a project keeps for a lake and species. Analyses may share one set, under one key."""

from contextlib import suppress
from typing import Any, TypeVar

from carpdesk.errors import UserError
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.settings import BaseSettings, specs

S = TypeVar("S", bound=BaseSettings)


def saved_scope(data: Snapshot) -> tuple[str, str]:
    """The lake and species under which settings are kept; "" stands for all of several."""
    with suppress(UserError):
        return data.one_stock()
    return data.lake or "", data.species or ""


def stored_name(key: str) -> str:
    return f"analysis:{key}"


def stored_values(data: Snapshot, key: str) -> dict[str, Any]:
    """All that is saved under ``key`` for the lake and species in view."""
    return dict(data.setting(stored_name(key), *saved_scope(data)) or {})


def stored_settings(data: Snapshot, key: str, settings_type: type[S]) -> S:
    known = specs(settings_type)
    return from_values(settings_type, {n: v for n, v in stored_values(data, key).items() if n in known})
