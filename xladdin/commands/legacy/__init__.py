"""All that only workbooks of formats 1 and 2 need. Their formulas hold the rules, the guards and the rows' heights.

Nothing here changes, since those workbooks do not. A workbook that is not ours is treated as one of format 1.
"""

from workbooks.vocabulary import FORMAT_NAME
from xladdin.book import Book, value_of


def is_first_format(book: Book) -> bool:
    """Such a workbook, like one that is not ours, keeps no more in its journal than it did."""
    return value_of(book, FORMAT_NAME) in (None, 1)
