"""CarpDesk: from carp harvest and survey spreadsheets to a removal quota that states its odds."""

import sys
from importlib.machinery import ModuleSpec

__version__ = "0.3.0"


class _ReleasedPaths:
    """The last finder that Python asks, so a module that is where its name says never reaches it."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith("carpdesk.") or name == "carpdesk._moved":
            return None
        from carpdesk._moved import spec_for

        return spec_for(name)


sys.meta_path.append(_ReleasedPaths())
