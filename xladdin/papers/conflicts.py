"""The gate's check that workbooks which go out together, in a register or an upload, do not contradict each other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import reduce
from itertools import permutations
from operator import or_
from pathlib import Path

from pyfuncs.fingerprints import Fingerprint, sharing
from pyfuncs.i18n import _
from pyfuncs.rules.times import MONTH_DAYS
from pyfuncs.typed import folded, same_serial
from workbooks.vocabulary import PRIMARY, UNSCHEDULED
from xladdin.book import Book, date_of, text_of
from xladdin.book.record import read_record
from xladdin.commands.verdict.joined_detectors import joined
from xladdin.commands.verdict.measured import Measured
from xladdin.commands.verdict.results import Results, detectors_of


@dataclass(frozen=True)
class Verification:
    """What one workbook says of which instrument. `ended` is its last injection's time."""

    path: Path
    serial: str
    instrument: str
    registry_number: str
    detectors: frozenset[str]
    day: date | None
    ended: datetime | None
    may_follow_repair: bool
    verdict: str
    words: str
    fingerprint: Fingerprint

    @classmethod
    def of(cls, book: Book, path: Path, results: Results) -> "Verification":
        """Read it from a workbook. Simulated recordings are the same in every demo, so they get no fingerprint."""
        measured = Measured.of(book)
        others = (Fingerprint.from_text(one.fingerprint) for one in joined(read_record(book)))
        return cls(
            path,
            text_of(book, "serial"),
            text_of(book, "instrument"),
            text_of(book, "registry_number"),
            frozenset(detectors_of(book).split(", ")),
            date_of(book, "verified_on"),
            max(filter(None, (one.source.injected for one in measured.signals)), default=None),
            text_of(book, "verification_kind").casefold() in (PRIMARY, UNSCHEDULED),
            results.verdict,
            results.words,
            Fingerprint() if results.simulated else reduce(or_, others, measured.fingerprint),
        )

    def is_of_one_time_with(self, other: "Verification") -> bool:
        """Whether both are of one instrument, and at most a month apart. Another type's may have the same number."""
        pairs = ((self.registry_number, other.registry_number), (self.instrument, other.instrument))
        known = [folded(ours) == folded(theirs) for ours, theirs in pairs if ours and theirs]
        days = abs((self.day - other.day).days) if self.day and other.day else 0
        return same_serial(self.serial, other.serial) and (any(known) or not known) and days <= MONTH_DAYS

    def follows_repair_of(self, failed: "Verification") -> bool:
        """Whether this is a later primary or unscheduled pass of the failed detectors, on new recordings."""
        if not (
            self.may_follow_repair and self.verdict == "pass" and failed.verdict == "fail" and self.day and failed.day
        ):
            return False
        is_later_that_day = self.day == failed.day and self.ended and failed.ended and self.ended > failed.ended
        is_later = bool(self.day > failed.day or is_later_that_day)
        return is_later and self.detectors >= failed.detectors and not sharing([self.fingerprint, failed.fingerprint])


def contradictions(verifications: Sequence[Verification]) -> Iterator[tuple[Verification, str]]:
    """Each verification that passes an instrument which another fails, or the other way round, with a message.

    A failure that was repaired does not contradict passes of the instrument's other detectors.
    """
    message = _(
        "instrument № {serial} is «{own}» here, but «{other}» in {path}. Keep only the workbook whose verdict is right."
    )
    named = [one for one in verifications if one.serial]
    for failed in (one for one in named if one.verdict == "fail"):
        passes = [one for one in named if one.verdict == "pass" and one.is_of_one_time_with(failed)]
        repairs = [one for one in passes if one.follows_repair_of(failed)]
        for passed in passes:
            if not (passed in repairs or (repairs and passed.detectors.isdisjoint(failed.detectors))):
                for one, other in permutations((failed, passed)):
                    yield one, message.format(serial=one.serial, own=one.words, other=other.words, path=other.path)


def shared_recordings(verifications: Sequence[Verification]) -> Iterator[tuple[Verification, str]]:
    """Each verification that shares a recording with another instrument's or another year's, with a message."""
    message = _("this workbook has recordings that {path} has too, for № {serial}. Load each verification's own files.")
    for places in sorted(sharing([one.fingerprint for one in verifications])):
        for one, other in permutations(verifications[place] for place in places):
            if not one.is_of_one_time_with(other):
                yield one, message.format(path=other.path, serial=other.serial or "—")
