"""Workbooks of a lab's own, made of a column of formulas."""

import xlsxwriter

from xladdin.book import Area
from xladdin.book.record import read_record
from xladdin.file import FileBook


def formula_book(path, formulas):
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"author": "Лаборатория"})
        book.add_worksheet("Лист").write_column(0, 0, [f"={formula}" for formula in formulas])
    return path


def column(path, count):
    return [value for (value,) in FileBook.open(path).read(Area("Лист", 1, 1, count))]


def stored(path):
    return read_record(FileBook.open(path))


def type_into(path, name, value, down=0, right=0):
    """What a user does in a spreadsheet with no add-in: one cell changes, and nothing is computed."""
    book = FileBook.open(path)
    area = book.locate(name)
    book.write(Area(area.sheet, area.row + down, area.column + right), [[value]])
    book.save(path)
