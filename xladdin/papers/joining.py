"""Reading the workbooks of an instrument's other detectors, for one certificate."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.fingerprints import Fingerprint
from pyfuncs.i18n import _
from pyfuncs.rules.times import MONTH_DAYS
from pyfuncs.text import readable
from pyfuncs.typed import folded
from workbooks.vocabulary import PROCEDURE_NAME
from xladdin.book import Book, date_of, text_of, value_of
from xladdin.book.record import read_record
from xladdin.commands.companions import Companion
from xladdin.commands.means import SLOTS
from xladdin.commands.measured import Measured
from xladdin.commands.results import Results, reduced_scope
from xladdin.file import FileBook
from xladdin.papers.gate import admit


def _signals(book: Book) -> set[str]:
    return {layer.signal_digest for layer in read_record(book).layers.values()}


def companions_of(book: Book, paths: Sequence[Path], warnings: list[str] | None = None) -> list[Companion]:
    """Each must be a finished verification of the same instrument by the same procedure, on other chromatograms."""
    if book.locate("status_other_detectors") is None:
        raise WorkbookError(_("This workbook issues no certificate."))
    found, seen, counted = [], _signals(book), Measured.of(book).fingerprint
    for path in paths:
        results = admit(other := FileBook.open(path), path).results
        with other.named_errors():
            signals, measured = _signals(other), Measured.of(other)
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
            if folded(reduced_scope(other)) != folded(reduced_scope(book)):
                raise WorkbookError(_("its scope of verification differs. Enter the certificate's in both workbooks."))
            again = [one.source.file for one in measured.signals if counted.has_signal(one)]
            is_counted = 2 * len(again) > len(measured.signals) or counted.rows_among(measured.rows)
            if signals & seen or is_counted or value_of(other, "value_other_detectors"):
                raise WorkbookError(_("its chromatograms are counted already, or it names other detectors itself."))
        own = Fingerprint() if results.simulated else measured.fingerprint
        seen, counted = seen | signals, counted | own
        if warnings is not None:
            alike = [_("these look like another detector's recordings: {files}.").format(files=", ".join(again))]
            warnings += [f"{path}: {text}" for text in (*_differences(book, other), *alike * bool(again))]
        name, digest = str(value_of(other, "detector")), hashlib.sha256(path.read_bytes()).hexdigest()
        facts = (
            results.verdict,
            _results_in_words(book, other, results),
            results.reasons,
            float(results.simulated),
        )
        source = readable(path.name), digest, str(path.resolve()), own.text
        found.append(Companion(name, text_of(other, "serial"), *facts, *source))
    return found


def _own_means(book: Book, other: Book) -> list[str]:
    ours = {folded(text_of(book, slot)) for slot in SLOTS}
    return [number for slot in SLOTS if (number := text_of(other, slot)) and folded(number) not in ours]


def _differences(book: Book, other: Book) -> list[str]:
    """What the certificate, which is the main workbook's, would say otherwise than the other one."""
    pairs = ((text_of(book, name), text_of(other, name)) for name in ("instrument", "registry_number"))
    message = _("it has «{theirs}» where this workbook has «{ours}». Check that it is the same instrument.")
    found = [message.format(ours=a, theirs=b) for a, b in pairs if a and b and folded(a) != folded(b)]
    if means := _own_means(book, other):
        message = _("it names means that this workbook lacks: {means}. Add them here, for the certificate and Аршин.")
        found.append(message.format(means="; ".join(means)))
    if (theirs := date_of(other, "verified_on")) and theirs > (date_of(book, "verified_on") or theirs):
        found.append(_("it is dated {day:%d.%m.%Y}, after the certificate's date.").format(day=theirs))
    if gaps := text_of(other, "draft_gaps"):
        found.append(_("these are blank in it: {gaps}.").format(gaps=gaps))
    return found


def _results_in_words(book: Book, other: Book, results: Results) -> str:
    """In Russian, for the back of the certificate."""
    measured = "; ".join(
        one.in_words for one in results.checks.values() if one.status == "pass" and one.is_characteristic
    )
    day, reasons = date_of(other, "verified_on"), text_of(other, "reasons")
    parts = (
        measured or text_of(other, "processing"),
        results.remarks,
        f"Дата поверки: {day:%d.%m.%Y}" if day and day != date_of(book, "verified_on") else "",
        f"Средства поверки: {text_of(other, 'used_means') or '; '.join(means)}"
        if (means := _own_means(book, other))
        else "",
        f"Обоснования поверителя: {reasons}" * bool(reasons),
    )
    return ". ".join(filter(None, parts))
