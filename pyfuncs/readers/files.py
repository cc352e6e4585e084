"""Files on disk, read within the size limit, with errors that name them."""

from pathlib import Path

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _, os_reason
from pyfuncs.limits import MAX_BYTES


def files_in(folder: Path, *suffixes: str) -> list[Path]:
    return sorted(
        one for one in folder.iterdir() if one.suffix.lower() in suffixes and one.name[0] != "." and one.is_file()
    )


def beside(path: Path, suffix: str) -> Path | None:
    """The file of the same name with this suffix."""
    return next((one for one in files_in(path.absolute().parent, suffix) if one.stem == path.stem), None)


def unreadable(path: Path, error: OSError) -> ReadError:
    if isinstance(error, FileNotFoundError):
        return ReadError(_("{path}: there is no such file. Check the path.").format(path=path))
    message = _("{path}: it cannot be read ({reason}). Check its permissions and close programs that hold it.")
    return ReadError(message.format(path=path, reason=os_reason(error)))


def bytes_of(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_BYTES or not path.is_file():
            raise ReadError(
                _("{path}: it is over {limit} MB, or is not an ordinary file. Export a shorter record.").format(
                    path=path, limit=MAX_BYTES // 10**6
                )
            )
        return path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from error
