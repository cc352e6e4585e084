"""What no formula can do for a sheet: hide rows that do not apply, fit others to their text, and show the sheet."""

from dataclasses import replace

from pyfuncs.functions import Cell, Rows
from workbooks.layout import Conditions
from workbooks.text_height import text_height
from workbooks.vocabulary import CALIBRATION_NAME, LAYERS_NAME, PEAKS_NAME, PROCEDURE_NAME, TABLE_PREFIX
from xladdin.book import MAX_ROWS, Area, Book, show_rows, value_of
from xladdin.commands.legacy import sheets as legacy
from xladdin.commands.structure.description import is_described, layout_in, sheet_titles
from xladdin.commands.structure.detectors import detectors_in

_ROWS_BELOW, _COLUMNS_BESIDE = 60, 40


class _ConditionReader:
    """Evaluates the conditions that workbooks/layout.py describes. A condition whose cell was deleted holds."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._read: dict[str, tuple[Area, Rows] | None] = {}

    def _cells(self, name: str, row: Area | None) -> list[Cell] | None:
        if name not in self._read:
            self._read[name] = (area, self._book.read(area)) if (area := self._book.locate(name)) else None
        if (found := self._read[name]) is None:
            return None
        area, rows = found
        if row and row.sheet == area.sheet and 0 <= row.row - area.row < area.height:
            return rows[row.row - area.row]
        return [cell for cells in rows for cell in cells]

    def _holds(self, condition: str, row: Area | None) -> bool:
        condition, _tilde, word = condition.partition("~")
        name, _sign, other = condition.partition("<>")
        if (cells := self._cells(name.removeprefix("!"), row)) is None:
            return True
        if word:
            return any(word in str(cell).split() for cell in cells)
        if other:
            return any(cells) and cells != self._cells(other, row)
        return any(cell.strip() if isinstance(cell, str) else cell for cell in cells) != name.startswith("!")

    def any_holds(self, conditions: Conditions | None, row: Area | None = None) -> bool:
        return conditions is None or any(self._holds(one, row) for one in conditions)


def arrange(book: Book) -> None:
    """Show, hide and fit the rows and sheets of a freshly calculated workbook."""
    (_arrange if is_described(book) else legacy.arrange)(book)
    if value_of(book, PROCEDURE_NAME):
        for title in book.sheets():
            _extend_print_area(book, title)


def _arrange(book: Book) -> None:
    layout, reader = layout_in(book), _ConditionReader(book)
    for table in filter(None, (book.locate(name) for name in book.names() if name.casefold().startswith(TABLE_PREFIX))):
        rows = book.read(replace(table, column=1, width=max(table.column + table.width, _COLUMNS_BESIDE)))
        show_rows(book, table, (any(cell not in (None, "") for cell in row) for row in rows))
    for name, lists in layout.rows.items():
        if area := book.locate(name):
            starts = (Area(area.sheet, row, 1) for row in range(area.row, area.row + area.height))
            show_rows(book, area, (all(reader.any_holds(one, row) for one in lists) for row in starts))
    for name, (room, line_pt) in layout.texts.items():  # after the hiding, since Excel gives no height to a hidden row
        if area := book.locate(name):
            for row, (text, *_others) in enumerate(book.read(area), area.row):
                if isinstance(text, str) and (height_pt := text_height(text, room, line_pt)):
                    book.raise_row(Area(area.sheet, row, 1), height_pt)
    for key, title in sheet_titles(book).items():
        rule = layout.sheets[key]
        if rule.shown_if is not None and reader.any_holds(rule.shown_if):
            book.show_sheet(title)
        elif rule.hides_again:
            book.hide_sheet(title)


def _extend_print_area(book: Book, title: str) -> None:
    """Extend the print area to the rows that a lab has added above or under a page, as for a logo or a signature."""
    area = book.print_area(title)
    if area is None or (end := area.row + area.height - 1) + _ROWS_BELOW > MAX_ROWS:
        return
    below = book.read(replace(area, row=end + 1, height=_ROWS_BELOW))
    filled = (row for row, cells in enumerate(below, end + 1) if any(cell is not None for cell in cells))
    if (whole := replace(area, row=1, height=max(end, *filled, *book.picture_rows(title), 0))) != area:
        book.set_print_area(whole)


def show_everything(book: Book) -> None:
    """Unhide all rows and sheets. The next command hides again the rows that do not apply and are still empty."""
    if not is_described(book):
        legacy.show_everything(book)
        return
    for area in filter(None, map(book.locate, layout_in(book).rows)):
        book.hide_rows(area, False)
    for title in sheet_titles(book).values():
        book.show_sheet(title)


def unwanted(book: Book) -> list[str]:
    """The sheets that a new workbook in this state would not show."""
    if not is_described(book):
        return legacy.unwanted(book)
    rules, reader = layout_in(book).sheets, _ConditionReader(book)
    return [title for key, title in sheet_titles(book).items() if not reader.any_holds(rules[key].shown_if)]


def unprinted(book: Book) -> list[str]:
    """The sheets to leave out of print: by their own conditions, or because they hold a command's working table."""
    if is_described(book):
        rules, reader = layout_in(book).sheets, _ConditionReader(book)
        own = [title for key, title in sheet_titles(book).items() if not reader.any_holds(rules[key].printed_if)]
    else:
        own = legacy.unprinted(book)
    tables = (one.locate(name) for one in detectors_in(book) for name in (LAYERS_NAME, PEAKS_NAME, CALIBRATION_NAME))
    return sorted({*own, *(area.sheet for area in tables if area and (area.row, area.column) == (1, 1))})
