"""What every tab follows: the open project, the lake and species in view, and the units."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from carpdesk.errors import UserError
from carpdesk.progress import Progress
from carpdesk.project.edits import Edit
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.store import Project
from carpdesk.project.units import Units
from carpdesk.ui.dialogs import WaitDialog
from carpdesk.ui.worker import Task, Worker, load_module

T = TypeVar("T")


class Session(QObject):
    """One open project. The window makes a new session, and new tabs, for each project it opens."""

    changed = Signal()
    """The data, or the lake or species in view, changed. Read ``data``."""
    units_changed = Signal()
    table_wanted = Signal(str)
    """Someone asks the window to show a table on the Data tab."""
    import_wanted = Signal()
    choice_wanted = Signal(str)
    """Someone asks the toolbar to open its list of "lake" or "species"."""
    analysis_wanted = Signal(str)
    """Someone asks the window to show an analysis, by name."""
    step_wanted = Signal(object)
    """Someone asks the window to take a Step."""
    noticed = Signal(str, object)
    """A line above the tabs that must not be missed, and a list of Steps to go with it."""
    saved = Signal()
    """Anything at all may have been written to the project, a setting included."""
    put_away_changed = Signal()
    room_changed = Signal()
    """``short`` or ``narrow`` changed."""
    announced = Signal(str)
    """A line for the status bar."""
    exported = Signal(object)
    """A file was written, at this Path."""

    def __init__(
        self, project: Project, worker: Worker, units: Units = "us", parent: QObject | None = None
    ) -> None:
        super().__init__(parent)
        self.project, self.worker = project, worker
        self.data: Snapshot = project.snapshot()
        """The current data, with the lake and species in view."""
        self.units: Units = self.data.setting("units") or units
        self.units_were_chosen = False
        self.short = self.narrow = False
        """Whether the window is too small for the full layout, as on a laptop at 150%."""
        self.came_from = ""
        """The analysis that sent the user to the table in view, if one did."""
        self.put_away: frozenset[str] = frozenset(self.data.setting("put_away") or ())
        """The keys of the findings that the user has read and put away."""
        saved_view = self.data.setting("view")
        self._waiting: list[WaitDialog] = []
        self._insisted: tuple[str | None, str] | None = None
        self._chosen = saved_view is not None
        self._set_view(*(saved_view or (None, None)))

    def _set_view(self, lake: str | None, species: str | None) -> None:
        lakes = self.data.lake_names()
        if lake not in lakes:
            lake = lakes[0] if len(lakes) == 1 else None
        known = self.data.select(lake, None).species_names()
        if (lake, species) == self._insisted:
            known.append(species or "")
        if species not in known and not (species is None and self._chosen and len(known) > 1):
            species = COMMON_CARP if COMMON_CARP in known else next(iter(known), None)
        self.data = self.data.select(lake, species)

    def select(self, lake: str | None, species: str | None, *, insist: bool = False) -> None:
        """Put a lake and species in view; None is all of them.

        A species of which the lake has no record gives way to one that it has, unless the caller insists.
        """
        self._insisted = (lake, species) if insist and species else None
        self._chosen = True
        self._set_view(lake, species)
        self.remember("view", [self.data.lake, self.data.species])
        self.changed.emit()

    @property
    def settled_units(self) -> Units | None:
        """None while an empty project waits to take those of its first file."""
        return self.units if self.units_were_chosen or self.data.lake_names() else None

    def set_units(self, units: Units) -> None:
        self.units_were_chosen = True
        if units != self.units:
            self.units = units
            self.remember("units", units)
            self.units_changed.emit()

    def set_put_away(self, keys: frozenset[str]) -> None:
        self.put_away = keys
        self.remember("put_away", sorted(keys))
        self.put_away_changed.emit()

    def set_room(self, *, short: bool, narrow: bool) -> None:
        if (short, narrow) != (self.short, self.narrow):
            self.short, self.narrow = short, narrow
            self.room_changed.emit()

    def remember(self, name: str, value: Any) -> None:
        """Save how the project is being viewed. A read-only project is viewed all the same."""
        with suppress(UserError):
            self.project.save_setting(name, value)
        self.reload_settings()

    def reload_settings(self) -> None:
        """Take up saved settings. Tabs notice when they are next shown, so ``changed`` is not signalled."""
        self.data = self.project.snapshot().select(self.data.lake, self.data.species)
        self.saved.emit()

    def refresh(self) -> None:
        """Take up a change that was made directly to ``project``, as by an import on the worker."""
        self.reload_settings()
        self._set_view(self.data.lake, self.data.species)
        self.changed.emit()

    @contextmanager
    def edit(self, label: str) -> Iterator[Edit]:
        """A quick, undoable change, after which every tab follows."""
        with self.project.edit(label) as edit:
            yield edit
        self.refresh()

    def wait_for(self, parent: QWidget, title: str, work: Callable[[Progress], T]) -> T:
        """Do ``work`` on the worker behind a progress dialog; return its result or raise its error.

        Cancel raises ``Cancelled``. Use it inside ``dialogs.reporting_errors``.
        """
        outcome: list[Any] = []
        errors: list[Exception] = []
        loop, dialog = QEventLoop(), WaitDialog(parent, title)

        def end(into: list[Any], value: Any) -> None:
            into.append(value)
            loop.quit()

        dialog.cancel_wanted.connect(lambda: self.worker.cancel(dialog))
        task = Task(
            work, lambda result: end(outcome, result), lambda error: end(errors, error), dialog.set_progress
        )
        self.worker.start(dialog, task)
        self._waiting.append(dialog)
        # Quick work ends before the dialog would flash up; until then clicks and keys wait their turn.
        dialog.opening.timeout.connect(loop.quit)
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        while not outcome and not errors:
            dialog.show()
            if loop.exec() < 0:
                self.worker.shut_down()
        self._waiting.remove(dialog)
        dialog.finish()
        if errors:
            raise errors[0]
        result: T = outcome[0]
        return result

    def stop_waiting(self, then: Callable[[], object]) -> bool:
        """If ``wait_for`` is under way, cancel its work, call ``then`` a little later, and return True."""
        for dialog in self._waiting:
            dialog.reject()
        if self._waiting:
            QTimer.singleShot(50, self, then)
        return bool(self._waiting)

    def load(self, parent: QWidget, module: str) -> Any:
        """Import a module that is too slow to load when the window opens, without freezing the window."""
        return self.wait_for(parent, "Getting ready", lambda _: load_module(module))
