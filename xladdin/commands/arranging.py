"""What no formula can do for a sheet: hide rows that do not apply, fit others to their text, and show the sheet."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

from workbooks.vocabulary import PROCEDURE_NAME, ROWS_PREFIX, SHOW_PREFIX
from xladdin.book import MAX_ROWS, Area, Book, value_of

_ROWS_BELOW = 60


def named_like(book: Book, prefix: str) -> list[Area]:
    return [area for name in book.names() if name.casefold().startswith(prefix) and (area := book.locate(name))]


def show_rows(book: Book, corner: Area, shown: Iterable[bool | None]) -> None:
    """From this row down. None leaves a row as it is."""
    row = corner.row
    for is_shown, run in groupby(shown):
        height = len(list(run))
        if is_shown is not None:
            book.hide_rows(Area(corner.sheet, row, 1, height), not is_shown)
        row += height


def arrange(book: Book) -> None:
    """Call it on a recalculated workbook."""
    for area in named_like(book, ROWS_PREFIX):
        heights = [cell if isinstance(cell, float) else None for cell, *_rest in book.read(area)]
        show_rows(book, area, (None if height is None else height > 0 for height in heights))
        for row, height in enumerate(heights, area.row):
            if height and height > 16:
                book.raise_row(Area(area.sheet, row, 1), height)
    for area in named_like(book, SHOW_PREFIX):
        if book.read(area.corner)[0][0] == 1:
            book.show_sheet(area.sheet)
    if value_of(book, PROCEDURE_NAME):
        for title in book.sheets():
            _print_whole(book, title)


def _print_whole(book: Book, title: str) -> None:
    """Rows that a lab adds above or under a page lie outside its print area, with the logo or signature in them."""
    area = book.print_area(title)
    if area is None or (end := area.row + area.height - 1) + _ROWS_BELOW > MAX_ROWS:
        return
    below = book.read(replace(area, row=end + 1, height=_ROWS_BELOW))
    filled = (row for row, cells in enumerate(below, end + 1) if any(cell is not None for cell in cells))
    if (whole := replace(area, row=1, height=max(end, *filled, *book.picture_rows(title), 0))) != area:
        book.set_print_area(whole)


def show_everything(book: Book) -> None:
    """The next command hides again the rows that do not apply and are still empty."""
    for area in named_like(book, ROWS_PREFIX):
        book.hide_rows(area, False)
    for area in named_like(book, SHOW_PREFIX):
        book.show_sheet(area.sheet)
