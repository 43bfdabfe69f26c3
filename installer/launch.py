"""The script that the built programs start with."""

import io
import os
import sys

from carpdesk.cli import main


def _main_without_console() -> int:
    """A Windows program with no console has no streams, so the reason for a failure needs a dialog."""
    sys.stdout, sys.stderr = io.StringIO(), (errors := io.StringIO())
    code = main()
    if sys.platform == "win32" and code and errors.getvalue():
        import ctypes

        error_icon = 0x10
        ctypes.windll.user32.MessageBoxW(None, errors.getvalue()[-1500:], "CarpDesk", error_icon)
    return code


def _restore_library_path() -> None:
    """Programs that CarpDesk starts, to show an exported sheet, must not load its bundled libraries."""
    if sys.platform == "linux":
        os.environ.pop("LD_LIBRARY_PATH", None)
        if original := os.environ.get("LD_LIBRARY_PATH_ORIG"):
            os.environ["LD_LIBRARY_PATH"] = original


if __name__ == "__main__":
    _restore_library_path()
    sys.exit(_main_without_console() if sys.stderr is None else main())
