"""The released main, checked out beside this one, for comparisons in one run."""

import compileall
import io
import os
import subprocess
import sys
import zipfile
from pathlib import Path

RELEASE = "0efaac3"
ROOT = Path(__file__).resolve().parents[1]
_PACKAGES = ("pyfuncs", "workbooks", "xladdin")


def checkouts(folder: Path, release: str = RELEASE) -> tuple[Path, Path]:
    """The roots of this checkout and of the release, both byte-compiled as an installation is."""
    archive = subprocess.run(
        ["git", "archive", "--format=zip", release, *_PACKAGES, "tests/support"],
        cwd=ROOT,
        capture_output=True,
        check=True,
    ).stdout
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        files.extractall(folder / release)
    for root in (ROOT, folder / release):
        for package in _PACKAGES:
            compileall.compile_dir(root / package, quiet=1)
    return ROOT, folder / release


def importing(root: Path) -> dict[str, str]:
    """The environment in which Python imports that checkout."""
    return os.environ | {"PYTHONPATH": str(root)}


def printed_number(root: Path, script: str, *arguments: str) -> float:
    command = [sys.executable, "-P", "-c", script, *arguments]
    return float(subprocess.run(command, env=importing(root), capture_output=True, check=True).stdout)
