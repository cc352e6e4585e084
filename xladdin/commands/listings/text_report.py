"""A template's text report, such as METRO's, as the lines of a file."""

from collections.abc import Sequence
from pathlib import Path

from pyfuncs.functions import Cell
from pyfuncs.typed import from_serial
from workbooks.vocabulary import TEXT_REPORT_NAME
from xladdin.book import Area, Book
from xladdin.book.saving import write_atomically
from xladdin.commands.structure.detectors import detectors_in
from xladdin.commands.verdict.results import read_results

_FIRST_WIDTH, _WIDTH = 30, 20


def _cell_text(cell: Cell, is_date: bool, limits: Sequence[float]) -> str:
    if not isinstance(cell, float):
        return cell.strip() if isinstance(cell, str) else ""
    if is_date:
        return f"{from_serial(cell):%d.%m.%Y}"
    places = next(
        n for n in range(3, 20) if n == 19 or all((round(abs(cell), n) > x) == (abs(cell) > x) for x in limits)
    )
    return (f"{cell:.{places}e}" if 0 < abs(cell) < 0.01 else f"{cell:.{places}f}").replace(".", ",")


def write_text_report(book: Book, path: Path) -> bool:
    """Write the text report. Returns False, and writes no file, if the workbook has no such report."""
    if lines := [line for detector in detectors_in(book) for line in _lines(detector)]:
        write_atomically(path, ("\r\n".join(lines) + "\r\n").encode("utf-8-sig"))
    return bool(lines)


def _lines(book: Book) -> list[str]:
    area, date = book.locate(TEXT_REPORT_NAME), book.locate("report_date")
    if area is None:
        return []
    lines, limits = [], [one.limit for one in read_results(book).checks.values() if isinstance(one.limit, float)]
    for row, cells in enumerate(book.read(area), area.row):
        first, *rest = (
            _cell_text(cell, Area(area.sheet, row, column) == date, limits)
            for column, cell in enumerate(cells, area.column)
        )
        lines.append((first.ljust(_FIRST_WIDTH) + "".join(text.rjust(_WIDTH) for text in rest)).rstrip())
    return list(filter(None, lines))
