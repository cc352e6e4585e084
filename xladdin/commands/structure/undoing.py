"""A workbook whose changes can be taken back, for a failure halfway through writing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from pyfuncs.functions import Rows
from xladdin.book import Area, Book


class _Undoing:
    """A Book that records how to undo each change. Commands write only over constants, so old values are enough."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self.steps: list[Callable[[], None]] = []
        self.names, self.locate, self.sheets = book.names, book.locate, book.sheets
        self.read, self.formulas = book.read, book.formulas
        self.remove_sheet, self.tidy_table, self.recalculate = book.remove_sheet, book.tidy_table, book.recalculate
        self.raise_row, self.hide_rows, self.show_sheet = book.raise_row, book.hide_rows, book.show_sheet
        self.hide_sheet, self.blank = book.hide_sheet, book.blank
        self.print_area, self.set_print_area, self.picture_rows = (
            book.print_area,
            book.set_print_area,
            book.picture_rows,
        )

    def write(self, corner: Area, rows: Rows) -> None:
        old = self._book.read(replace(corner, height=len(rows), width=len(rows[0])))
        self.steps.append(lambda: self._book.write(corner, old))
        self._book.write(corner, rows)

    def add_sheet(self, title: str, hidden: bool) -> None:
        self._book.add_sheet(title, hidden)
        self.steps.append(lambda: self._book.remove_sheet(title))

    def define(self, name: str, area: Area | None) -> None:
        old = self._book.locate(name)
        self._book.define(name, area)
        self.steps.append(lambda: self._book.define(name, old))


@contextmanager
def undone_on_failure(book: Book) -> Iterator[Book]:
    undoing = _Undoing(book)
    try:
        yield undoing
    except Exception:
        for step in [*reversed(undoing.steps), book.recalculate] if undoing.steps else []:
            with suppress(Exception):  # the step that failed may fail to undo too; the others must still run
                step()
        raise
