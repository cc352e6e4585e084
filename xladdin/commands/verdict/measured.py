"""All that a workbook measured, for telling whether another verification has the same."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from pyfuncs.fingerprints import Fingerprint, SignalPrint, row_print
from pyfuncs.layers import Layer
from xladdin.book import Book
from xladdin.book.record import read_record
from xladdin.commands.structure.detectors import detectors_in
from xladdin.commands.structure.plan import Plan, Role
from xladdin.commands.verdict.run_rows import read_runs


@dataclass(frozen=True)
class Measured:
    """A workbook's recordings, except the reference run.

    `rows` are the runs with no signal, each as its `row_print`.
    """

    signals: Sequence[Layer] = ()
    rows: Sequence[str] = ()

    @classmethod
    def of(cls, book: Book) -> "Measured":
        if (detectors := detectors_in(book))[1:]:
            each = list(map(cls.of, detectors))
            return cls([x for one in each for x in one.signals], [x for one in each for x in one.rows])
        reference = Plan.of(book).layers[Role.REFERENCE]
        layers = {n: x for n, x in sorted(read_record(book).layers.items()) if x.has_signal and n not in reference}
        figures = (run.figures for run in read_runs(book) if run.used and run.layer not in layers)
        rows = [row_print(x.get("time_s", x.get("time_1_s", 0)), x.get("area", x.get("area_1", 0))) for x in figures]
        return cls([one for one in layers.values() if not one.stand_in], rows)

    @property
    def fingerprint(self) -> Fingerprint:
        return Fingerprint(tuple(map(SignalPrint.of, self.signals)), tuple(self.rows))

    @property
    def digest(self) -> str:
        """A digest that is the same for identical recordings in the same order."""
        return hashlib.sha256(repr(([x.signal_digest for x in self.signals], self.rows)).encode()).hexdigest()[:16]

    def is_in(self, other: Fingerprint) -> bool:
        """Whether any of these recordings or rows is in the other fingerprint."""
        return any(map(other.has_signal, self.signals)) or bool(other.rows_among(self.rows))
