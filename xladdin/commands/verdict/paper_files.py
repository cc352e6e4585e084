"""Where a workbook's papers lie, and which of them are outdated.

Papers are named after their workbook. Those beside it are its own. Any others have a hidden label, `.NAME.papers`, that
says whose they are, so that a workbook of the same name from another folder takes another name for its own. A workbook
of format 1 has no journal of its papers, so it always leaves a label, with the state that they show.

Earlier releases left no label. Such papers are taken for a workbook's own if its journal names them, and are then set
aside rather than written over.
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import count
from pathlib import Path

from pyfuncs.typed import BLANKS, folded, same_serial
from xladdin.book import Book, date_of, text_of
from xladdin.book.saving import named_after
from xladdin.commands.legacy import is_first_format
from xladdin.commands.verdict.issue_log import DOCUMENTS, last_state_of, state_of
from xladdin.commands.verdict.measured import Measured
from xladdin.commands.verdict.results import detectors_of

_LONGEST_SERIAL = 40
_NO_SERIAL = {folded(words) for words in ("", "б/н", "без номера", "н/д", "отсутствует", *BLANKS)}


@dataclass(frozen=True)
class Owner:
    """The verification that a paper or a number belongs to. `day` is in ISO form, and `recordings` is a digest."""

    book: str
    serial: str
    instrument: str
    detectors: str
    day: str
    recordings: str

    @classmethod
    def of(cls, book: Book, path: Path) -> "Owner":
        serial, instrument, day = text_of(book, "serial"), text_of(book, "instrument"), date_of(book, "verified_on")
        return cls(
            str(path.resolve()), serial, instrument, detectors_of(book), str(day or ""), Measured.of(book).digest
        )

    def is_same(self, other: "Owner") -> bool:
        """Whether both are one verification: the same file and recordings, or the same instrument on the same day."""
        if (self.book, self.recordings) == (other.book, other.recordings):
            return True
        is_numbered = folded(self.serial) not in _NO_SERIAL and same_serial(self.serial, other.serial)
        facts = [(folded(one.instrument), one.detectors, one.day) for one in (self, other)]
        return is_numbered and bool(self.day) and facts[0] == facts[1]


@dataclass(frozen=True)
class PaperFiles:
    """The PDFs of the workbook at `path`. They are named after the path `named`, which need not exist."""

    book: Book
    path: Path
    named: Path

    @classmethod
    def of(cls, book: Book, path: Path, folder: Path | None = None) -> "PaperFiles":
        """The workbook's papers in the folder or, if it has none there, the first name that is free for them."""
        each = (cls(book, path, named) for named in _candidate_names(book, (folder or path.parent) / path.name))
        return next(one for one in each if one._belong_to_the_workbook() or not (one._existing() or one.named.exists()))

    def of_paper(self, paper: str) -> Path:
        return named_after(self.named, f".{paper}.pdf")

    def _existing(self) -> list[Path]:
        return [one for one in map(self.of_paper, DOCUMENTS) if one.is_file()]

    @property
    def _label_path(self) -> Path:
        return named_after(self.named, ".papers", ".")

    @property
    def _is_beside(self) -> bool:
        return self.named.resolve() == self.path.resolve()

    def _label(self) -> dict[str, str]:
        with suppress(OSError, ValueError, TypeError):
            return dict(json.loads(self._label_path.read_bytes()))
        return {}

    def _belong_to_the_workbook(self) -> bool:
        label = self._label()
        if self._is_beside and not ("book" in label and self._existing()):
            return True
        if "book" not in label:
            is_known = any(last_state_of(self.book, one.name) for one in self._existing())
            return is_known and not self.named.exists()
        with suppress(TypeError, ValueError):
            return Owner(**{key: text for key, text in label.items() if key != "state"}).is_same(
                Owner.of(self.book, self.path)
            )
        return False

    def outdated(self) -> list[Path]:
        """The existing papers that do not show the workbook's present state."""
        if not (papers := self._existing()):
            return []
        if not (self._is_beside or self._label()):
            return papers
        state = state_of(self.book)
        if is_first_format(self.book):
            return [] if self._label().get("state") == state else papers
        return [one for one in papers if last_state_of(self.book, one.name) != state]

    def label(self) -> dict[Path, bytes | None]:
        """The change to the hidden label file, to be written together with the papers."""
        label = {} if self._is_beside else asdict(Owner.of(self.book, self.path))
        label |= {"state": state_of(self.book)} if is_first_format(self.book) else {}
        if label:
            return {self._label_path: json.dumps(label).encode()}
        return {self._label_path: None} if self._label_path.exists() else {}


def _candidate_names(book: Book, plain: Path) -> Iterator[Path]:
    yield plain
    serial = re.sub(r"[^\w-]+", "_", text_of(book, "serial"))[:_LONGEST_SERIAL].strip("_")
    for number in count(1 if serial else 2):
        mark = ", ".join(filter(None, (serial and f"№ {serial}", str(number) if number > 1 else "")))
        yield named_after(plain, f" ({mark}){plain.suffix}")


def outdated_papers(book: Book, path: Path, folder: Path | None = None) -> list[Path]:
    """The workbook's outdated papers, in the folder or else beside the workbook."""
    return PaperFiles.of(book, path, folder).outdated()
