"""Joining the finished workbooks of an instrument's other detectors to one workbook.

A workbook of format 3 takes each detector whole. An older one can keep only the results, as a `Companion`.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from operator import or_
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
from xladdin.commands.filling import Filling, fill
from xladdin.commands.laboratory.means import SLOTS
from xladdin.commands.steps import SetJoinedDetectors
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.detectors import detectors_in, label_of, name_of
from xladdin.commands.verdict.joined_detectors import Companion, joined
from xladdin.commands.verdict.measured import Measured
from xladdin.commands.verdict.results import Results, detectors_of, read_results, reduced_scope
from xladdin.file import FileBook
from xladdin.papers.detector_list import applied_procedure, changed_scope, has_failed, with_detectors
from xladdin.papers.gate import admit
from xladdin.papers.rebuilding import CarriedDetector, Note, Rebuilt, as_they_are, rebuilt


def _open_for_joining(book: Book, path: Path) -> tuple[FileBook, Results]:
    """Open a workbook to join, which must be a finished verification of the same instrument by the same procedure."""
    results = admit(other := FileBook.open(path), path).results
    with other.named_errors():
        is_same = (
            not (is_described(book) and is_described(other)) or form_in(book).procedure == form_in(other).procedure
        )
        if value_of(other, PROCEDURE_NAME) != value_of(book, PROCEDURE_NAME) or not is_same:
            raise WorkbookError(
                _("this workbook follows another procedure. Only workbooks of one procedure can be joined.")
            )
        if not text_of(book, "serial") or text_of(other, "serial") != text_of(book, "serial"):
            raise WorkbookError(_("its serial number is missing or differs. Enter the same one in both workbooks."))
        if results.verdict == "incomplete":
            raise WorkbookError(_("its verification is not complete. Finish it first."))
        if text_of(other, "verification_kind") != text_of(book, "verification_kind"):
            raise WorkbookError(
                _(
                    "the kinds of verification differ, as when one is primary and the other periodic. Enter the same "
                    "kind in both workbooks."
                )
            )
        ours, theirs = date_of(book, "verified_on"), date_of(other, "verified_on")
        if ours != theirs and not (ours and theirs and abs((ours - theirs).days) <= MONTH_DAYS):
            raise WorkbookError(_("its date is missing or over a month away. Both must be of one verification."))
        if folded(reduced_scope(other)) != folded(reduced_scope(book)):
            raise WorkbookError(
                _(
                    "its scope of verification differs. In both workbooks, enter the scope that the certificate is to "
                    "state."
                )
            )
    return other, results


def _signals(book: Book) -> set[str]:
    return {layer.signal_digest for layer in read_record(book).layers.values()}


def _check_recordings(other: FileBook, detector: Book, counted: Sequence[Book]) -> list[str]:
    """Refuse a detector whose recordings are those of a `counted` detector. Returns a warning if only a few look so."""
    measured, real = Measured.of(detector), (one for one in counted if value_of(one, "simulated") != 1)
    prints = reduce(or_, (Measured.of(one).fingerprint for one in real), Fingerprint())
    again = [one.source.file for one in measured.signals if prints.has_signal(one)]
    is_counted = 2 * len(again) > len(measured.signals) or prints.rows_among(measured.rows)
    if is_counted or any(_signals(detector) & _signals(one) for one in counted) or joined(read_record(other)):
        with other.named_errors():
            raise WorkbookError(
                _(
                    "this workbook cannot be joined: its chromatograms are counted already for another detector, or it "
                    "has other detectors joined to it."
                )
            )
    return (
        [_("these look like another detector's recordings: {files}.").format(files=", ".join(again))] if again else []
    )


def _companion(book: Book, other: FileBook, path: Path, results: Results) -> Companion:
    fingerprint = Fingerprint() if results.simulated else Measured.of(other).fingerprint
    facts = results.verdict, _results_in_words(book, other, results), results.reasons, float(results.simulated)
    source = readable(path.name), hashlib.sha256(path.read_bytes()).hexdigest(), str(path.resolve()), fingerprint.text
    return Companion(detectors_of(other), text_of(other, "serial"), *facts, *source)


def companions_of(book: Book, paths: Sequence[Path], warnings: list[str] | None = None) -> list[Companion]:
    if book.locate("status_other_detectors") is None:
        raise WorkbookError(_("This workbook issues no certificate."))
    found, counted = [], [book]
    for path in paths:
        other, results = _open_for_joining(book, path)
        said = [*_differences(book, other), *_check_recordings(other, other, counted)]
        counted.append(other)
        found.append(_companion(book, other, path, results))
        if warnings is not None:
            warnings += [f"{path}: {text}" for text in (*said, *_lacking_means(_means_only_in_other(book, other)))]
    return found


def joined_as_results(book: Book, paths: Sequence[Path], warnings: list[str]) -> Filling:
    """The change that joins results to an older workbook, in place of those joined before.

    A failed detector stays, unless it is joined anew or `paths` is empty.
    """
    new, before = companions_of(book, paths, warnings), joined(read_record(book))
    dropped = [one for one in before if one.name not in (other.name for other in new)]
    failed = [one for one in dropped if one.verdict == "fail"]
    if not paths:
        scope = changed_scope(book, {one.name: True for one in failed}, (), warnings)
        return Filling(settings=scope, steps=[SetJoinedDetectors([])])
    for one in before:
        if one in failed:
            warnings.append(_("The failed detector {name} stays on the papers.").format(name=one.name))
        elif one in dropped or one.verdict == "fail":
            warnings.append(_replaced_words(one.name, one.verdict == "fail"))
    return Filling(steps=[SetJoinedDetectors([*failed, *new])])


def _replaced_words(name: str, is_failed: bool) -> str:
    if is_failed:
        return _("The earlier verification of {name}, which failed, is replaced.").format(name=name)
    return _("The earlier verification of {name} is no longer on the papers.").format(name=name)


def joined_whole(book: FileBook, paths: Sequence[Path]) -> Rebuilt:
    """Rebuild the workbook with each detector added, or replacing its earlier state. No `paths` removes the others."""
    if book.locate("status_other_detectors") is None:
        raise WorkbookError(_("This workbook issues no certificate."))
    procedure = applied_procedure(book)
    book.recalculate()
    if not paths:
        return _without_other_detectors(book)
    kept, said, others = as_they_are(book), list[str](), list[FileBook]()
    for path in paths:
        other, results = _open_for_joining(book, path)
        others.append(other)
        said += [f"{path}: {text}" for text in _differences(book, other)]
        for detector in detectors_in(other):
            new = CarriedDetector(name_of(detector), detector, _companion(book, other, path, results))
            at = next((at for at, old in enumerate(kept) if at and _is_earlier_state(old, new)), len(kept))
            counted = [one.source for place, one in enumerate(kept) if one.source and place != at]
            said += [f"{path}: {text}" for text in _check_recordings(other, detector, counted)]
            for old in (one.source for one in kept[at : at + 1] if one.source):
                is_open = value_of(old, "has_data") and read_results(old).verdict != "pass"
                if is_open or _signals(old) - _signals(detector):
                    said.append(_replaced_words(label_of(old), has_failed(old)))
            kept[at : at + 1] = [new]
    done = rebuilt(
        book, procedure, kept, [_journal_note(one.source, one.origin) for one in kept if one.source and one.origin]
    )
    names, before = {one.name for one in kept if one.origin}, joined(read_record(book))
    said += [_replaced_words(one.name, True) for one in before if one.name in names and one.verdict == "fail"]
    settings = _instruments_entries(book, others, said) | changed_scope(book, {}, list(names), said)
    staying = SetJoinedDetectors([one for one in before if one.name not in names])
    said += fill(done.book, Filling(settings=settings, steps=[staying]))
    _check_failures(kept, done.book, said)
    return replace(done, notices=[*done.notices, *said])


def _journal_note(detector: Book, origin: Companion) -> Note:
    dated = f", поверен {day:%d.%m.%Y}" if (day := date_of(detector, "verified_on")) else ""
    facts = {"file": origin.file, "sha256": origin.sha256}
    return "detector", {"name": label_of(detector), "value": f"взят из своей книги{dated}", **facts}


def _without_other_detectors(book: FileBook) -> Rebuilt:
    said: list[str] = []
    done = with_detectors(book, removed=range(1, len(detectors_in(book))))
    fill(done.book, joined_as_results(done.book, (), said))
    return replace(done, notices=[*done.notices, *said])


def _is_earlier_state(old: CarriedDetector, new: CarriedDetector) -> bool:
    """Whether `old` is an earlier state of `new`. Two detectors of one type are told apart by their channels."""
    if old.origin or old.name != new.name or not (old.source and new.source):
        return False
    ours, theirs = ({x.source.channel for x in Measured.of(one).signals} for one in (old.source, new.source))
    named = {x.source.format for one in (old.source, new.source) for x in Measured.of(one).signals} - {"table"}
    return not (named and ours and theirs) or not ours.isdisjoint(theirs)


def _instruments_entries(book: FileBook, others: Sequence[FileBook], warnings: list[str]) -> dict[str, str]:
    """Settings from the other workbooks: their means of verification, and any entry by which the instrument failed."""
    settings, form = dict[str, str](), form_in(book)
    free = [slot for slot, parts in SLOTS.items() if not any(text_of(book, slot + part) for part in parts)]
    for other in others:
        for slot in SLOTS:
            if (number := text_of(other, slot)) in _means_only_in_other(
                book, other
            ) and number not in settings.values():
                if (own := next((one for one in free if one[:-1] == slot[:-1]), None)) is None:
                    warnings += _lacking_means([number])
                    continue
                free.remove(own)
                for part in SLOTS[slot]:
                    day = date_of(other, slot + part) if part == "_until" else None
                    settings[own + part] = f"{day:%d.%m.%Y}" if day else text_of(other, slot + part)
        for key, check in read_results(other).checks.items():
            if check.status == "fail" and form.is_shared(key) and text_of(book, key) != text_of(other, key):
                settings |= {x: text_of(other, x) for x in form.checks[key].rests_on or [key] if x in form.inputs}
                warnings.append(_("Taken from {file}: {text}.").format(file=other.label, text=check.in_words))
    return settings


def _check_failures(kept: Sequence[CarriedDetector], new: FileBook, warnings: list[str]) -> None:
    """Refuse the join if a check that failed in a detector's own workbook would pass in this one."""
    for one, now in zip(kept, read_results(new).each_detector, strict=True):
        if one.source and one.origin:
            was = read_results(one.source)
            for key in (key for key, check in was.checks.items() if check.status == "fail"):
                if key in now.checks and now.checks[key].status in ("pass", "info") and now.verdict != "fail":
                    message = _(
                        "{file} fails in «{title}», but would pass that check in this workbook. Upgrade that file with "
                        "«На новый бланк», and check its entries."
                    )
                    raise WorkbookError(message.format(file=one.origin.file, title=was.checks[key].title))
            if was.verdict != now.verdict:
                message = _("{name} was «{old}» in its own workbook, and is «{new}» here.")
                warnings.append(message.format(name=now.name, old=was.words, new=now.words))


def _lacking_means(numbers: Sequence[str]) -> list[str]:
    message = _(
        "it names means of verification that this workbook lacks: {means}. Add them here, for the certificate and "
        "Аршин."
    )
    return [message.format(means="; ".join(numbers))] if numbers else []


def _means_only_in_other(book: Book, other: Book) -> list[str]:
    ours = {folded(text_of(book, slot)) for slot in SLOTS}
    return [number for slot in SLOTS if (number := text_of(other, slot)) and folded(number) not in ours]


def _differences(book: Book, other: Book) -> list[str]:
    """Warnings of where the other workbook differs from the main one, whose details the certificate prints."""
    pairs = ((text_of(book, name), text_of(other, name)) for name in ("instrument", "registry_number"))
    message = _("it has «{theirs}» where this workbook has «{ours}». Check that it is the same instrument.")
    found = [message.format(ours=a, theirs=b) for a, b in pairs if a and b and folded(a) != folded(b)]
    if (theirs := date_of(other, "verified_on")) and theirs > (date_of(book, "verified_on") or theirs):
        found.append(_("it is dated {day:%d.%m.%Y}, after the certificate's date.").format(day=theirs))
    if gaps := text_of(other, "draft_gaps"):
        found.append(_("these are blank in it: {gaps}.").format(gaps=gaps))
    return found


def _results_in_words(book: Book, other: Book, results: Results) -> str:
    """The other workbook's results in Russian, for the back of the certificate."""
    measured = "; ".join(
        one.in_words for one in results.every_check.values() if one.status == "pass" and one.is_characteristic
    )
    day, reasons = date_of(other, "verified_on"), text_of(other, "reasons")
    parts = (
        measured or text_of(other, "processing"),
        results.remarks,
        f"Дата поверки: {day:%d.%m.%Y}" if day and day != date_of(book, "verified_on") else "",
        f"Средства поверки: {text_of(other, 'used_means') or '; '.join(means)}"
        if (means := _means_only_in_other(book, other))
        else "",
        f"Обоснования поверителя: {reasons}" if reasons else "",
    )
    return ". ".join(filter(None, parts))
