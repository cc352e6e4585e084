"""Numbers of certificates and notices by the lab's own pattern, each given out once.

The ledger has a line of JSON for each number that was printed while the lab had a pattern.
"""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _, os_reason
from pyfuncs.typed import BLANKS, folded
from workbooks.operations.implied.papers import NUMBER_WORDS
from xladdin.book import Book, date_of, text_of
from xladdin.book.locks import locked
from xladdin.commands.laboratory.number_patterns import COUNTER, KIND, PATTERN_KEY, YEAR, check_pattern
from xladdin.commands.laboratory.profile import LEDGER_KEY, config_folder
from xladdin.commands.verdict.paper_files import Owner
from xladdin.commands.verdict.results import read_results
from xladdin.papers.documents import draft_gaps

NUMBER_KEY = "certificate_number"


@dataclass(frozen=True)
class Given:
    """A line of the ledger. `counter` is 0 for a typed number; `year` is empty unless the pattern counts by years."""

    number: str
    owner: Owner
    verdict: str
    pattern: str
    counter: int = 0
    year: str = ""


@dataclass(frozen=True)
class Numbering:
    """What issuing a workbook does about its number. `ledger` is the change to write together with the papers."""

    new_number: str
    ledger: Mapping[Path, bytes]


@contextmanager
def numbering(book: Book, path: Path, profile: Mapping[str, str]) -> Iterator[Numbering]:
    """Choose the document's number while the ledger is locked.

    A draft gets no number, and a number that another verification has is refused.
    """
    pattern = profile.get(PATTERN_KEY) or text_of(book, PATTERN_KEY)
    number = _entered_number(book)
    if not (pattern and book.locate(NUMBER_KEY) and (number or draft_gaps(book) in ("", NUMBER_WORDS))):
        yield Numbering("", {})
        return
    check_pattern(pattern)
    ledger = Path(profile.get(LEDGER_KEY) or config_folder() / "numbers.jsonl")
    if LEDGER_KEY in profile and not ledger.parent.is_dir():
        raise WorkbookError(
            _("The ledger of numbers, {path}, cannot be read ({reason}).").format(
                path=ledger, reason=_("no such file or folder")
            )
        )
    with locked(ledger):
        given, own = _read(ledger), Given(number, Owner.of(book, path), read_results(book).verdict, pattern)
        latest = {folded(one.number): one for one in given}
        earlier = [one for one in latest.values() if _is_same_document(one, own)]
        if number and (other := latest.get(folded(number))) and other not in earlier:
            message = _("№ {number} was given to another document, of № {serial} on {day}. Erase it, or enter another.")
            raise WorkbookError(message.format(number=number, serial=other.owner.serial, day=other.owner.day))
        if not number:
            own = (
                Given(earlier[-1].number, own.owner, own.verdict, pattern)
                if earlier
                else _next_number(book, own, given)
            )
        known = latest.get(folded(own.number))
        lines = given if known and (known.owner, known.verdict) == (own.owner, own.verdict) else [*given, own]
        text = "".join(json.dumps(asdict(one), ensure_ascii=False) + "\n" for one in lines)
        yield Numbering("" if number else own.number, {ledger: text.encode(errors="replace")})


def check_number(book: Book, path: Path, profile: Mapping[str, str]) -> None:
    """Refuse an entered number that the ledger has for another document, as issuing does. Nothing is written."""
    if _entered_number(book):
        with numbering(book, path, profile):
            pass


def _entered_number(book: Book) -> str:
    return "" if (text := text_of(book, NUMBER_KEY)).casefold() in BLANKS else text


def _is_same_document(given: Given, own: Given) -> bool:
    """Whether a number was given to this verification.

    After a change of verdict it is kept only for the same recordings, and only if the pattern does not tell a
    certificate from a notice.
    """
    is_corrected = given.owner.recordings == own.owner.recordings and KIND not in own.pattern.casefold()
    return given.owner.is_same(own.owner) and (given.verdict == own.verdict or is_corrected)


def _read(ledger: Path) -> list[Given]:
    try:
        lines = (
            [json.loads(line) for line in ledger.read_bytes().splitlines() if line.strip()] if ledger.exists() else []
        )
        return [Given(**(one | {"owner": Owner(**one["owner"])})) for one in lines]
    except (OSError, ValueError, TypeError, LookupError) as error:
        reason = os_reason(error) if isinstance(error, OSError) else _("it is damaged")
        message = _("The ledger of numbers, {path}, cannot be read ({reason}).")
        raise WorkbookError(message.format(path=ledger, reason=reason)) from error


def _next_number(book: Book, own: Given, given: list[Given]) -> Given:
    """The next free number. The counter starts at the pattern's digits, and at 1 each later year if it has the year."""
    day, digits = date_of(book, "verified_on"), COUNTER.findall(own.pattern)[0]
    words = {
        KIND: "С" if own.verdict == "pass" else "И",
        YEAR: f"{day:%Y}" if day else "",
        "{дата}": f"{day:%d-%m-%Y}" if day else "",
        "{шифр}": text_of(book, "sign_cipher"),
        "{заводской}": text_of(book, "serial"),
    }
    for word in (word for word, text in words.items() if word in own.pattern.casefold() and not text):
        cell = book.locate({"{шифр}": "sign_cipher", "{заводской}": "serial"}.get(word, "verified_on"))
        message = _("The pattern for document numbers has {word}, but that entry is blank. Fill it in at {cell}.")
        raise WorkbookError(message.format(word=word, cell=cell and cell.corner))
    year = words[YEAR] if YEAR in own.pattern.casefold() else ""
    is_later = any(one.pattern == own.pattern and one.counter and one.year < year for one in given)
    counter = max(
        [
            1 if is_later else max(1, int(digits)),
            *(one.counter + 1 for one in given if one.counter and one.year == year),
        ]
    )

    def spelt(counter: int) -> str:
        return re.sub(r"\{[^{}]*\}", lambda x: words.get(x[0].casefold(), f"{counter:0{len(digits)}}"), own.pattern)

    taken = {folded(one.number) for one in given}
    while folded(spelt(counter)) in taken:
        counter += 1
    return Given(spelt(counter), own.owner, own.verdict, own.pattern, counter, year)
