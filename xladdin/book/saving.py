"""Writing files so that a failure leaves the old ones as they were, and naming a file after another."""

import hashlib
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from xladdin.book.locks import cannot_write, locked, scratch_of

_LONGEST_NAME_BYTES = 255


def named_after(path: Path, ending: str, start: str = "") -> Path:
    """A path beside `path`, named `start` + its stem + `ending`.

    If the name would be too long, the stem is cut and its digest is added, so that different stems stay different.
    """
    stem, mark = path.stem, ""
    while len(os.fsencode(f"{start}{stem}{mark}{ending}")) > _LONGEST_NAME_BYTES and stem:
        stem, mark = stem[:-1], "~" + hashlib.sha256(os.fsencode(path.stem)).hexdigest()[:6]
    return path.with_name(f"{start}{stem}{mark}{ending}")


def check_writable(path: Path) -> None:
    try:
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise PermissionError(0, _("it is read-only or not an ordinary file"))
    except OSError as error:
        raise cannot_write(path, error) from error


def write_atomically(path: Path, data: bytes) -> None:
    target, scratch = Path(os.path.realpath(path)), scratch_of(path)
    with locked(path):
        check_writable(path)
        try:
            scratch.unlink(missing_ok=True)
            with scratch.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
        except OSError as error:
            raise cannot_write(path, error) from error


@contextmanager
def written_together(files: Mapping[Path, bytes | None]) -> Iterator[None]:
    """Write all the files; None deletes a file. If one cannot be written, or the block fails, all are restored."""
    for path in files:
        check_writable(path)
    with ExitStack() as undoing:
        for path, data in files.items():
            try:
                old = path.read_bytes() if path.exists() else None
                _put(path, data)
            except OSError as error:
                raise cannot_write(path, error) from error
            undoing.callback(_put_back, path, old)
        yield
        undoing.pop_all()


def write_together(files: Mapping[Path, bytes | None]) -> None:
    with written_together(files):
        pass


def _put(path: Path, data: bytes | None) -> None:
    if data is None:
        path.unlink(missing_ok=True)
    else:
        write_atomically(path, data)


def _put_back(path: Path, old: bytes | None) -> None:
    with suppress(OSError, WorkbookError):  # the others must still be put back
        _put(path, old)


def holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data


def already_exists(path: Path) -> WorkbookError:
    return WorkbookError(_("{path} already exists. Choose another name, or delete it first.").format(path=path))
