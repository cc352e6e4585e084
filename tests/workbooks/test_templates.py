"""What holds for every shipped template."""

import re
from functools import cache
from itertools import accumulate

import pytest

from tests.support.procedures import VERIFICATIONS
from tests.support.validity import faults_of
from workbooks.procedures import find_procedure, shipped_ids
from xladdin.book import value_of
from xladdin.commands.listings.rows_and_sheets import arrange
from xladdin.file import FileBook
from xladdin.file.package import MAIN
from xladdin.file.templates import TEMPLATES, built_book

pytestmark = pytest.mark.xdist_group("test_templates")

SHEETS = ["Опробование", "Сходимость", "Воспроизводимость", "Свидетельство"]
PAPERS = [*SHEETS, "Свидетельство о поверке", "Извещение"]
FORMAT_2_SIZES = {
    "chromatec-5000": (4069, 320461), "dionex-ics": (3989, 309108), "dionex-ultimate-3000": (4205, 332865),
    "milichrom-a02": (5015, 378317), "shimadzu-i-series": (4566, 363945), "stb-1287": (3944, 306549),
    "stb-1287-readiness": (3270, 241577),
}  # fmt: skip
"""The formulas of release 0efaac3, and their characters."""
each_template, each_verification = (pytest.mark.parametrize("name", names) for names in (shipped_ids(), VERIFICATIONS))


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


@cache
def shipped(name):
    """The tests share it, so they only read it."""
    return FileBook.open(TEMPLATES / f"{name}.xlsx")


@each_template
def test_the_template_is_current(name):
    book = built_book(find_procedure(name))
    book.recalculate()
    arrange(book)
    fresh, old = described(book), described(shipped(name))
    assert [key for key in fresh | old if fresh.get(key) != old.get(key)] == [], "run `xlchrom templates`"


@each_template
def test_an_empty_template_shows_no_error_no_verdict_and_few_sheets(name):
    book = shipped(name)
    assert [
        (one.title, at)
        for one in map(book.sheet, book.sheets())
        for at, cell in one.cells.items()
        if cell.get("t") == "e"
    ] == []
    assert value_of(book, "verdict").endswith("не завершена")
    assert len(book.shown_sheets()) <= (8 if name in VERIFICATIONS else 13)


@each_template
def test_the_template_is_valid_office_xml(name):
    assert faults_of(TEMPLATES / f"{name}.xlsx") == []


@each_template
def test_every_sheet_prints_on_a4_one_page_wide(name):
    book = shipped(name)
    assert [title for title in book.shown_sheets() if title in SHEETS] == SHEETS or name not in VERIFICATIONS
    for sheet in (book.sheet(title) for title in book.sheets() if not title.startswith("xlchrom")):
        setup = sheet.root.find(f"{MAIN}pageSetup")
        assert (setup.get("paperSize"), setup.get("fitToWidth", "1")) == ("9", "1")
        assert sheet.root.find(f"{MAIN}sheetPr/{MAIN}pageSetUpPr").get("fitToPage") == "1"
        assert book.print_area(sheet.title) or sheet.title in ("Пики", "Журнал")


def formulas_of(book, titles):
    return {
        (title, at): one.text
        for title in book.sheets()
        if title in titles
        for at, one in book.sheet(title).formula_cells()
    }


@each_verification
def test_a_template_has_a_third_of_the_formulas_of_format_2_and_a_quarter_of_their_characters(name):
    book = shipped(name)
    formulas, (count, characters) = formulas_of(book, book.sheets()).values(), FORMAT_2_SIZES[name]
    assert len(formulas) <= count / 3
    assert sum(map(len, formulas)) <= characters / 4


@each_verification
def test_a_printed_sheet_has_short_formulas_and_none_off_the_page(name):
    book = shipped(name)
    for (title, at), text in formulas_of(book, PAPERS).items():
        page = book.print_area(title)
        assert len(text) < 160, (title, at, text)
        assert at[0] <= page.height, (title, at)
        assert at[1] <= page.width, (title, at)


@each_verification
def test_the_printed_cells_are_the_calculation(name):
    book = shipped(name)

    def formula(key):
        return book.formulas(book.locate(key))[0][0]

    assert "GetNoiseEx(" in formula("noise")
    assert book.locate("noise").sheet == "Опробование"
    for role, title in (("series", "Сходимость"), ("repeat", "Воспроизводимость")):
        area = next(key for key in book.names() if key.startswith(f"{role}_runs_area"))
        mean = area.replace("runs", "mean" if find_procedure(name).is_gas else "average")
        assert "PeakProperty(" in formula(area)
        assert "AVERAGE" in formula(mean)
        assert book.locate(mean).sheet == title
        layers = book.locate(f"{role}_layers")
        assert layers.sheet == title
        assert layers.column <= book.print_area(title).width


@each_template
def test_formulas_stay_within_what_excel_allows(name):
    """255 characters in a text, and 64 levels."""
    book = shipped(name)
    formulas = formulas_of(book, book.sheets()).values()
    assert max(len(text) for formula in formulas for text in re.findall('"([^"]*)"', formula)) <= 255
    bare = (re.sub('"[^"]*"', "", formula) for formula in formulas)
    assert max(max(accumulate((sign == "(") - (sign == ")") for sign in f" {formula}")) for formula in bare) <= 64
