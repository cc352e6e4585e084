"""Reading the workbooks of an instrument's other detectors, for one certificate."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from workbooks.vocabulary import MONTH_DAYS, PROCEDURE_NAME
from xladdin.book import Book, date_of, text_of, value_of
from xladdin.book.record import read_record
from xladdin.commands.companions import Companion
from xladdin.commands.results import read_results
from xladdin.papers.audit import trusted


def _signals(book: Book) -> set[str]:
    return {layer.signal_digest for layer in read_record(book).layers.values()}


def companions_of(book: Book, paths: Sequence[Path]) -> list[Companion]:
    """Each must be a finished verification of the same instrument by the same procedure, on other chromatograms."""
    if book.locate("status_other_detectors") is None:
        raise WorkbookError(_("This workbook issues no certificate."))
    found, seen = [], _signals(book)
    for path in paths:
        other = trusted(path)
        with other.named_errors():
            results, signals = read_results(other), _signals(other)
            if value_of(other, PROCEDURE_NAME) != value_of(book, PROCEDURE_NAME):
                raise WorkbookError(_("it follows another procedure."))
            if not text_of(book, "serial") or text_of(other, "serial") != text_of(book, "serial"):
                raise WorkbookError(_("its serial number is missing or differs. Enter the same one in both workbooks."))
            if results.verdict == "incomplete":
                raise WorkbookError(_("its verification is not complete. Finish it first."))
            if text_of(other, "verification_kind") != text_of(book, "verification_kind"):
                raise WorkbookError(_("one verification is primary and the other periodic."))
            ours, theirs = date_of(book, "verified_on"), date_of(other, "verified_on")
            if ours != theirs and not (ours and theirs and abs((ours - theirs).days) <= MONTH_DAYS):
                raise WorkbookError(_("its date is missing or over a month away. Both must be of one verification."))
            if signals & seen or value_of(other, "value_other_detectors"):
                raise WorkbookError(_("its chromatograms are counted already, or it names other detectors itself."))
        seen |= signals
        measured = [one for one in results.checks.values() if one.status == "pass" and one.is_characteristic]
        words = "; ".join(one.in_words for one in measured) + f". {results.remarks}" * bool(results.remarks)
        name, digest = str(value_of(other, "detector")), hashlib.sha256(path.read_bytes()).hexdigest()
        facts = (
            results.verdict,
            words or str(value_of(other, "processing")),
            results.reasons,
            float(results.simulated),
        )
        found.append(Companion(name, text_of(other, "serial"), *facts, path.name, digest))
    return found
