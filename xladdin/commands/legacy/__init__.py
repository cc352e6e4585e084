"""All that only workbooks of formats 1 and 2 need. Their formulas hold the rules, the guards and the rows' heights.

Nothing here changes, since those workbooks do not. A workbook that is not ours is treated as one of format 1.
"""

from workbooks.vocabulary import FORMAT_NAME
from xladdin.book import Book, value_of


def is_first_format(book: Book) -> bool:
    """True for format 1 and for a workbook that is not ours. Commands add no newer kinds of line to their journals."""
    return value_of(book, FORMAT_NAME) in (None, 1)
