"""A workbook's record, read from and written to its hidden sheet."""

from collections.abc import Sequence
from dataclasses import replace

from pyfuncs import store
from pyfuncs.functions import Rows
from pyfuncs.layers import Record
from xladdin.book import Area, Book, free_title
from xladdin.book.detectors import place_of

STORE_NAME = "xlchrom_store"
"""The defined name of the store's head, and the title of its sheet."""

_CACHED = 8
_records: dict[str, Record] = {}


def store_head(book: Book) -> Area | None:
    """The store's first cell. If its defined name was deleted, the store is found by its sheet's title."""
    if area := book.locate(STORE_NAME):
        return area.corner
    if STORE_NAME in book.sheets():
        return Area(STORE_NAME, 1, 1)
    if STORE_NAME in map(str.casefold, book.names()):
        raise store.damaged()
    return None


def read_record(book: Book) -> Record:
    """One detector's record, as a copy that the caller may change. Its layers and their cached results are shared."""
    detectors, index = read_store(book).detectors, place_of(book).index
    return replace(detectors[index], others=()).copy() if index < len(detectors) else Record()


def read_store(book: Book) -> Record:
    """The whole store: the first detector's record, which holds the other detectors' records."""
    area = store_head(book)
    if area is None:
        return Record()
    (head,), (second,) = book.read(replace(area, height=2))
    if head is None and second is None:
        return Record()
    count = store.body_cells(head)
    cells = [row[0] for row in book.read(replace(area, row=area.row + 1, height=max(1, count)))]
    return unpacked(head, cells)


def unpacked(head: object, cells: Sequence[object]) -> Record:
    # The key covers the body too, so a damaged copy of a known workbook is still found out.
    key = f"{head}/{hash(tuple(cells))}"
    if key not in _records:
        _remember(key, store.unpack(head, cells))
    return _records[key].copy()


def write_record(book: Book, record: Record) -> None:
    """Replace one detector's record."""
    write_store(book, read_store(book).with_detector(place_of(book).index, record))


def write_store(book: Book, record: Record) -> None:
    """Write all detectors' records. A damaged or newer store is refused, never overwritten."""
    read_store(book)
    head, *cells = store.pack(record)
    area = store_head(book)
    if area is None:
        area = Area(free_title(book, STORE_NAME), 1, 1)
        book.add_sheet(area.sheet, hidden=True)
    if book.locate(STORE_NAME) is None:
        book.define(STORE_NAME, area)
    old_head = book.read(area)[0][0]
    spare = max(0, store.body_cells(old_head) - len(cells)) if old_head else 0
    rows: Rows = [[text] for text in (head, *cells)]
    book.write(area, rows + [[None]] * spare)
    _remember(f"{head}/{hash(tuple(cells))}", record.copy())


def _remember(key: str, record: Record) -> None:
    _records[key] = record
    while len(_records) > _CACHED:
        del _records[next(iter(_records))]
