"""The fields that a workbook offers for a lab's own forms, and putting one on a sheet."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Protocol

from pyfuncs.errors import WorkbookError
from pyfuncs.functions import CellError
from pyfuncs.i18n import _
from pyfuncs.typed import figure_words
from workbooks.form import Form
from workbooks.form.fields import PICTURE_PT, Field, FieldKind
from workbooks.procedures import forms_of
from xladdin.book import MAX_COLUMNS, MAX_ROWS, Area, Book, date_of, value_of, values_of
from xladdin.commands.structure.description import form_in
from xladdin.papers.composition import choosable_papers
from xladdin.papers.own_forms import free_table_name

_LONGEST_VALUE = 50


class FormBook(Book, Protocol):
    def enter(
        self, corner: Area, rows: Sequence[Sequence[str]], number_formats: Sequence[str], widths: Sequence[float]
    ) -> None:
        """Write formulas, spelt as in a file and without `=`. A column's number format is left alone if it is empty.

        With `widths` it is a table: its cells are framed and wrap their text, and its columns are at least so wide.
        """


@lru_cache(maxsize=4)
def _offered(form: Form) -> list[Field]:
    from workbooks.sheets.building import offered_fields  # XlsxWriter loads only when a workbook is built

    return offered_fields(forms_of(form.procedure, form.place.detectors))


def fields_of(book: Book) -> list[Field]:
    choosable_papers(book)  # raises for a workbook that takes no forms
    names = {name.casefold() for name in book.names()}
    return [one for one in _offered(form_in(book)) if one.shown in names]


def field_named(book: Book, key: str) -> Field:
    """The field with this key or title."""
    found = (one for one in fields_of(book) if key.strip().casefold() in (one.key, one.title.casefold()))
    if (field := next(found, None)) is None:
        raise WorkbookError(_("it has no field «{key}». `xlchrom fields` lists them.").format(key=key))
    return field


def value_words(book: Book, field: Field) -> str:
    """What the field shows now, in a few words."""
    if field.kind is FieldKind.PICTURE:
        return ""
    if field.kind is FieldKind.TABLE:
        cells = values_of(book, field.shown)[field.rows[0] - 1 :]
        return f"строк: {sum(cell not in (None, '') for cell in cells)}"
    value = value_of(book, field.shown)
    if "yy" in field.columns[0].number_format and (day := date_of(book, field.shown)):
        return f"{day:%d.%m.%Y}"
    if isinstance(value, float):
        return figure_words(value, least=5, is_exact=value.is_integer())
    words = "" if isinstance(value, CellError) else " ".join(str(value or "").split())
    return words if len(words) <= _LONGEST_VALUE else words[: _LONGEST_VALUE - 1] + "…"


def area_for(field: Field, corner: Area) -> Area:
    """The cells that the field takes when it is inserted at `corner`."""
    area = replace(
        corner, height=2 if field.kind is FieldKind.PICTURE else 1 + len(field.rows), width=len(field.columns)
    )
    if area.row + area.height > MAX_ROWS or area.column + area.width > MAX_COLUMNS:
        raise WorkbookError(
            _("The field does not fit between {cell} and the edge of the sheet. Choose another cell.").format(
                cell=corner
            )
        )
    return area


def is_taken(book: Book, area: Area) -> bool:
    return any(cell is not None for row in book.read(area) for cell in row) or any(map(any, book.formulas(area)))


def insert_field(book: FormBook, field: Field, corner: Area) -> None:
    """Insert a field. A picture appears under its formula; a table has spare rows, hidden while they are empty."""
    area, formats = area_for(field, corner), [one.number_format for one in field.columns]
    if field.kind is not FieldKind.TABLE:
        under = replace(corner, row=corner.row + 1)
        book.enter(corner, [[field.columns[0].formula.replace("{PLACE}", under.address())]], formats, ())
        if field.kind is FieldKind.PICTURE:  # in one row, so that no page break cuts it
            book.raise_row(under, PICTURE_PT[1] + 4)
        return
    rows = [[one.heading for one in field.columns]]
    for row, number in enumerate(field.rows, corner.row + 1):
        first = "$" + replace(corner, row=row).address()
        rows.append([one.formula.replace("{ROW}", str(number)).replace("{FIRST}", first) for one in field.columns])
    book.enter(corner, rows, formats, [one.width for one in field.columns])
    book.define(free_table_name(book), replace(area, row=area.row + 1, height=area.height - 1))
