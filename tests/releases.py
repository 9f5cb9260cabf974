"""Released versions of Majorant, taken from git history, to run beside today's."""

import io
import os
import subprocess
import tarfile
from pathlib import Path
from tempfile import mkdtemp

from tests.locations import ROOT

LAST_RELEASE = "ff73443"
PACKAGE_FOLDERS = ("solver", "store", "api", "worker", "cli")


def python_path_of(commit: str) -> str:
    """A PYTHONPATH under which Python imports that commit. It is unpacked once, so its kernels compile once."""
    folder = ROOT / "build" / "releases" / commit
    if not folder.exists():
        archive = subprocess.run(["git", "archive", commit, *PACKAGE_FOLDERS], cwd=ROOT, capture_output=True)
        if archive.returncode:
            raise SystemExit(f"Release {commit} is not in this clone's history: {archive.stderr.decode().strip()}")
        folder.parent.mkdir(parents=True, exist_ok=True)
        unpacked = Path(mkdtemp(dir=folder.parent))
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(unpacked, filter="data")
        unpacked.rename(folder)
    return os.pathsep.join(str(folder / name) for name in PACKAGE_FOLDERS)
