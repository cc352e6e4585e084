"""Worksheet functions for workbooks that are open in a spreadsheet.

A host sends each call with a key for the calling workbook and the head of its store. Only when that
head is new does it have to send the store itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pyfuncs import store
from pyfuncs.errors import StoreError, XlchromError
from pyfuncs.functions import FUNCTIONS, Cell, CellError, Picture, Rows, call
from pyfuncs.i18n import _, language
from pyfuncs.layers import Record
from pyfuncs.updates import Update, updated
from xladdin.book.record import unpacked

_MOST_REASONS = 200


@dataclass
class OpenBook:
    """The state of one open workbook.

    `reasons` say why calls gave errors since the list was last cleared. `pending` are the changes that formulas have
    made to `record`, and that its store does not have yet. While it `is_explaining`, every call has to reach us, so a
    host may be given no answer ahead of time.
    """

    head: str = ""
    record: Record | StoreError = field(default_factory=Record)
    reasons: dict[str, None] = field(default_factory=dict)
    pending: dict[object, Update] = field(default_factory=dict)
    is_explaining: bool = False

    @property
    def is_in_use(self) -> bool:
        """Whether the workbook may have changes to store or to journal before it is saved."""
        return bool(self.head or self.pending)

    def add_reason(self, reason: object) -> None:
        if len(self.reasons) < _MOST_REASONS:
            self.reasons[str(reason)] = None


@dataclass(frozen=True)
class StoreWanted:
    """The host must pass this many cells from under the head to `take_store`, and call again."""

    cells: int


@dataclass
class Answer:
    """A function's result. With `draws`, the calling cell's picture is replaced by `picture`, or removed if None."""

    value: Cell | Rows = None
    draws: bool = False
    picture: Picture | None = None


@dataclass
class _Caller:
    book: OpenBook
    creator: str
    answer: Answer

    def record(self) -> Record:
        if isinstance(self.book.record, StoreError):
            raise StoreError(str(self.book.record))
        return self.book.record

    def author(self) -> str:
        return self.creator

    def show(self, position: object, picture: Picture | None) -> None:
        self.answer.draws, self.answer.picture = True, picture

    def update(self, update: Update) -> None:
        if update.changes(self.record()):
            self.book.record = replace(updated(self.record(), [update]), journal=())
            self.book.pending[update.target] = update

    def warn(self, problem: XlchromError) -> None:
        self.book.add_reason(problem)


class OpenBooks:
    def __init__(self) -> None:
        self._books: dict[str, OpenBook] = {}

    def __getitem__(self, key: str) -> OpenBook:
        return self._books.setdefault(key, OpenBook())

    def forget(self, key: str) -> None:
        self._books.pop(key, None)

    def take_store(self, key: str, head: str, cells: Sequence[object]) -> None:
        """Unpack the store that the host has sent. An empty `head` means that the workbook has no store."""
        book = self[key]
        book.pending.clear()  # the formulas will make these changes again
        with language("ru"):
            try:
                book.head, book.record = head, unpacked(head, cells) if head else Record()
            except StoreError as error:
                book.head, book.record = head, error

    def answer(self, key: str, head: str, author: str, name: str, arguments: Sequence[object]) -> Answer | StoreWanted:
        book, answer = self[key], Answer()
        if FUNCTIONS[name.upper()].reads_store and book.head != head:
            try:
                return StoreWanted(store.body_cells(head))
            except StoreError:  # there is no store, or the head alone shows that it is damaged
                self.take_store(key, head, [])
        with language("ru"):
            try:
                outcome = call(name, _Caller(book, author, answer), arguments)
            except Exception as error:
                book.add_reason(_("A fault in xlchrom itself: {reason}.").format(reason=repr(error)))
                return Answer(CellError.VALUE)
        if outcome.problem:
            book.add_reason(outcome.problem)
        answer.value = outcome.value
        return answer
