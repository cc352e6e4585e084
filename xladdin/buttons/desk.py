"""What a button may ask of the spreadsheet program and of the person at it."""

import tempfile
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Protocol, runtime_checkable

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from pyfuncs.text import readable
from workbooks.form.place import Place, split_name
from xladdin.book import Area, Book
from xladdin.book.detectors import place_of
from xladdin.book.open_books import OpenBooks
from xladdin.book.saving import named_after
from xladdin.buttons import recent_folders
from xladdin.commands.structure.description import sheet_titles
from xladdin.commands.structure.detectors import detectors_in, label_of
from xladdin.commands.structure.storing import store_pending
from xladdin.file import FileBook
from xladdin.papers.fields import FormBook


class LiveBook(FormBook, Protocol):
    """A workbook open in a window."""

    def key(self) -> str:
        """The key under which the host sends this workbook's function calls."""

    def path(self) -> Path | None:
        """The workbook's file, or None until it has been saved."""

    def active_cell(self) -> Area | None: ...

    def selection(self) -> list[Area]:
        """The selected blocks, without the empty rest of a whole column."""

    def recalculate_cell(self, cell: Area) -> None: ...

    def show(self, cell: Area) -> None:
        """Bring the cell's sheet to the front, and put the cursor on the cell."""

    def save(self) -> None:
        """Save the workbook under its present name."""

    def export_pdf(self, path: Path, omitted: Sequence[str]) -> None:
        """Print all visible sheets but these."""

    def save_copy(self, path: Path) -> None: ...


class Desk(Protocol):
    """The spreadsheet program's dialogs and open workbooks. A cancelled dialog returns None, or no files."""

    def active_book(self) -> LiveBook | None: ...

    def open_book(self, path: Path) -> LiveBook: ...

    def tell(self, text: str, is_problem: bool) -> None: ...

    def confirm(self, question: str) -> bool: ...

    def choose(self, prompt: str, options: Sequence[str]) -> int | None: ...

    def ask(self, prompt: str, default: str) -> str | None: ...

    def pick_files(self, title: str, many: bool) -> list[Path]: ...

    def pick_folder(self, title: str) -> Path | None: ...

    def pick_target(self, title: str, suggestion: Path) -> Path | None:
        """Ask for a file to write, with the suggestion's suffix. The dialog need not warn of overwriting."""


@runtime_checkable
class RichDesk(Desk, Protocol):
    """Further features that both Excel and Calc have. With a desk that lacks them, buttons use plain dialogs."""

    def choose_with(self, prompt: str, options: Sequence[str], chosen: int, picture: bytes) -> int | None:
        """Like `choose`, with the option `chosen` selected at first, and a PNG `picture` over the list if given."""

    def notify(self, text: str) -> None:
        """Show a message without a dialog."""

    def progress(self, text: str, share: float) -> None:
        """Show how far a command has got. An empty text removes the indicator."""

    def start_in(self, folder: Path) -> None:
        """Set the folder in which the next file or folder dialog opens."""

    def version(self) -> str:
        """The spreadsheet program's name and version."""

    def open_names(self) -> list[str]:
        """The file names of the open workbooks."""

    def print_file(self, path: Path) -> Path | None:
        """Print a workbook file to a PDF beside it, without showing the workbook. Returns None on failure."""


@runtime_checkable
class BuildingDesk(Desk, Protocol):
    """Further features for the buttons that rebuild a workbook. Those buttons also work without them."""

    def tick(self, prompt: str, options: Sequence[str], ticked: Sequence[int]) -> list[int] | None:
        """Show a check box for each option, with `ticked` set at first. Returns the indices that the user left set."""

    def let_go(self, book: LiveBook) -> None:
        """Close a workbook that is saved, so that its file can be replaced. `open_book` follows."""


class CancelledError(Exception):
    """The user cancelled a dialog. No message is shown, and nothing has changed."""


_MOST_WARNINGS = 12


@dataclass(frozen=True)
class Bench:
    """What a button works with: the desk, and the state of the open workbooks.

    A cancelled dialog raises CancelledError. `about` gives a bench for one of several detectors: its `book` is then
    that detector, and its dialogs name it.
    """

    desk: Desk
    books: OpenBooks
    detector: Place = field(default_factory=Place)

    def book(self) -> LiveBook:
        """The active workbook. Changes that its Update formulas have made are stored first."""
        book = self.desk.active_book()
        if book is None:
            raise WorkbookError(_("No workbook is open for editing. Open one, or start a new verification."))
        store_pending(book, self.books[book.key()])
        return detectors_in(book)[self.detector.index] if self.detector.is_among_others else book

    def about(self, detector: Book) -> "Bench":
        return replace(self, detector=place_of(detector))

    def about_one_detector(self) -> "Bench":
        """The bench for the detector whose own sheet is in front, or else for the one that the user chooses."""
        if not (detectors := detectors_in(book := self.book()))[1:]:
            return self
        titles, cell = sheet_titles(book), book.active_cell()
        key, index = split_name(next((key for key, title in titles.items() if cell and title == cell.sheet), ""))
        if not index and (key == "inputs" or key + place_of(detectors[1]).suffix not in titles):
            index = self.choose(_("Choose the detector."), list(map(label_of, detectors)))
        return self.about(detectors[index])

    def _with_detector_label(self, prompt: str) -> str:
        return readable(f"{self.detector.label}: {prompt}" if self.detector.is_among_others else prompt)

    def tick(self, prompt: str, options: Sequence[str], ticked: Collection[int]) -> list[int]:
        if isinstance(self.desk, BuildingDesk):
            if (answer := self.desk.tick(prompt, options, sorted(ticked))) is None:
                raise CancelledError
            return answer
        chosen = set(ticked)
        while line := self.choose(
            prompt, [_("Done"), *(f"{'☑' if n in chosen else '☐'} {x}" for n, x in enumerate(options))]
        ):
            chosen ^= {line - 1}
        return sorted(chosen)

    def tell(self, *paragraphs: str) -> None:
        self.desk.tell(readable("\n\n".join(filter(None, paragraphs))), False)

    def done(self, text: str, *warnings: str) -> None:
        """Report that the command is done: in a dialog if there are warnings, and otherwise without one."""
        if isinstance(self.desk, RichDesk) and not any(warnings):
            self.desk.notify(readable(text))
        else:
            self.tell(text, *warnings[:_MOST_WARNINGS])

    def progress(self, text: str, share: float) -> None:
        if isinstance(self.desk, RichDesk):
            self.desk.progress(text, share)

    def agree(self, question: str) -> None:
        if not self.desk.confirm(self._with_detector_label(question)):
            raise CancelledError

    def choose(self, prompt: str, options: Sequence[str], chosen: int = 0, picture: bytes = b"") -> int:
        desk, prompt = self.desk, self._with_detector_label(prompt)
        choice = (
            desk.choose_with(prompt, options, chosen, picture)
            if isinstance(desk, RichDesk)
            else desk.choose(prompt, options)
        )
        if choice is None:
            raise CancelledError
        return choice

    def ask(self, prompt: str, default: str = "") -> str:
        if (text := self.desk.ask(self._with_detector_label(prompt), default)) is None:
            raise CancelledError
        return text.strip()

    def _start_in_last_folder(self, place: str) -> None:
        if isinstance(self.desk, RichDesk) and (folder := recent_folders.last(place)):
            self.desk.start_in(folder)

    def files(self, title: str, many: bool, place: str = recent_folders.DATA) -> list[Path]:
        self._start_in_last_folder(place)
        if not (paths := self.desk.pick_files(self._with_detector_label(title), many)):
            raise CancelledError
        recent_folders.remember(place, paths[0].parent)
        return paths

    def folder(self, title: str, place: str = recent_folders.DATA) -> Path:
        self._start_in_last_folder(place)
        if (path := self.desk.pick_folder(self._with_detector_label(title))) is None:
            raise CancelledError
        recent_folders.remember(place, path)
        return path

    def _is_open(self, path: Path) -> bool:
        return isinstance(self.desk, RichDesk) and path.name.casefold() in map(str.casefold, self.desk.open_names())

    def free(self, path: Path) -> Path:
        """The path, numbered if that file exists or a workbook of that name is open: Excel cannot open two."""
        names = (path if n == 1 else named_after(path, f" ({n}){path.suffix}") for n in count(1))
        return next(one for one in names if not (one.exists() or self._is_open(one)))

    def target(self, title: str, suggestion: Path) -> Path:
        suggestion = (recent_folders.last(recent_folders.BOOKS) or Path()) / suggestion
        if (
            path := self.desk.pick_target(title, self.free(suggestion) if suggestion.suffix == ".xlsx" else suggestion)
        ) is None:
            raise CancelledError
        if path.suffix.lower() != suggestion.suffix:
            path = path.with_name(path.name + suggestion.suffix)
        if self._is_open(path):
            raise WorkbookError(
                _("A workbook named {name} is open. Close it, or choose another name.").format(name=path.name)
            )
        if path.exists():
            self.agree(_("{path} already exists. Replace it?").format(path=path))
        recent_folders.remember(recent_folders.BOOKS, path.parent)
        return path

    def copy_of(self, book: LiveBook) -> FileBook:
        """An in-memory copy of the open workbook, with its unsaved changes."""
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            book.save_copy(copy := Path(scratch) / "copy.xlsx")
            return FileBook(copy.read_bytes())
