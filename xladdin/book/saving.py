"""Writing a file so that a failure leaves the old one as it was."""

import os
import shutil
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from xladdin.book.locks import cannot_write, locked, scratch_of


def write_atomically(path: Path, data: bytes) -> None:
    target, scratch = Path(os.path.realpath(path)), scratch_of(path)
    with locked(path):
        try:
            if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
                raise PermissionError(0, _("it is read-only or not an ordinary file"))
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


def holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data


def already_exists(path: Path) -> WorkbookError:
    return WorkbookError(_("{path} already exists. Choose another name, or delete it first.").format(path=path))
