"""The folders that dialogs were last in: one for chromatograms, and one for workbooks."""

from contextlib import suppress
from pathlib import Path

from xladdin.commands.laboratory.profile import config_folder

DATA, BOOKS = "data", "books"


def _file(place: str) -> Path:
    return config_folder() / f"last-{place}-folder.txt"


def last(place: str) -> Path | None:
    with suppress(OSError, ValueError):
        folder = Path(_file(place).read_text(encoding="utf-8"))
        return folder if folder.is_absolute() and folder.is_dir() else None
    return None


def remember(place: str, folder: Path) -> None:
    with suppress(OSError, ValueError):
        config_folder().mkdir(parents=True, exist_ok=True)
        _file(place).write_text(str(folder), encoding="utf-8")
