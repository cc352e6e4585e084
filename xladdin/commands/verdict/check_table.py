"""The protocol's table of checks, to which a lab may add rows of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from workbooks.form.checks import Check
from workbooks.vocabulary import CHECK_COLUMNS, INSTRUMENT_TABLE
from xladdin.book import Area, Book
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.detectors import detectors_in

_OUR_CELLS = {
    "title": "title_",
    "unit": "printed_unit_",
    "norm": "printed_norm_",
    "value": "printed_value_",
    "status": "status_",
}
_NO_NORM = "—"

Row = Mapping[str, Area]
"""A row's cells, by the keys of CHECK_COLUMNS."""


def own_rows(book: Book) -> list[Row]:
    """The rows with a title or a status that a lab has added to the tables on which this detector's verdict rests."""
    tables = (INSTRUMENT_TABLE, "") if is_described(book) else ()
    return [row for table in tables for row in own_rows_in(book, table)]


def own_rows_in(book: Book, table: str) -> list[Row]:
    """The rows that a lab has added to one table. `table` is the prefix of that table's defined names."""
    columns = {part: area for part, name in CHECK_COLUMNS.items() if (area := book.locate(table + name))}
    if not is_described(book) or len(columns) < len(CHECK_COLUMNS):
        return []
    statuses, ours = columns["status"], {book.locate(f"status_{key}") for key in form_in(book).checks}
    numbers = range(statuses.row + 1, statuses.row + statuses.height - 1)
    rows = ({part: Area(area.sheet, number, area.column) for part, area in columns.items()} for number in numbers)
    return [
        row
        for row in rows
        if row["status"] not in ours and any(book.read(row[part])[0][0] for part in ("title", "status"))
    ]


def follow_tables(book: Book) -> bool:
    """Redefine the columns' names around each table of checks that has moved. Returns whether any had.

    A spreadsheet leaves them behind when the table is cut without the row under it.
    """
    moved = [_follow_table(one, *table) for one in detectors_in(book) for table in form_in(one).tables.items()]
    return any(moved)


def _follow_table(book: Book, start: str, checks: Sequence[Check]) -> bool:
    ours = {one.key: cell for one in checks if (cell := book.locate(f"status_{one.key}"))}
    table = book.locate(start + CHECK_COLUMNS["status"])
    if not ours or (table and all(_is_inside(cell, table) for cell in ours.values())):
        return False
    first, last = min(ours.values()), max(ours.values())
    key = next(key for key, cell in ours.items() if cell == first)
    cells = {part: cell for part, prefix in _OUR_CELLS.items() if (cell := book.locate(prefix + key))}
    if len(cells) < len(_OUR_CELLS) or first.sheet != last.sheet or first.row == 1:
        return False

    def is_filled(row: int) -> bool:
        cell = replace(first, row=row)
        return book.read(cell)[0][0] is not None or bool(book.formulas(cell)[0][0])

    top, bottom = first.row - 1, last.row + 1
    while top > 1 and is_filled(top) and is_filled(top - 1):
        top -= 1
    while is_filled(bottom):
        bottom += 1
    for part, cell in cells.items():
        book.define(start + CHECK_COLUMNS[part], replace(cell, row=top, height=bottom - top + 1))
    return True


def _is_inside(cell: Area, table: Area) -> bool:
    return (cell.sheet, cell.column) == (table.sheet, table.column) and 0 < cell.row - table.row < table.height - 1


def reset_own_rows(book: Book) -> None:
    """Erase what was typed as a value or a status. A row that has a norm is not judged until it has a value again."""
    for row in (row for detector in detectors_in(book) for row in own_rows(detector)):
        typed = [part for part in ("value", "status") if not book.formulas(row[part])[0][0]]
        is_measured = "value" in typed and book.read(row["value"])[0][0] is not None
        if is_measured and "status" not in typed and book.read(row["norm"])[0][0] is None:
            book.write(row["norm"], [[_NO_NORM]])
        for part in typed:
            book.write(row[part], [[None]])
