"""Whether the detectors that were joined to a workbook still say what they said then."""

from pathlib import Path

from pyfuncs.errors import XlchromError
from pyfuncs.i18n import _
from pyfuncs.rules.times import MONTH_DAYS
from workbooks.vocabulary import MOST_COMPANIONS, companion_property
from xladdin.book import Book, date_of, text_of
from xladdin.book.record import read_record
from xladdin.commands.results import detectors_of, read_results
from xladdin.file import FileBook
from xladdin.papers.audit import freshened


def changed_companions(book: Book, folder: Path) -> list[str]:
    """A line for each joined detector that has another verdict now, as far as its file shows.

    That is looked for in the workbook's `folder`, and where it was when it was joined.
    """
    facts, lines = read_record(book).properties, []
    for number in range(1, MOST_COMPANIONS + 1):
        file, name, verdict, path = (
            str(facts.get(companion_property(number, fact), "")) for fact in ("file", "name", "verdict", "path")
        )
        places = dict.fromkeys((folder / Path(file).name, Path(path))) if file else ()
        other = next(filter(None, (_same_verification(book, name, place) for place in places)), None)
        if other and (now := read_results(other)).verdict != verdict:
            message = _("{file} has changed since it was joined, and now says «{words}». Join it again.")
            lines.append(message.format(file=file, words=now.words))
    return lines


def _same_verification(book: Book, detector: str, path: Path) -> FileBook | None:
    """Freshly calculated."""
    try:
        other = FileBook.open(path)
        ours, theirs = date_of(book, "verified_on"), date_of(other, "verified_on")
        is_same_year = not (ours and theirs) or abs((ours - theirs).days) <= MONTH_DAYS
        if is_same_year and (text_of(other, "serial"), detectors_of(other)) == (text_of(book, "serial"), detector):
            freshened(other)
            return other
    except XlchromError:  # it need not be kept there
        pass
    return None
