"""An old .xls given where a workbook is wanted: a spreadsheet program makes an .xlsx of a copy."""

import re
import shutil
import tempfile
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.functions import FUNCTIONS
from pyfuncs.i18n import _
from xladdin.file import FileBook
from xladdin.jobs.programs import converted

_OLD_SUFFIXES = (".xls", ".xlt")
_GARBLED_CALL = re.compile(rf'"[^"]*"|\((\[\d+\]!(?:{"|".join(FUNCTIONS)}))(?:,|(?=\)))', re.IGNORECASE)


def is_old(path: Path) -> bool:
    return path.suffix.lower() in _OLD_SUFFIXES and path.is_file()


def opened(path: Path) -> FileBook:
    if not is_old(path):
        return FileBook.open(path)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        made = converted(Path(shutil.copyfile(path, Path(scratch) / "old.xls")), "xlsx")
        book = _with_calls_mended(FileBook(made.read_bytes(), str(path))) if made else None
    if book is None or _has_lost_calls(path.read_bytes(), book):
        message = _("{path} is an old .xls workbook, and could not be converted here. In Excel, save it as .xlsx.")
        raise WorkbookError(message.format(path=path))
    return book


def _with_calls_mended(book: FileBook) -> FileBook:
    """Repair the calls into another file, which LibreOffice writes as `([1]!GetNoise,3,20)`."""
    for sheet in map(book.sheet, book.sheets()):
        for _place, formula in sheet.formula_cells():
            formula.text = _GARBLED_CALL.sub(lambda match: f"{match[1]}(" if match[1] else match[0], formula.text or "")
            book.package.touch(sheet.part)
    return book


def _has_lost_calls(old: bytes, book: FileBook) -> bool:
    """Whether conversion lost all our calls. An .xls spells each function once, after its length and a flag."""
    sheets = map(book.sheet, book.sheets())
    formulas = "".join(formula.text or "" for sheet in sheets for _place, formula in sheet.formula_cells()).upper()
    named = [name for name in FUNCTIONS if bytes([len(name), 0]) + name.encode() in old.upper()]
    return bool(named) and not any(f"{name}(" in formulas for name in named)
