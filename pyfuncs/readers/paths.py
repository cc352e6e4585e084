"""From what the user typed (files, folders, globs) to the injections it means."""

import glob
import os
import re
from collections.abc import Iterable
from pathlib import Path

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.readers import is_run_folder
from pyfuncs.readers.content import UNPUBLISHED
from pyfuncs.readers.selection import split_selection

_WORKBOOKS = (".xlsx", ".xls", ".ods")
_SUFFIXES = {
    ".cdf", ".nc", ".ch", ".dx", ".csv", ".tsv", ".txt", ".dat", ".asc", ".arw", ".lcd", ".gcd", ".xy",
    ".cmbx", ".raw", ".ms", ".mzml", ".tx0", *UNPUBLISHED,
}  # fmt: skip


def natural_key(path: Path) -> list[tuple[int, str]]:
    """Orders run2 before run10."""
    parts = re.split(r"([0-9]+)", str(path).casefold())
    return [(int(part), "") if number % 2 else (-1, part) for number, part in enumerate(parts)]


def expand(patterns: Iterable[str | Path]) -> list[Path]:
    """Every injection that the patterns name, once each, in natural name order."""
    found: dict[Path, Path] = {}
    for pattern in patterns:
        file, selection = split_selection(Path(os.path.expanduser(pattern)))  # noqa: PTH111 - as in `matches`
        if selection:
            found.setdefault(Path(f"{file.resolve()}#{selection}"), Path(f"{file}#{selection}"))
            continue
        for path in matches(Path(pattern)):
            for run in _runs_in(path) if path.is_dir() and not is_run_folder(path) else [path]:
                found.setdefault(run.resolve(), run)
    return sorted(found.values(), key=natural_key)


def matches(pattern: Path) -> list[Path]:
    """The paths that match a pattern. Windows leaves patterns for the program to expand."""
    pattern = Path(os.path.expanduser(pattern))  # noqa: PTH111 - Path's raises on «~$book.xlsx»
    if pattern.exists() or not re.search(r"[*?\[]", str(pattern)):
        return [pattern]
    # Brackets are commoner in folder names than in patterns, so the literal reading is tried too.
    for text in (str(pattern), str(pattern).replace("[", "[[]")):
        if found := glob.glob(text):  # noqa: PTH207 - Path.glob takes no absolute pattern
            return [Path(match) for match in found]
    raise ReadError(_("{path}: no file matches this pattern. Check the path.").format(path=pattern))


def _runs_in(folder: Path) -> list[Path]:
    """A folder's runs. Workbooks count only if it has nothing else, since a verification is often saved beside them."""
    paths = [
        path for path in folder.iterdir() if not (path.name.startswith((".", "~$")) or path.name.endswith(".metro.txt"))
    ]
    runs = [path for path in paths if is_run_folder(path) or (path.is_file() and path.suffix.lower() in _SUFFIXES)]
    runs = runs or [path for path in paths if path.is_file() and path.suffix.lower() in _WORKBOOKS]
    if not runs:
        raise ReadError(_("{path}: this folder holds no chromatogram. Check the path.").format(path=folder))
    return runs
