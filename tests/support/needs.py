"""What some tests need from outside the checkout. Without it they skip, and in CI they fail."""

import json
import os
import shutil
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def require(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def shared(relative):
    require(SHARED.is_dir(), "../shared")
    return SHARED / relative


def chromatogram(relative):
    return shared("chromatograms") / relative


def program(name):
    path = shutil.which(name)
    require(path, name)
    return path


@cache
def expected_files():
    """expected.json's files. Empty without ../shared, so that it can parametrize tests."""
    path = SHARED / "chromatograms/expected.json"
    return json.loads(path.read_text(encoding="utf-8"))["files"] if path.exists() else {}


def second_fault(name):
    return shared("faults/files-2") / name


def second_expected():
    index = SHARED / "faults/files-2/expected.json"
    return json.loads(index.read_text(encoding="utf-8"))["files"] if index.exists() else {}
