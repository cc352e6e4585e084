"""One writer to a file at a time, across processes.

The lock is the system's, on a small file beside the target, so it ends with its process however that ends. The
filelock package does not serve here: it leaves its lock files behind, and these would be in the lab's own folders.
"""

import hashlib
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _, os_reason

_PREFIX = ".xlchrom-"
_PATIENCE_S, _POLL_S = 120.0, 0.05
_held: set[tuple[int, Path]] = set()


def scratch_of(path: Path) -> Path:
    """Where the holder of a file's lock prepares its new content."""
    target = Path(os.path.realpath(path))
    return target.with_name(f"{_PREFIX}{hashlib.sha256(os.fsencode(target.name.casefold())).hexdigest()[:12]}.tmp")


def cannot_write(path: Path, error: OSError) -> WorkbookError:
    message = _("{path} cannot be written ({reason}). Close it in other programs, or choose another place.")
    return WorkbookError(message.format(path=path, reason=os_reason(error)))


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Wait until no other command works on this file. The holder may ask again."""
    lock = scratch_of(path).with_suffix(".lock")
    key, deadline = (threading.get_ident(), lock), time.monotonic() + _PATIENCE_S
    if key in _held:
        yield
        return
    try:
        lock.parent.mkdir(parents=True, exist_ok=True)
        while (handle := _take(lock)) is None:
            if time.monotonic() > deadline:
                message = _("Another command is working on {path}. Run this one again when it has ended.")
                raise WorkbookError(message.format(path=path))
            time.sleep(_POLL_S)
    except OSError as error:
        raise cannot_write(path, error) from error
    _held.add(key)
    try:
        _sweep(lock.parent)
        yield
    finally:
        _held.discard(key)
        _release(lock, handle)


def _take(lock: Path) -> int | None:
    handle = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
    with suppress(BlockingIOError, PermissionError, FileNotFoundError):
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
            return handle
        import fcntl

        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        if os.path.samestat(os.fstat(handle), lock.stat()):  # else its last holder has just deleted it
            return handle
    os.close(handle)
    return None


def _release(lock: Path, handle: int) -> None:
    """Windows deletes no open file; elsewhere the file must go while it is still ours."""
    with suppress(OSError):
        lock.with_suffix(".tmp").unlink(missing_ok=True)
    if sys.platform == "win32":
        os.close(handle)
    with suppress(OSError):
        lock.unlink()
    if sys.platform != "win32":
        os.close(handle)


def _sweep(folder: Path) -> None:
    """Remove what killed commands left."""
    left = {one.with_suffix(".lock") for one in folder.glob(f"{_PREFIX}*") if one.suffix in (".tmp", ".lock")}
    for lock in left - {lock for _thread, lock in list(_held)}:
        with suppress(OSError):
            if (handle := _take(lock)) is not None:
                _release(lock, handle)
