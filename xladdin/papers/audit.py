"""Whether a saved workbook still says what its stored signals say. It changes nothing."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from textwrap import shorten

from pyfuncs.errors import StoreError, XlchromError
from pyfuncs.functions import Cell, CellError
from pyfuncs.i18n import _
from pyfuncs.layers import Layer, Record
from pyfuncs.peaks import State
from pyfuncs.rules.evidence import Edit, EditKind
from workbooks.vocabulary import JOURNAL_NAME, PROCEDURE_NAME, SERVICE_SHEET
from xladdin.book import Area, text_of, value_of
from xladdin.book.record import read_record, read_store, store_head
from xladdin.commands.legacy import formulas as legacy
from xladdin.commands.legacy import is_first_format
from xladdin.commands.listings.journal import journal_rows
from xladdin.commands.listings.peak_table import has_edits
from xladdin.commands.signals.processing import earlier_layers, integrate_as_series, integrated
from xladdin.commands.structure.description import is_described
from xladdin.commands.structure.detectors import about, detectors_in
from xladdin.commands.structure.plan import Plan
from xladdin.commands.verdict.formula_edits import note_edits, noted_edits
from xladdin.commands.verdict.number_spelling import say_the_same
from xladdin.commands.verdict.results import read_results
from xladdin.file import FileBook

_TOLERANCE = 1e-9
_ROUNDING, _CANCELLED_TOLERANCE = 1e-9, 1e-4  # a difference of two nearly equal means keeps few digits
_PEAK_TOLERANCE = 0.005
_MOST_NOTES = 3
_VOLATILE = re.compile(r"\b(NOW|TODAY|RAND|RANDBETWEEN)\(", re.IGNORECASE)


@dataclass(frozen=True)
class Discrepancy:
    """`kind` is store, stale, typed, peak or journal. `where` is a cell or a layer, if there is one."""

    kind: str
    where: str
    text: str

    @property
    def line(self) -> str:
        return f"{self.where}: {self.text}".removeprefix(": ")


def audit(book: FileBook, is_live: bool = False, for_papers: bool = False) -> tuple[list[Discrepancy], list[str]]:
    """The faults, and what could not be checked. The book is recalculated in memory.

    One that `is_live` was computed by its spreadsheet just now, so what only that can compute is no cause for a word.
    `for_papers`, a cell that differs from ours is a fault only if the verdict or a check differs too.
    """
    notes: list[str] = []
    findings, record = _against_the_store(book, is_live, notes if for_papers else None)
    if record is None:
        return findings, []
    unsupported = [] if is_live else book.calculation.unsupported
    limits = [_("{cell} cannot be computed without a spreadsheet program.").format(cell=c) for c in unsupported]
    if not value_of(book, PROCEDURE_NAME):
        limits.append(_("This workbook is not from one of our templates, so a formula typed over cannot be seen."))
    for detector in detectors_in(book):
        findings += _peaks_of(detector, limits)
    return [*overwritten(book), *_unapplied(book), *findings], [*notes, *limits]


def _peaks_of(detector: FileBook, limits: list[str]) -> list[Discrepancy]:
    record = read_record(detector)
    if earlier := earlier_layers(record, sorted(record.layers)):
        message = _(
            "The peaks of layers {layers} came from an earlier integrator. They are kept as stored, and not compared "
            "with today's. Naming the control peak again integrates the series anew."
        )
        limits.append(message.format(layers=", ".join(map(str, earlier))))
    again, numbers = _integrated_again(record, Plan.of(detector)), sorted(set(record.layers) - set(earlier))
    found = (
        one for number in numbers for one in _peaks(number, record.layers[number], again.layers.get(number), record)
    )
    return [replace(one, where=about(detector, one.where)) for one in found]


def _unapplied(book: FileBook) -> list[Discrepancy]:
    text, detectors = _("The table of peaks has changes that were not applied."), detectors_in(book)
    edited = (one for one in detectors if not is_first_format(book) and has_edits(one, read_record(one)))
    return [Discrepancy("stale", "", about(one, text)) for one in edited]


def _against_the_store(
    book: FileBook, is_live: bool = False, notes: list[str] | None = None
) -> tuple[list[Discrepancy], Record | None]:
    """Where the sheets differ from what the store gives; and the record, unless the store is damaged.

    A cell that only a spreadsheet can compute, or word in its user's way, keeps the value that it was saved with.
    Differences that decide nothing go into `notes`, if that is given. A live workbook then keeps its own values.
    """
    try:
        record = read_store(book)
    except StoreError as error:
        return [Discrepancy("store", "", str(error))], None
    findings, decided = list(_journal(book, record)), _decision(book)
    saved = {
        sheet.title: {place: sheet.value(place) for place in sheet.cells} for sheet in map(book.sheet, book.sheets())
    }
    book.trust({})
    book.recalculate()
    done = book.calculation
    trusted: dict[Area, Cell] = {}
    stale: dict[Area, Cell] = {}
    for cell, value in sorted(done.values.items()):
        old = saved[cell.sheet].get((cell.row, cell.column))
        are_texts = isinstance(old, str) and isinstance(value, str) and old != value
        if cell in done.unsupported or (are_texts and say_the_same(str(old), str(value))):
            trusted[cell] = value if old is None else old
        elif not (_same(old, value) or _VOLATILE.search(book.formulas(cell)[0][0])):
            stale[cell] = old
    book.trust(trusted)
    text = _("the workbook shows {old}, but its data give {new}.")
    differences = [
        Discrepancy("stale", str(cell), text.format(old=_said(old), new=_said(done.values[cell])))
        for cell, old in stale.items()
    ]
    if differences and notes is not None and _is_same_decision(decided, _decision(book)):
        whose = _("The papers have the workbook's value.") if is_live else _("The papers have the new value.")
        printed = sorted(differences, key=lambda one: one.where.startswith(f"{SERVICE_SHEET}!"))
        notes += [f"{one.line} {whose}" for one in printed[:_MOST_NOTES]]
        book.trust(trusted | stale if is_live else trusted)
    else:
        findings += differences
    if findings and store_head(book) is None:
        findings.insert(0, Discrepancy("store", "", _("The workbook has no chromatograms. Load some first.")))
    return findings, record


def _decision(book: FileBook) -> list[Cell]:
    """The verdict, the rules that hold it back, and each check's status and numbers. Empty if there is no check."""
    results = read_results(book)
    cells: list[Cell] = [results.verdict, *(x.id for one in results.each_detector for x in one.doubts if x.blocking)]
    for check in results.every_check.values():
        cells += [check.status, *(None if isinstance(one, str) else one for one in (check.value, check.limit))]
    return cells if results.checks else []


def _is_same_decision(old: list[Cell], new: list[Cell]) -> bool:
    return len(old) == len(new) > 0 and all(
        one == other or _same(one, other) for one, other in zip(old, new, strict=True)
    )


def _same(old: Cell, new: Cell) -> bool:
    if isinstance(old, float | bool) and isinstance(new, float | bool):
        tolerance = _CANCELLED_TOLERANCE if abs(old - new) < _ROUNDING else _TOLERANCE
        return math.isclose(old, new, rel_tol=tolerance) or (max(abs(old), abs(new)) < 1e-9 and 0 in (old, new))
    return ("" if old is None else old) == new


def _said(value: Cell) -> str:
    return (
        f"{value:.10g}"
        if isinstance(value, float)
        else value.value
        if isinstance(value, CellError)
        else f"«{shorten(str(value or ''), 200, placeholder='…')}»"
    )


def overwritten(book: FileBook, changed_too: bool = True) -> list[Discrepancy]:
    """Where a template's formulas were typed over, or changed so as to give something else.

    The book must be freshly calculated, and its rules are told.
    """
    if is_described(book):
        edits = (one for one in note_edits(book)[0] if changed_too or not one.is_formula)
        return [Discrepancy("typed", one.cell, _edit_words(one)) for one in edits]
    cells = legacy.overwritten_cells(book, changed_too)
    if not cells and legacy.is_guard_raised(book, changed_too):
        return [Discrepancy("typed", "", _("A formula of the template was changed; the protocol's remarks say so."))]
    return [Discrepancy("typed", str(cell), _("a formula was typed over or deleted.")) for cell in cells]


def _edit_words(edit: Edit) -> str:
    if edit.kind in (EditKind.LOST, EditKind.OWN_CHECK):
        return f"{edit.theirs}."
    if edit.is_formula and edit.kind is EditKind.CHANGED:
        return _("its formula gives {theirs}, but the template's gives {ours}.").format(
            theirs=edit.theirs, ours=edit.ours
        )
    return _("a formula was typed over or deleted.")


def _journal(book: FileBook, record: Record) -> Iterator[Discrepancy]:
    """The words of a row may differ between versions; its time, user, layer and digest may not."""
    area = book.locate(JOURNAL_NAME)
    if area is None:
        return
    shown, true = (
        [row[:2] + row[3:5] + row[6:7] for row in rows[1:]] for rows in (book.read(area), journal_rows(record))
    )
    if shown != true:
        yield Discrepancy("journal", str(area), _("the journal on the sheet differs from the stored one."))


def _integrated_again(record: Record, plan: Plan) -> Record:
    again = record.copy()
    with suppress(XlchromError):  # then the named peaks are not found again, which is the finding
        integrate_as_series(again, plan)
    return again


def _peaks(number: int, layer: Layer, in_series: Layer | None, record: Record) -> Iterator[Discrepancy]:
    """A named peak that was found automatically must be found again."""
    named = [peak for peak in layer.peaks if peak.name and State.MANUAL not in peak.state and not layer.stand_in]
    again = integrated(layer, record.integration).peaks if named and layer.has_signal else layer.file_peaks
    if in_series and layer.has_signal:
        again += tuple(
            peak
            for peak in in_series.peaks
            if State.SERIES in peak.state and not any(peak is own for own in layer.peaks)
        )
    for peak in named:
        figures = [(peak.time_s, peak.height, peak.area), *((one.time_s, one.height, one.area) for one in again)]
        if not any(
            all(
                math.isnan(a) or math.isclose(a, b, rel_tol=_PEAK_TOLERANCE)
                for a, b in zip(figures[0], one, strict=True)
            )
            for one in figures[1:]
        ):
            text = _("the stored peak «{name}» is not what this version of xlchrom finds in the signal.")
            yield Discrepancy("peak", record.title(number), text.format(name=peak.name))


def freshened(book: FileBook) -> list[Discrepancy]:
    """Recalculate it in memory, and say where it was stale or typed over."""
    findings, record = _against_the_store(book)
    return [*findings, *overwritten(book), *_unapplied(book)] if record else findings


def is_verdict_typed(book: FileBook) -> bool:
    """Call it after `overwritten`."""
    if is_described(book):
        return any(one.kind in (EditKind.VERDICT, EditKind.CHANGED) and not one.is_formula for one in noted_edits(book))
    return legacy.is_verdict_typed(book)


def is_verdict_rewritten(book: FileBook) -> bool:
    """Whether the sheets may print another verdict than the checks bear out. Call it after `overwritten`."""
    if is_described(book):
        return text_of(book, "verdict") != read_results(book).words or any(
            one.kind is EditKind.VERDICT for one in noted_edits(book)
        )
    return legacy.is_verdict_typed(book)
