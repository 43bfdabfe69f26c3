"""The worker loads modules while the window runs."""

import gc
import importlib
import pkgutil

from shiboken6 import Shiboken

import carpdesk.export
import carpdesk.ui
from carpdesk.ui.worker import ROOM_FOR_CLASSES


def test_every_qt_class_fits_in_the_room_that_was_made(application):
    for package in (carpdesk.ui, carpdesk.export):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    gc.collect()
    classes, waiting = set(), [Shiboken.Object]
    while waiting:
        classes.add(kind := waiting.pop())
        waiting += kind.__subclasses__()
    assert 300 < len(classes) < ROOM_FOR_CLASSES
