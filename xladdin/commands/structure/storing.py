"""Storing a changed record, with the journal sheet that shows it."""

from pyfuncs.layers import Record
from pyfuncs.updates import effective, updated
from workbooks.vocabulary import JOURNAL_NAME
from xladdin.book import Book
from xladdin.book.detectors import place_of
from xladdin.book.open_books import OpenBook
from xladdin.book.record import read_store, write_store
from xladdin.commands.listings.journal import list_journal
from xladdin.commands.structure.undoing import undone_on_failure

MOST_PASSES = 8
"""How often a workbook is computed again for formulas that read what other formulas set."""


def store_record(book: Book, record: Record) -> None:
    """Store one detector's record."""
    store_all(book, read_store(book).with_detector(place_of(book).index, record))


def store_all(book: Book, store: Record) -> None:
    write_store(book, store)
    if book.locate(JOURNAL_NAME):
        list_journal(book, store)


def store_pending(book: Book, state: OpenBook) -> None:
    """Store what an open workbook's Update formulas have changed, once the other formulas have seen it."""
    for _pass in range(MOST_PASSES):
        seen = dict(state.pending)
        if seen:
            book.recalculate()
        if state.pending == seen:
            break
    if state.pending and (changes := effective(record := read_store(book), state.pending.values())):
        with undone_on_failure(book) as undoing:
            store_all(undoing, updated(record, changes))
    state.pending.clear()
