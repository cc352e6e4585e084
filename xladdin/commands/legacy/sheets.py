"""Working cells by which formats 1 and 2 say which rows and sheets to show and to print."""

from xladdin.book import Area, Book, show_rows, value_of

ROWS_PREFIX = "xlchrom_rows_"
"""A column of cells. A row whose cell holds 0 is hidden, and any other is shown, at least that many points tall."""
SHOW_PREFIX = "xlchrom_show_"
"""The sheet of a cell with such a name is unhidden once it holds 1."""
SKIP_PREFIX = "xlchrom_skip_"
"""While a cell with such a name holds 1, its sheet is left out of the PDF."""


def _named_like(book: Book, prefix: str) -> list[Area]:
    return [area for name in book.names() if name.casefold().startswith(prefix) and (area := book.locate(name))]


def arrange(book: Book) -> None:
    for area in _named_like(book, ROWS_PREFIX):
        heights = [cell if isinstance(cell, float) else None for cell, *_rest in book.read(area)]
        show_rows(book, area, (None if height is None else height > 0 for height in heights))
        for row, height in enumerate(heights, area.row):
            if height and height > 16:
                book.raise_row(Area(area.sheet, row, 1), height)
    for area in _named_like(book, SHOW_PREFIX):
        if book.read(area.corner)[0][0] == 1:
            book.show_sheet(area.sheet)


def show_everything(book: Book) -> None:
    for area in _named_like(book, ROWS_PREFIX):
        book.hide_rows(area, False)
    for area in _named_like(book, SHOW_PREFIX):
        book.show_sheet(area.sheet)


def unwanted(book: Book) -> list[str]:
    return [area.sheet for area in _named_like(book, SHOW_PREFIX) if book.read(area.corner)[0][0] == 0]


def unprinted(book: Book) -> list[str]:
    marked = [name for name in book.names() if name.casefold().startswith(SKIP_PREFIX) and value_of(book, name) == 1]
    return [area.sheet for area in map(book.locate, marked) if area]


def entry_sheets(book: Book) -> list[str]:
    return [area.sheet for name in ("input_hints", "paperwork_hints") if (area := book.locate(name))]


def paper_sheet(book: Book, paper: str) -> str | None:
    return area.sheet if (area := book.locate(SKIP_PREFIX + paper)) else None
