"""One detector of a workbook that has several, seen as if it had the workbook to itself.

Through it a command finds that detector's cells under their plain names, and that detector's record. So commands are
written for one detector.
"""

from typing import Any, TypeVar, cast

from workbooks.form import Form
from workbooks.form.place import Place, split_name
from xladdin.book import Area, Book

AnyBook = TypeVar("AnyBook", bound=Book)


class _DetectorBook:
    def __init__(self, whole: Book, form: Form) -> None:
        self.whole, self.form = whole, form

    def names(self) -> list[str]:
        stems = ((name, split_name(name.casefold())[0]) for name in self.whole.names())
        return [stem for name, stem in stems if self.form.name(stem) == name.casefold()]

    def locate(self, name: str) -> Area | None:
        return self.whole.locate(self.form.name(name.casefold()))

    def define(self, name: str, area: Area | None) -> None:
        self.whole.define(self.form.name(name), area)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.whole, name)


def as_detector(whole: AnyBook, form: Form) -> AnyBook:
    return cast(AnyBook, _DetectorBook(whole, form))


def is_one_of_several(book: Book) -> bool:
    return isinstance(book, _DetectorBook)


def whole_of(book: AnyBook) -> AnyBook:
    return cast(AnyBook, book.whole) if isinstance(book, _DetectorBook) else book


def place_of(book: Book) -> Place:
    """Which of the workbook's detectors this is. A whole workbook counts as its first detector, with no others."""
    return book.form.place if isinstance(book, _DetectorBook) else Place()


def whole_name(book: Book, name: str) -> str:
    """The defined name that the whole workbook has for this detector's cell."""
    return book.form.name(name) if isinstance(book, _DetectorBook) else name
