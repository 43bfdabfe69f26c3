"""Running probe.py with a release and with the checkout. What a release gave is cached."""

import hashlib
import json
import os
import subprocess
import sys
import tomllib
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from tools.compatibility.differences import Facts

_HERE = Path(__file__).parent
_PROBE, _PROJECTS = _HERE / "probe.py", _HERE / "projects.toml"
MISTAKE = "! "
"""Begins a command that must go on being refused."""


def scripts() -> list[list[str]]:
    """Each command of commands.txt, with the indented ones that follow it."""
    found: list[list[str]] = []
    for line in (_HERE / "commands.txt").read_text(encoding="utf-8").splitlines():
        if line.startswith(" "):
            found[-1].append(line.strip())
        elif line and not line.startswith("#"):
            found.append([line])
    return found


def probe(tree: Path, jobs: Sequence[Sequence[Any]]) -> list[Facts]:
    """Do jobs of probe.py, each a function's name and its arguments, with the CarpDesk in ``tree``."""
    environment = os.environ | {"PYTHONPATH": str(tree), "QT_QPA_PLATFORM": "offscreen"}
    # The releases are checked side by side.
    environment |= {
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "CARPDESK_CORES": "1",
        "CARPDESK_CACHE": "",
    }
    with TemporaryDirectory() as folder:
        environment["CARPDESK_LOG"] = str(Path(folder, "errors.log"))
        command = [sys.executable, "-P", str(_PROBE)]
        printed = subprocess.check_output(
            command, input=json.dumps(jobs), cwd=folder, env=environment, text=True
        )
    found: list[Facts] = json.loads(printed)
    return found


def _fingerprint() -> str:
    """Of all that a release's answers depend on, besides its commit and the command."""
    libraries = sorted(f"{each.name} {each.version}" for each in metadata.distributions())
    parts = [sys.version, *(each for each in libraries if not each.startswith("carpdesk "))]
    parts += [path.read_text(encoding="utf-8") for path in (_PROBE, _PROJECTS)]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


def _remembered(tree: Path, jobs: Sequence[Sequence[Any]], folder: Path) -> list[Facts]:
    paths = [folder / f"{hashlib.sha256(json.dumps(job).encode()).hexdigest()[:16]}.json" for job in jobs]
    if missing := {path: job for path, job in zip(paths, jobs, strict=True) if not path.exists()}:
        folder.mkdir(parents=True, exist_ok=True)
        for path, facts in zip(missing, probe(tree, list(missing.values())), strict=True):
            path.with_suffix(".draft").write_text(json.dumps(facts), encoding="utf-8")
            path.with_suffix(".draft").replace(path)
    return [json.loads(path.read_text(encoding="utf-8")) for path in paths]


def then_and_now(old: Path, new: Path, names: list[str], scripts: list[list[str]]) -> tuple[Facts, Facts]:
    """Both trees import ``names``, and run ``scripts`` on projects that the old one saved.

    A command that the old one refused is left out, unless it is a mistake: it may be newer than that release.
    """
    cache = old / "answers" / _fingerprint()
    projects = str(cache / "projects")
    _remembered(old, [("make_projects", projects, tomllib.loads(_PROJECTS.read_text("utf-8")))], cache)
    jobs: list[Sequence[Any]] = [("declared",), ("importable", names), ("saved_choices", projects)]
    jobs += [("printed", projects, script) for script in scripts]
    was: Facts = {}
    answered = []
    for job, facts in zip(jobs, _remembered(old, jobs, cache), strict=True):
        if kept := {name: of for name, of in facts.items() if name.startswith(MISTAKE) or not of.get("exit")}:
            was |= kept
            answered.append(job)
    return was, {subject: of for facts in probe(new, answered) for subject, of in facts.items()}
