"""Reading a file into cells. Its content says what format it is, whatever its name."""

import zipfile
import zlib
from pathlib import Path
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from carpdesk.errors import UserError
from carpdesk.importing.formats import _ods as ods
from carpdesk.importing.formats import _text as text
from carpdesk.importing.formats import _xls as xls
from carpdesk.importing.formats import _xlsx as xlsx
from carpdesk.importing.formats import limits
from carpdesk.importing.formats.cells import Source
from carpdesk.progress import Progress, silent

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt", ".inp")
PASTED = "Pasted text"

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    ParseError,
    ExpatError,
    LookupError,
    ValueError,
    OverflowError,
    # zipfile's word for an encrypted part, or one packed in a way that it does not know.
    RuntimeError,
)


def read_file(path: Path, progress: Progress = silent, encoding: str | None = None) -> Source:
    """The cells of a workbook or text file. ``encoding`` overrides the detection of a text file's own."""
    try:
        if path.is_dir():
            raise UserError(f"{path} is a folder. Choose a spreadsheet in it.")
        limits.check_size(path.name, path.stat().st_size)
        with path.open("rb") as file:
            start = file.read(8)
            if not start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
                data = start + file.read(limits.MAX_FILE_BYTES)
                limits.check_size(path.name, len(data))
                return text.read_bytes(path.name, data, encoding, progress)
        return _read_archive(path, progress) if start.startswith(b"PK") else xls.read(path, progress)
    except FileNotFoundError as error:
        raise UserError(f"There is no file at {path}. Check the name.") from error
    except OSError as error:
        raise UserError(
            f"{path} could not be read ({error.strerror or error}). Close it in other programs, or copy it."
        ) from error
    except _DAMAGE as error:
        raise UserError(
            f"{path.name} is damaged or incomplete. Open it in Excel and save it as a new .xlsx file."
        ) from error


def read_text(pasted: str, progress: Progress = silent) -> Source:
    """The cells of text copied from a spreadsheet."""
    limits.check_size(PASTED, len(pasted))
    return text.read_string(PASTED, pasted, progress)


def _read_archive(path: Path, progress: Progress) -> Source:
    with zipfile.ZipFile(path) as archive:
        limits.check_archive(path.name, archive)
        parts = archive.namelist()
        if "xl/workbook.xml" in parts:
            return xlsx.read(path, archive, progress)
        if "content.xml" in parts:
            return ods.read(path.name, archive, progress)
    raise UserError(f"{path.name} is not a kind of workbook that CarpDesk reads. Save it as .xlsx or CSV.")


def file_name(source: Source) -> str:
    """What tells one file from another; "" for pasted text, which has nothing of the kind."""
    return "" if source.name == PASTED else source.name
