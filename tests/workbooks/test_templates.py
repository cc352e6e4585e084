"""What holds for every shipped template."""

import re
from itertools import accumulate

import pytest

from tests.support.validity import faults_of
from workbooks.procedures import find_procedure, shipped_ids
from xladdin.book import value_of
from xladdin.commands.arranging import arrange
from xladdin.file import FileBook, prepared
from xladdin.file.package import MAIN
from xladdin.file.rewrite import shapes_of
from xladdin.file.templates import TEMPLATES, built_book

SHEETS = ["Опробование", "Сходимость", "Воспроизводимость", "Свидетельство"]
pytestmark = pytest.mark.parametrize("name", shipped_ids())


def described(book):
    """Its cells, and all that stands around them, whichever version of XlsxWriter wrote it."""
    facts = {"names": {name: book.locate(name) for name in book.names()}, "shown": book.shown_sheets()}
    for sheet in map(book.sheet, book.sheets()):
        facts |= {
            (sheet.title, at): (sheet.formula(at), sheet.value(at), cell.get("s")) for at, cell in sheet.cells.items()
        }
        tags = ("mergeCell", "col", "row", "dataValidation", "conditionalFormatting", "formula", "formula1")
        facts[sheet.title] = [
            ({**one.attrib, "spans": ""}, one.text) for one in sheet.root.iter(*(MAIN + tag for tag in tags))
        ]
    return facts


def shipped(name):
    return FileBook.open(TEMPLATES / f"{name}.xlsx")


def test_the_template_is_current(name):
    book = built_book(find_procedure(name))
    book.recalculate()
    arrange(book)
    fresh, old = described(book), described(shipped(name))
    assert [key for key in fresh | old if fresh.get(key) != old.get(key)] == [], "run `xlchrom templates`"
    own = shapes_of("Сходимость", (one.text for _at, one in book.sheet("Сходимость").formula_cells()))
    assert own.items() <= prepared.load()["Сходимость"].items()


def test_an_empty_template_shows_no_error_no_verdict_and_few_sheets(name):
    book = shipped(name)
    assert [
        (one.title, at)
        for one in map(book.sheet, book.sheets())
        for at, cell in one.cells.items()
        if cell.get("t") == "e"
    ] == []
    assert (value_of(book, "verdict").endswith("не завершена"), len(book.shown_sheets()) <= 7) == (True, True)


def test_the_template_is_valid_office_xml(name):
    assert faults_of(TEMPLATES / f"{name}.xlsx") == []


def test_every_sheet_prints_on_a4_one_page_wide(name):
    book = shipped(name)
    assert [title for title in book.shown_sheets() if title in SHEETS] == SHEETS
    for sheet in (book.sheet(title) for title in book.sheets() if not title.startswith("xlchrom")):
        setup = sheet.root.find(f"{MAIN}pageSetup")
        assert (setup.get("paperSize"), setup.get("fitToWidth", "1")) == ("9", "1")
        assert sheet.root.find(f"{MAIN}sheetPr/{MAIN}pageSetUpPr").get("fitToPage") == "1"
        assert book.print_area(sheet.title) or sheet.title in ("Пики", "Журнал")


def test_formulas_stay_short(name):
    """400 characters are what an auditor can read. Excel allows 255 in a text, and 64 levels."""
    book = shipped(name)
    formulas = [sheet.formula(at) for sheet in map(book.sheet, book.sheets()) for at, _formula in sheet.formula_cells()]
    assert max(map(len, formulas)) <= 400
    assert max(len(text) for formula in formulas for text in re.findall('"([^"]*)"', formula)) <= 255
    bare = (re.sub('"[^"]*"', "", formula) for formula in formulas)
    assert max(max(accumulate((sign == "(") - (sign == ")") for sign in formula)) for formula in bare) <= 64
