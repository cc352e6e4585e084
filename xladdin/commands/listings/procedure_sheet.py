"""The procedure that is typed on a workbook's sheet Методика. It takes effect when the workbook is rebuilt."""

from dataclasses import replace

from pyfuncs.errors import ProcedureError
from workbooks.layout import entries_digest, sheet_entries
from workbooks.procedures import Procedure
from workbooks.vocabulary import PROCEDURE_DIGEST_NAME, PROCEDURE_KEYS_NAME, PROCEDURE_SHEET_NAME, UNNAMED
from xladdin.book import Area, Book, text_of, values_of
from xladdin.commands.structure.description import form_in


class EntryError(ProcedureError):
    """A mistake on the sheet, in this `cell`."""

    def __init__(self, text: str, cell: Area) -> None:
        super().__init__(text)
        self.cell = cell


def _entries(book: Book) -> dict[str, list[str]] | None:
    """The texts on Методика by row key, or None for a workbook with no such sheet."""
    area = book.locate(PROCEDURE_SHEET_NAME)
    return sheet_entries(values_of(book, PROCEDURE_KEYS_NAME), book.read(area)) if area else None


def is_procedure_edited(book: Book) -> bool:
    entries = _entries(book)
    return bool(entries) and entries_digest(entries or {}) != text_of(book, PROCEDURE_DIGEST_NAME)


def entry_cell(book: Book, row: str, column: int = 0) -> Area | None:
    """A cell of Методика, by its row's key, such as `procedure:title`, and its column, counted from 0."""
    area, keys = book.locate(PROCEDURE_SHEET_NAME), values_of(book, PROCEDURE_KEYS_NAME)
    return Area(area.sheet, area.row + keys.index(row), area.column + column) if area and row in keys else None


def entered_procedure(book: Book) -> Procedure:
    """The procedure on Методика, in format 3.

    While the sheet is not edited, it is the one the workbook was built for.
    """
    from workbooks.procedures.sheet_reading import SheetError, procedure_from

    before = form_in(book).procedure
    try:
        return procedure_from(_entries(book) or {}, before) if is_procedure_edited(book) else before
    except SheetError as error:
        if (cell := entry_cell(book, error.row, error.column)) is None:
            raise
        texts = book.read(replace(cell, column=1, width=cell.column - error.column - 1))[0]
        label = next((text for text in texts if text not in (None, "", error.row)), "")
        raise EntryError(f"{cell}, «{label}»: {error}", cell) from None


def empty_the_unnamed(book: Book) -> None:
    """Empty the placeholder names on a new procedure's sheet, so that its author must fill them in."""
    for row, texts in (_entries(book) or {}).items():
        for column, text in enumerate(texts):
            if text.startswith(UNNAMED) and (cell := entry_cell(book, row, column)):
                book.write(cell, [[None]])
