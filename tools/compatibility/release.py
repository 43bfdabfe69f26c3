"""The released commits, and their source."""

import io
import subprocess
import zipfile
from pathlib import Path
from tempfile import mkdtemp

ROOT = Path(__file__).resolve().parents[2]
CACHE = ROOT / ".compatibility_cache"
RELEASES = {
    "0.1": "d5cf03084d886d08623c27a837c7f0d265cb38bb",
    "0.2.0": "dfdb13f22212c10127b5e2cd7f9890300250c960",
}
"""Oldest first. A new release is added; none is ever taken out."""


def _git(*arguments: str) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, check=False)


def released_tree(release: str) -> Path:
    """A folder that holds the program as it was released. A shallow clone fetches it first."""
    commit = RELEASES[release]
    tree = CACHE / commit
    if not tree.is_dir():
        if _git("cat-file", "-e", commit).returncode:
            _git("fetch", "--quiet", "--unshallow")
        archive = _git("archive", "--format=zip", commit, "carpdesk", "resources")
        if archive.returncode:
            raise SystemExit(f"The released commit {commit[:7]} is not here. Use a full git clone.")
        CACHE.mkdir(exist_ok=True)
        draft = Path(mkdtemp(dir=CACHE))
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(draft)
        draft.rename(tree)
    return tree
