"""What holds for every shipped template."""

import re
from itertools import accumulate

import openpyxl
import pytest

from workbooks.procedures import find_procedure, shipped_ids
from xladdin.file.templates import TEMPLATES, built_book

SHEETS = ["Опробование", "Сходимость", "Воспроизводимость", "Свидетельство"]
pytestmark = pytest.mark.parametrize("name", shipped_ids())


def described(path):
    """All that a user sees, whichever version of XlsxWriter wrote it."""
    book, values = openpyxl.load_workbook(path), openpyxl.load_workbook(path, data_only=True)
    facts = {"names": {name: one.attr_text for name, one in book.defined_names.items()}}
    for sheet in book:
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            look = (cell.number_format, cell.font.b, cell.font.sz, cell.fill.fgColor.rgb, cell.alignment.horizontal)
            facts[sheet.title, cell.coordinate] = (cell.value, values[sheet.title][cell.coordinate].value, look)
        facts[sheet.title] = (
            sorted(map(str, sheet.merged_cells.ranges)),
            {letter: column.width for letter, column in sheet.column_dimensions.items()},
            {number: row.height for number, row in sheet.row_dimensions.items()},
            [(str(rule.sqref), rule.formula1) for rule in sheet.data_validations.dataValidation],
            [(str(group.sqref), [rule.formula for rule in group.rules]) for group in sheet.conditional_formatting],
        )
    return facts


def test_the_template_is_current(name, tmp_path):
    book = built_book(find_procedure(name))
    book.recalculate()
    book.save(tmp_path / "fresh.xlsx")
    fresh, shipped = described(tmp_path / "fresh.xlsx"), described(TEMPLATES / f"{name}.xlsx")
    assert [key for key in fresh | shipped if fresh.get(key) != shipped.get(key)] == [], "run `xlchrom templates`"


def test_an_empty_template_shows_no_error_and_no_verdict(name):
    book = openpyxl.load_workbook(TEMPLATES / f"{name}.xlsx", data_only=True)
    assert [
        cell.coordinate for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "e"
    ] == []
    ((title, address),) = book.defined_names["verdict"].destinations
    assert book[title][address].value.endswith("не завершена")


def test_every_sheet_prints_on_a4_one_page_wide(name):
    book = openpyxl.load_workbook(TEMPLATES / f"{name}.xlsx")
    shown = [sheet for sheet in book if sheet.sheet_state == "visible"]
    assert [sheet.title for sheet in shown if sheet.title in SHEETS] == SHEETS
    for sheet in shown:
        assert (sheet.page_setup.paperSize, sheet.sheet_properties.pageSetUpPr.fitToPage) == (9, True)
        assert sheet.page_setup.fitToWidth in (None, 1)
        assert sheet.print_area or sheet.title in ("Пики", "Журнал")


def test_formulas_stay_short(name):
    """400 characters are what an auditor can read. Excel allows 255 in a text, and 64 levels."""
    book = openpyxl.load_workbook(TEMPLATES / f"{name}.xlsx")
    formulas = [cell.value for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    assert max(map(len, formulas)) <= 400
    assert max(len(text) for formula in formulas for text in re.findall('"([^"]*)"', formula)) <= 255
    bare = (re.sub('"[^"]*"', "", formula) for formula in formulas)
    assert max(max(accumulate((sign == "(") - (sign == ")") for sign in formula)) for formula in bare) <= 64
