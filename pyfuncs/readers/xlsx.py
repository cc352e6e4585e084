"""What an .xlsx is, told without reading its sheets."""

import zipfile

_BOOK = "xl/workbook.xml"
_MOST_INDEX_BYTES = 10**7


def recognise(archive: zipfile.ZipFile) -> bool:
    return _BOOK in archive.namelist()


def has_name(archive: zipfile.ZipFile, start: str) -> bool:
    """Whether a sheet or a defined name starts with this text. The workbook is not parsed."""
    return f'name="{start}'.encode() in archive.open(_BOOK).read(_MOST_INDEX_BYTES)
