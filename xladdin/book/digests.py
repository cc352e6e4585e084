"""Whether a workbook is still as a job wrote it, by a digest in a hidden file beside it."""

import hashlib
from contextlib import suppress
from pathlib import Path

from pyfuncs.errors import WorkbookError
from xladdin.book.saving import named_after, write_atomically


def _digest_path(book: Path) -> Path:
    return named_after(book, f"{book.suffix}.sha256", ".")


def _digest(book: Path) -> bytes:
    return hashlib.sha256(book.read_bytes()).hexdigest().encode()


def is_untouched(book: Path) -> bool:
    with suppress(OSError):
        return _digest_path(book).read_bytes() == _digest(book)
    return False


def remember(book: Path) -> None:
    with suppress(OSError, WorkbookError):  # with no digest, a job merely refuses to replace the workbook
        write_atomically(_digest_path(book), _digest(book))
