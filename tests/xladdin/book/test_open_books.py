"""Recalculating an open workbook measures nothing again."""

import sys

from pyfuncs import store
from pyfuncs.functions.masks import Mask
from tests.support.books import stored
from xladdin.book.open_books import OpenBooks

WORK = {"measure_noise", "find_peaks", "draw_layer", "unpack"}
CALLS = [
    ("GetNoise", [3, 5, 0, 0]),
    *(("GetNoiseEx", [3, 5, 1, 0, 0, kind]) for kind in range(12)),
    *(("PeakProperty", [4, 0, mask]) for mask in (Mask.TIME, Mask.AREA, Mask.HALF_WIDTH)),
    ("PeakIndex", [4, "пропан"]),
]


def work_done(books, head):
    seen = []
    sys.setprofile(lambda frame, event, _value: event == "call" and seen.append(frame.f_code.co_name))
    try:
        values = [books.answer("book", head, "", name, arguments).value for name, arguments in CALLS]
    finally:
        sys.setprofile(None)
    assert all(isinstance(value, int | float) for value in values), values
    return WORK.intersection(seen)


def test_a_second_pass_does_no_noise_or_integration_work(job, verified, no_pictures):
    head, *cells = store.pack(stored(job.book).copy())
    books = OpenBooks()
    books.take_store("book", head, cells)
    for layer in books["book"].record.layers.values():
        layer.memo.clear()
    assert work_done(books, head) == {"measure_noise"}
    assert work_done(books, head) == set()
