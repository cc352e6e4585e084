"""A table that a command keeps on a sheet, found again by its defined name."""

import math

from pyfuncs.functions import Cell, Rows
from xladdin.book import Area, Book, free_title
from xladdin.book.detectors import place_of
from xladdin.commands.legacy import is_first_format


def put_table(book: Book, name: str, title: str, rows: Rows) -> Area:
    """Write the table in place of the last one of this name, or on a new sheet."""
    old = book.locate(name)
    if old is None:
        old = Area(free_title(book, place_of(book).sheet_title(title)), 1, 1)
        book.add_sheet(old.sheet, hidden=False)
    area = Area(old.sheet, old.row, old.column, len(rows), len(rows[0]))
    width = max(area.width, old.width)
    blank: list[Cell] = [None] * width
    book.write(area.corner, [(row + blank)[:width] for row in rows] + [blank] * (old.height - area.height))
    book.define(name, area)
    if area.row == 1 or is_first_format(book):  # today's templates have their own looks
        book.tidy_table(area)
    return area


def is_listed(book: Book, name: str) -> bool:
    """Whether the table has rows. A template has only its heading until someone asks for the table."""
    area = book.locate(name)
    return bool(area and area.height > 1)


def shown(value: float) -> float | None:
    """The value rounded to six digits, since a listing has no number formats. None if it is not finite."""
    return float(f"{value:.6g}") if math.isfinite(value) else None
