"""What a workbook of ours says about itself on its hidden sheet: its format, its procedure and its layout."""

from functools import lru_cache

from pyfuncs.errors import WorkbookError
from pyfuncs.functions.wording import SEPARATOR, items_of
from pyfuncs.i18n import _
from workbooks.form import Form
from workbooks.layout import SHEET_PREFIX, Layout, unchunked, unreadable_service_sheet
from workbooks.procedures import carried_form
from workbooks.vocabulary import FINDINGS_NAME, FORMAT, FORMAT_NAME, LAYOUT_NAME, PROCEDURE_TEXT_NAME
from xladdin.book import Book, text_of, value_of, values_of


def is_described(book: Book) -> bool:
    """Whether the workbook is of the current format. False for formats 1 and 2, and for a workbook that is not ours."""
    version = value_of(book, FORMAT_NAME)
    if isinstance(version, float) and version > FORMAT:
        raise WorkbookError(_("it was made by a newer xlchrom. Update xlchrom."))
    return version == FORMAT


def form_in(book: Book) -> Form:
    return carried_form(values_of(book, PROCEDURE_TEXT_NAME))


def layout_in(book: Book) -> Layout:
    return _layout(unchunked(values_of(book, LAYOUT_NAME)))


@lru_cache(maxsize=8)
def _layout(text: str) -> Layout:
    try:
        return Layout.parse(text)
    except (ValueError, TypeError, LookupError) as error:
        raise unreadable_service_sheet() from error


def sheet_titles(book: Book) -> dict[str, str]:
    """The present titles of our sheets, by their keys. A lab may have renamed them."""
    areas = ((key, book.locate(SHEET_PREFIX + key)) for key in layout_in(book).sheets)
    return {key: area.sheet for key, area in areas if area}


def findings_in(book: Book) -> dict[str, str]:
    """The items that workbooks/findings.py describes. There are none if the rules could not run."""
    text = text_of(book, FINDINGS_NAME)
    return items_of(text) if text.startswith(SEPARATOR) else {}
