"""Do the main job with the built folder, as on a user's computer: ``python -m installer.smoke``.

It runs a copy outside the checkout, under a name with a space and non-ASCII letters, with no Python on PATH.
"""

import json
import os
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from installer.layout import COMMAND, FOLDER, NOTICES, WINDOWED

AWKWARD_NAME = "Jezioro Śniardwy 鯉"
"""No Windows code page but UTF-8 has all of these letters."""
PROJECT = f"{AWKWARD_NAME}.carpdesk"
FABLE_LAKE = (PROJECT, "--lake", "Fable Lake", "--species", "common carp")
CLEAR_LAKE_QUOTA_KG_HA = 65.10
"""As tests/analyses/quotas/test_quota.py works it out."""
_KEPT_VARIABLES = ("SYSTEMROOT", "WINDIR", "TEMP", "TMP", "TMPDIR", "LANG", "QT_QPA_FONTDIR")
_KEPT_PREFIXES = ("OMP_", "OPENBLAS_")
_SECONDS_ALLOWED = 600
_DETACHED_PROCESS = 0x8


def expect(condition: object, fault: str) -> None:
    if not condition:
        raise SystemExit(f"FAILED: {fault}")


class Program:
    """The CarpDesk in ``folder``, working in ``home``."""

    def __init__(self, folder: Path, home: Path) -> None:
        self.folder, self.home = folder, home
        self._log = home / "errors.log"
        self._environment = {
            name: value
            for name, value in os.environ.items()
            if name in _KEPT_VARIABLES or name.startswith(_KEPT_PREFIXES)
        }
        self._environment |= dict.fromkeys(("PATH", "HOME", "USERPROFILE"), str(home))
        self._environment["CARPDESK_LOG"] = str(self._log)
        self._environment["CARPDESK_CACHE"] = str(home / "cache")
        if sys.platform != "linux" and "QT_QPA_PLATFORM" in os.environ:
            self._environment["QT_QPA_PLATFORM"] = os.environ["QT_QPA_PLATFORM"]

    def __call__(self, *arguments: str, code: int = 0, name: str = COMMAND, offscreen: bool = False) -> str:
        """What it prints. The windowed program gets no streams, as when Explorer starts it."""
        done = subprocess.run(
            [self.folder / name, *arguments],
            cwd=self.home,
            env=self._environment | ({"QT_QPA_PLATFORM": "offscreen"} if offscreen else {}),
            capture_output=name != WINDOWED,
            creationflags=_DETACHED_PROCESS if name == WINDOWED else 0,
            timeout=_SECONDS_ALLOWED,
            check=False,
        )
        printed, errors = ((text or b"").decode(errors="replace") for text in (done.stdout, done.stderr))
        logged = self._log.read_text(encoding="utf-8") if self._log.exists() else ""
        expect(
            done.returncode == code and "Traceback" not in errors,
            f"{name} {' '.join(arguments)} exited with {done.returncode}\n{printed}{errors}{logged}",
        )
        return errors if code else printed


def check_import(program: Program) -> None:
    workbook = f"{AWKWARD_NAME}.xlsx"
    program("export", "simulated-lakes", "--out", workbook)
    program("import", PROJECT, workbook)
    rows = [program("export", source, "harvest").splitlines() for source in (PROJECT, "simulated-lakes")]
    expect(len(rows[0]) == len(rows[1]) > 1, "the workbook's harvests did not all import")
    lakes = "Lake,Area (ha)\nLac Mégantic,2640\nLac Saint-François,4710\n"
    (program.home / "lakes.csv").write_text(lakes, encoding="cp1252")
    program("import", "lakes.carpdesk", "lakes.csv")
    expect("Mégantic" in program("export", "lakes.carpdesk", "lakes"), "a Windows CSV file was misread")
    expect("no project" in program("run", "quota", "missing", code=2), "a mistake got no message")


def check_quota_sheet(program: Program) -> None:
    point = ("--set", "basis=fit", "--set", "confidence=none", "--set", "underharvest=0")
    sheet, pdf, word, png, svg = (
        program.home / f"quota.{kind}" for kind in ("xlsx", "pdf", "docx", "png", "svg")
    )
    files = (f"--out={sheet}", f"--out={pdf}", f"--out={word}", f"--plot={png}", f"--plot={svg}")
    report = json.loads(program("run", "quota", "clear-lake", *point, "--json", *files))
    quota = report["tables"]["summary"][0]["quota_kg_ha"]
    expect(abs(quota - CLEAR_LAKE_QUOTA_KG_HA) < 0.01, f"Clear Lake's quota came out as {quota} kg/ha")
    with zipfile.ZipFile(sheet) as parts:
        expect(any(b"Clear Lake" in parts.read(name) for name in parts.namelist()), "the workbook is empty")
    expect(b"/FontFile" in pdf.read_bytes(), "the PDF has no text: Qt found no fonts")
    with zipfile.ZipFile(word) as parts:
        expect(b"Clear Lake" in parts.read("word/document.xml"), "the Word file is empty")
    expect(png.read_bytes().startswith(b"\x89PNG") and b"<svg" in svg.read_bytes(), "a plot is no picture")


def check_analyses(program: Program) -> None:
    names = re.findall(r"^  (\S+)", program("run", "--help").partition("analyses:")[2], re.MULTILINE)
    expect("quota" in names, "run --help lists no analyses")
    program("contract", "save", *FABLE_LAKE)

    def run(name: str) -> None:
        files = [program.home / f"{name}.{kind}" for kind in ("xlsx", "pdf")]
        printed = program("run", name, *FABLE_LAKE, *(f"--out={file}" for file in files))
        expect(printed.strip() and all(file.is_file() for file in files), f"{name} wrote nothing")
        print(f"  {name}", flush=True)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(run, names))


def check_sharing(program: Program) -> None:
    """All lakes come out the same from the cache, and each program can help another."""
    first, again = (program("run", "overview", "simulated-lakes", "--json") for _ in range(2))
    expect(first == again, "the overview changed when it was opened again")
    for name in (COMMAND, WINDOWED) if sys.platform == "win32" else (COMMAND,):
        asked = pickle.dumps((max, (3, 7)))
        answer = subprocess.run(
            [program.folder / name, "--helper"],
            input=asked,
            capture_output=True,
            timeout=_SECONDS_ALLOWED,
            check=False,
        )
        expect(answer.stdout and pickle.loads(answer.stdout) == 7, f"{name} does not work as a helper")


def check_window(program: Program) -> None:
    shown = program("--check", PROJECT, offscreen=sys.platform == "linux")
    expect("Quota: shown" in shown, "the window did not open")
    if sys.platform == "win32":
        program("--check", name=WINDOWED)


def check_notices(program: Program) -> None:
    notices = (program.folder / NOTICES).read_text(encoding="utf-8")
    for words in (
        "GNU LESSER GENERAL PUBLIC LICENSE",
        "PYTHON SOFTWARE FOUNDATION LICENSE",
        "NumPy Developers",
    ):
        expect(words in notices, f"the notices lack {words}")


def main() -> None:
    expect((FOLDER / COMMAND).is_file(), f"there is no {FOLDER / COMMAND}: run installer/build.py first")
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch, AWKWARD_NAME)
        program = Program(Path(shutil.copytree(FOLDER, home / "Carp Desk", symlinks=True)), home)
        checks = (check_notices, check_import, check_quota_sheet, check_analyses, check_sharing, check_window)
        for check in checks:
            check(program)
            print(f"{check.__name__.removeprefix('check_').replace('_', ' ')}: passed", flush=True)


if __name__ == "__main__":
    main()
