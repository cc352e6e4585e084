"""Rows that must be as tall as their text, since no spreadsheet fits a merged cell by itself."""

import textwrap

from workbooks.vocabulary import GROW_PREFIX
from xladdin.book import Book, text_of

_LETTERS, _LINE_PT, _TALLEST_PT = 110, 10.5, 409
"""A line of the small font across a page holds about 130 letters of running text."""


def grow_rows(book: Book) -> None:
    for name in book.names():
        if name.casefold().startswith(GROW_PREFIX) and (area := book.locate(name)):
            lines = sum(max(1, len(textwrap.wrap(line, _LETTERS))) for line in text_of(book, name).split("\n"))
            if lines > 1:
                book.raise_row(area.corner, min(_TALLEST_PT, 2 + _LINE_PT * lines))
