"""A template's text report, such as METRO's, as the lines of a file."""

from pathlib import Path

from pyfuncs.functions import Cell
from pyfuncs.typed import from_serial
from workbooks.vocabulary import TEXT_REPORT_NAME
from xladdin.book import Area, Book
from xladdin.book.saving import write_atomically

_FIRST_WIDTH, _WIDTH = 30, 20


def _said(cell: Cell, is_date: bool) -> str:
    if not isinstance(cell, float):
        return cell.strip() if isinstance(cell, str) else ""
    if is_date:
        return f"{from_serial(cell):%d.%m.%Y}"
    return (f"{cell:.3e}" if 0 < abs(cell) < 0.01 else f"{cell:.3f}").replace(".", ",")


def write_text_report(book: Book, path: Path) -> bool:
    """False, and no file, if the workbook has no such report."""
    area, date = book.locate(TEXT_REPORT_NAME), book.locate("report_date")
    if area is None:
        return False
    lines = []
    for row, cells in enumerate(book.read(area), area.row):
        first, *rest = (
            _said(cell, Area(area.sheet, row, column) == date) for column, cell in enumerate(cells, area.column)
        )
        lines.append((first.ljust(_FIRST_WIDTH) + "".join(text.rjust(_WIDTH) for text in rest)).rstrip())
    write_atomically(path, ("\r\n".join(filter(None, lines)) + "\r\n").encode("utf-8-sig"))
    return True
