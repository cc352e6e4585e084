"""What a button may ask of the spreadsheet program and of the person at it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from xladdin.book import Area, Book
from xladdin.book.open_books import OpenBooks
from xladdin.commands.storing import store_pending


class LiveBook(Book, Protocol):
    """A workbook open in a window."""

    def key(self) -> str:
        """What its worksheet functions' calls are sent under."""

    def path(self) -> Path | None:
        """None until it has been saved."""

    def active_cell(self) -> Area | None: ...

    def recalculate_cell(self, cell: Area) -> None: ...

    def show(self, cell: Area) -> None:
        """Bring its sheet to the front."""

    def export_pdf(self, path: Path, omitted: Sequence[str]) -> None:
        """Print all visible sheets but these."""

    def save_copy(self, path: Path) -> None: ...


class Desk(Protocol):
    """A dialog that is cancelled gives None, or no files."""

    def active_book(self) -> LiveBook | None: ...

    def open_book(self, path: Path) -> LiveBook: ...

    def tell(self, text: str, is_problem: bool) -> None: ...

    def confirm(self, question: str) -> bool: ...

    def choose(self, prompt: str, options: Sequence[str]) -> int | None: ...

    def ask(self, prompt: str, default: str) -> str | None: ...

    def pick_files(self, title: str, many: bool) -> list[Path]: ...

    def pick_folder(self, title: str) -> Path | None: ...

    def pick_target(self, title: str, suggestion: Path) -> Path | None:
        """A file to write, of the suggestion's kind. The dialog need not warn of overwriting."""


class CancelledError(Exception):
    """The user backed out. Nothing is said, and nothing has changed."""


@dataclass(frozen=True)
class Bench:
    """A desk whose dialogs raise CancelledError, with the state of the open workbooks."""

    desk: Desk
    books: OpenBooks

    def book(self) -> LiveBook:
        """The active workbook, with what its formulas have changed stored first."""
        book = self.desk.active_book()
        if book is None:
            raise WorkbookError(_("No workbook is open for editing. Open one, or start a new verification."))
        store_pending(book, self.books[book.key()])
        return book

    def tell(self, *paragraphs: str) -> None:
        self.desk.tell("\n\n".join(filter(None, paragraphs)), False)

    def agree(self, question: str) -> None:
        if not self.desk.confirm(question):
            raise CancelledError

    def choose(self, prompt: str, options: Sequence[str]) -> int:
        if (choice := self.desk.choose(prompt, options)) is None:
            raise CancelledError
        return choice

    def ask(self, prompt: str, default: str = "") -> str:
        if (text := self.desk.ask(prompt, default)) is None:
            raise CancelledError
        return text.strip()

    def files(self, title: str, many: bool) -> list[Path]:
        if not (paths := self.desk.pick_files(title, many)):
            raise CancelledError
        return paths

    def folder(self, title: str) -> Path:
        if (path := self.desk.pick_folder(title)) is None:
            raise CancelledError
        return path

    def target(self, title: str, suggestion: Path) -> Path:
        if (path := self.desk.pick_target(title, suggestion)) is None:
            raise CancelledError
        if path.suffix.lower() != suggestion.suffix:
            path = path.with_name(path.name + suggestion.suffix)
        if path.exists():
            self.agree(_("{path} already exists. Replace it?").format(path=path))
        return path
