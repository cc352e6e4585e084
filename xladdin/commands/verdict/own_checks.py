"""Why the status of a row that a lab added to the table of checks may not follow from this verification's data."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from pyfuncs.errors import ArgumentError
from pyfuncs.functions import Cell
from pyfuncs.history import earlier_years
from pyfuncs.quantities import split_quantity
from pyfuncs.rules.evidence import Edit, EditKind
from workbooks.form.entries import range_ends
from workbooks.layout import plain_formula
from workbooks.vocabulary import CHECK_COLUMNS, INSTRUMENT_TABLE, OWN_PREFIX
from xladdin.book import Area, Book, text_of
from xladdin.book.detectors import place_of, whole_of
from xladdin.book.record import read_record
from xladdin.commands.structure.description import form_in
from xladdin.commands.verdict.check_table import Row, own_rows_in

_BOUND = re.compile(r"\s*(?:(?P<most>≤|<=?|не более|не выше|±)|≥|>=?|не менее|не ниже)(?P<limit>.+)", re.IGNORECASE)
_ROWS_BELOW = 40


def doubtful_rows(book: Book) -> Iterator[Edit]:
    """The lab's own rows whose status is doubtful, each with the reason in words, for the rule `edited_checks`."""
    rows = [row for table in form_in(book).tables for row in own_rows_in(book, table)]
    years = earlier_years(read_record(book), text_of(book, "serial"), text_of(book, "detector"), None) if rows else []
    earlier = [one[0] for past in years[-1:] for key, one in past.figures.items() if key.startswith(OWN_PREFIX)]
    found = [(row["status"], why) for row in rows for why in _doubts(book, row, earlier)]
    found += [(cell, "вывод стоит вне таблицы проверок и не учтён") for cell in _stray_failures(book)]
    for cell, why in found:
        yield Edit(EditKind.OWN_CHECK, CHECK_COLUMNS["status"], cell=str(cell), theirs=why, is_formula=True)


def _doubts(book: Book, row: Row, earlier: list[float]) -> Iterator[str]:
    norm, value, status = (book.read(row[part])[0][0] for part in ("norm", "value", "status"))
    measuring, judging = (plain_formula(book.formulas(row[part])[0][0]).split() for part in ("value", "status"))
    if any(name.startswith("obstacle_") and name.replace("obstacle_", "value_") not in measuring for name in judging):
        yield "формула вывода скопирована из другой строки и оценивает ту проверку"
    is_passed, is_failed = (
        str(status).casefold() == text_of(book, x).casefold() for x in ("word_passed", "word_failed")
    )
    if (is_passed or is_failed) and _is_within(value, norm) == is_failed:
        yield f"вывод «{status}» противоречит норме {norm}"
    if measuring and is_passed and isinstance(value, float):
        if value == 0:
            yield "формула значения даёт ноль: не пуста ли ячейка, из которой оно взято"
        elif any(math.isclose(value, one, rel_tol=1e-9) for one in earlier):
            yield "формула даёт то же значение, что при прошлой поверке"


def _is_within(value: Cell, norm: Cell) -> bool | None:
    """Whether the value meets the norm. None unless it is a number, and the norm a range or has a sign such as ≤."""
    if not (isinstance(value, float) and isinstance(norm, str)):
        return None
    if len(ends := range_ends(norm.strip())) == 2:
        with suppress(ArgumentError):
            least, most = (split_quantity(end)[0] for end in ends)
            return least <= value <= most
    if bound := _BOUND.fullmatch(norm):
        with suppress(ArgumentError):
            limit = split_quantity(bound["limit"])[0]
            return abs(value) <= limit if bound["most"] else value >= limit
    return None


def _stray_failures(book: Book) -> list[Area]:
    """Failures that stand in the column of statuses but outside its tables. Only the first detector reports them."""
    whole = whole_of(book)
    names = (
        start + CHECK_COLUMNS["status"] + x.suffix for start in ("", INSTRUMENT_TABLE) for x in place_of(book).every
    )
    if place_of(book).index or not (tables := [area for name in names if (area := whole.locate(name))]):
        return []
    inside, word = {cell for table in tables for cell in table.cells()}, text_of(book, "word_failed")
    column = replace(tables[0], row=1, height=max(one.row + one.height for one in tables) + _ROWS_BELOW)
    cells = zip(column.cells(), book.read(column), strict=True)
    return [cell for cell, (text, *_rest) in cells if str(text).casefold() == word.casefold() and cell not in inside]
