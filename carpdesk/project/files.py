"""Writing a file whole or not at all."""

import errno
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from carpdesk.errors import UserError


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """Yield a draft to write; it takes the place of ``path`` only once it is complete and on disk."""
    draft = path.parent / f"~{uuid.uuid4().hex[:12]}{path.suffix}"
    try:
        # Outside Windows a read-only file can be replaced, although it cannot be written to.
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError
        try:
            draft.touch(exist_ok=False)
        except PermissionError as error:
            raise UserError(
                f"{path} was not written. Its folder is read-only. Use another folder."
            ) from error
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise UserError(f"{path} was not written. {_cure(error)}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _cure(error: OSError) -> str:
    if isinstance(error, PermissionError):
        return "It is open in another program, such as Excel, or is read-only. Close it, or use another name."
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "Its folder does not exist. Choose another folder."
    if error.errno == errno.EROFS:
        return "Its disk is read-only. Choose another disk."
    if error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
        return "The disk is full. Free some space, or choose another disk."
    return f"The system says: {error.strerror or error}. Choose another name or folder."
