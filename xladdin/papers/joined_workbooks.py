"""Checking that the workbooks of joined detectors still have the verdicts that they had when they were joined."""

from contextlib import suppress
from pathlib import Path

from pyfuncs.errors import XlchromError
from pyfuncs.fingerprints import Fingerprint
from pyfuncs.i18n import _
from pyfuncs.rules.times import MONTH_DAYS
from pyfuncs.typed import same_serial
from xladdin.book import Book, date_of, text_of
from xladdin.book.detectors import place_of, whole_of
from xladdin.book.record import read_record
from xladdin.commands.structure.detectors import detectors_in
from xladdin.commands.verdict.joined_detectors import Companion, joined
from xladdin.commands.verdict.measured import Measured
from xladdin.commands.verdict.results import detectors_of, read_results
from xladdin.file import FileBook
from xladdin.papers.audit import freshened


def changed_companions(book: Book, folder: Path) -> list[str]:
    """A line for each joined detector that has another verdict now, as far as its file shows.

    A detector that was brought in whole is checked against its origin only while it still has the same recordings.
    """
    lines = []
    for detector, companion in ((one, x) for one in detectors_in(book) for x in joined(read_record(one))):
        with suppress(XlchromError):
            if place_of(detector).index and not _has_its_recordings(detector, companion):
                continue
            if other := workbook_of(companion, book, folder):
                freshened(whole_of(other))
            if other and (now := read_results(other)).verdict != companion.verdict:
                message = _("{file} has changed since it was joined, and now says «{words}». Join it again.")
                lines.append(message.format(file=companion.file, words=now.words))
    return lines


def _has_its_recordings(book: Book, companion: Companion) -> bool:
    return Measured.of(book).is_in(Fingerprint.from_text(companion.fingerprint))


def lost_companions(book: Book, folder: Path) -> list[str]:
    """A warning for each joined detector whose file is gone, damaged or another verification by now."""
    message = _(
        "The joined workbook {file} cannot be found or read, so its results are taken as they were when it was joined. "
        "Check that they still hold."
    )
    return [message.format(file=one.file) for one in joined(read_record(book)) if not workbook_of(one, book, folder)]


def workbook_of(companion: Companion, book: Book, folder: Path) -> FileBook | None:
    """A joined detector's own workbook, from the main workbook's `folder` or from where it was when it was joined.

    If that workbook has several detectors, the joined one is returned. The copy that was made by joining does not
    count.
    """
    for path in dict.fromkeys((folder / Path(companion.file).name, Path(companion.path))):
        with suppress(XlchromError):
            for other in detectors_in(FileBook.open(path)):
                if companion not in joined(read_record(other)) and _is_the_same(other, companion, book):
                    return other
    return None


def _is_the_same(other: Book, companion: Companion, book: Book) -> bool:
    ours, theirs = date_of(book, "verified_on"), date_of(other, "verified_on")
    is_same_year = not (ours and theirs) or abs((ours - theirs).days) <= MONTH_DAYS
    is_same = same_serial(text_of(other, "serial"), companion.serial) and detectors_of(other) == companion.name
    return (is_same and is_same_year) or _has_its_recordings(other, companion)
