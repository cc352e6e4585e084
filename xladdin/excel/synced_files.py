"""The file on this PC of a workbook that Excel knows by a URL, as it does in a folder that OneDrive syncs."""

from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote


def local_file(full_name: str) -> Path | None:
    """The workbook's file on this PC. None for a new workbook, and for one that lies only in the cloud."""
    if not full_name.lower().startswith(("http://", "https://")):
        return Path(full_name) if Path(full_name).is_absolute() else None
    from xladdin.excel.lean_xlwings import xlwings

    for url in dict.fromkeys((full_name, unquote(full_name))):
        with suppress(Exception):  # besides its own error, it passes on those of the registry and the disk
            return Path(xlwings.utils.fullname_url_to_local_path(url))
    return None
