"""What История needs in formats 1 and 2, besides the table of years."""

from collections.abc import Sequence

from pyfuncs.functions import Rows
from pyfuncs.history import Past
from xladdin.book import Area, Book, text_of

FIGURES_NAME = "xlchrom_history_figures"
"""In format 2: a row of the checks' keys, and under it each year's values for the rules' formulas, the newest first."""


def figures(book: Book, years: Sequence[Past], units: dict[str, str]) -> tuple[Area, Rows] | None:
    """The cells under the keys, and what they should hold."""
    if (area := book.locate(FIGURES_NAME)) is None:
        return None
    keys = [str(key) for key in book.read(area)[0][1:]]
    rows: Rows = [
        [text_of(book, "serial") or None, *(past.figure(key, units.get(key, ""))[0] for key in keys)]
        for past in reversed(years)
    ]
    return Area(area.sheet, area.row + 1, area.column, area.height - 1, area.width), rows
