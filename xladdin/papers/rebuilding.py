"""A workbook built anew, for a procedure and a list of detectors, with all that was entered and loaded.

Upgrading, changing the procedure, and adding, joining or removing a detector are all done so.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pyfuncs.errors import WorkbookError
from pyfuncs.functions import Cell
from pyfuncs.i18n import _
from pyfuncs.layers import DETECTOR_LABEL, OF_THE_INSTRUMENT, ROLES, Record, Scalar
from pyfuncs.limits import DETECTOR_LAYERS, MOST_DETECTORS
from pyfuncs.renumbering import renumbered
from pyfuncs.rules.evidence import EditKind
from pyfuncs.rules.model import REASON_ACTION, REASON_PREFIX
from pyfuncs.typed import with_comma
from workbooks.form import Form
from workbooks.procedures import Procedure, forms_of
from workbooks.vocabulary import (
    CALIBRATION_NAME,
    CHECK_COLUMNS,
    INSTRUMENT_TABLE,
    PEAKS_NAME,
    STATUS_WORDS,
    VERDICT_WORDS,
)
from xladdin.book import text_of, value_of
from xladdin.book.detectors import place_of, whole_name, whole_of
from xladdin.book.record import read_record, store_head
from xladdin.commands.entries.inputs import rules_of, set_inputs
from xladdin.commands.filling import Filling, fill
from xladdin.commands.listings.layer_tables import list_calibrations
from xladdin.commands.listings.peak_table import has_edits
from xladdin.commands.listings.tables import is_listed
from xladdin.commands.steps import ListPeaks
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.detectors import about, detectors_in, name_of
from xladdin.commands.structure.plan import Plan
from xladdin.commands.structure.storing import store_all
from xladdin.commands.verdict.check_table import own_rows_in
from xladdin.commands.verdict.formula_edits import noted_edits
from xladdin.commands.verdict.joined_detectors import Companion, joined, set_companions
from xladdin.commands.verdict.results import CheckResult, Results, read_results
from xladdin.file import FileBook
from xladdin.file.templates import blank_book, built_book
from xladdin.papers.audit import overwritten
from xladdin.papers.lab_additions import additions
from xladdin.papers.moving_inputs import InputMove
from xladdin.papers.own_forms import carry_forms, own_sheets

Note = tuple[str, dict[str, Scalar]]
"""A line for the journal: its action and its details."""


@dataclass(frozen=True)
class CarriedDetector:
    """A detector of the new workbook: its `name` in the procedure, and the freshly calculated `source` of its data.

    A detector that comes from another workbook has that workbook as its `origin`.
    """

    name: str
    source: FileBook | None = None
    origin: Companion | None = None


@dataclass(frozen=True)
class Rebuilt:
    """A rebuilt workbook. `changed` lists the results that differ, and `left` what was not carried over.

    `notices` are what else the verifier must hear.
    """

    book: FileBook
    changed: list[str]
    left: list[str]
    notices: Sequence[str] = ()

    @property
    def paragraphs(self) -> list[str]:
        changed = [_("These results changed:"), *self.changed] if self.changed else [_("No result changed.")]
        left = [_("Not carried over:"), *self.left] if self.left else []
        template = _("Fonts, sizes and the places of cells are those of the new template.")
        return ["\n".join(changed), "\n".join([*left, template]), *self.notices]

    @property
    def warnings(self) -> list[str]:
        """The notices and what was not carried over, for a command that rebuilds only as a side effect."""
        return [*self.notices, *(f"{_('Not carried over:')} {line}" for line in self.left)]


def as_they_are(book: FileBook) -> list[CarriedDetector]:
    return [CarriedDetector(name_of(one), one) for one in detectors_in(book)]


def rebuilt(
    old: FileBook,
    procedure: Procedure,
    detectors: Sequence[CarriedDetector],
    notes: Sequence[Note] = (),
    another_procedure: bool = False,
    keeps_typed: bool = True,
) -> Rebuilt:
    """Build a new workbook from `old`, which must be freshly calculated and gives the instrument's entries.

    The old file is not changed. Unless `keeps_typed` is set, numbers that were typed over measured ones give way to the
    template's formulas.
    """
    if len(detectors) > MOST_DETECTORS:
        raise WorkbookError(_("A workbook holds at most {most} detectors.").format(most=MOST_DETECTORS))
    left = list[str]()
    new = _blank(old, procedure, detectors, left)
    carry_forms(old, new, notices := _shifted_forms(old, detectors))
    left += additions(old, new, own_sheets(old))
    targets, typed = detectors_in(new), overwritten(old)
    layers = [
        _new_numbers(one.source, to, left) if one.source else {} for one, to in zip(detectors, targets, strict=True)
    ]
    left += InputMove(detectors_in(old)[0], targets[0], "", {}, another_procedure).carry(shared=True)
    carried: set[str] = set()
    for one, target, numbers in zip(detectors, targets, layers, strict=True):
        set_inputs(target, {"detector": one.name})
        if one.source:
            move = InputMove(one.source, target, one.name, numbers, another_procedure)
            left += (about(target, line) for line in move.carry(shared=False))
            carried |= set(_carry_typed(one.source, target)) if keeps_typed else set()
            if has_edits(one.source, read_record(one.source)):
                left.append(about(target, _("The table of peaks has changes that were not applied.")))
    left += (one.line for one in typed if one.where not in carried)
    _carry_words(old, new)
    if store_head(old) or any(one.origin for one in detectors):
        store_all(new, _new_store(old, detectors, targets, layers, notes))
    _refresh(new, detectors, gives_reasons=not another_procedure)
    return Rebuilt(new, list(_changes(old, detectors, new)), left, notices)


def _shifted_forms(old: FileBook, detectors: Sequence[CarriedDetector]) -> list[str]:
    """Warn if detectors have changed places, since the fields on a lab's form refer to them by position."""
    places = (
        place_of(x.source).index != at for at, x in enumerate(detectors) if x.source and whole_of(x.source) is old
    )
    message = _(
        "The detectors have moved up in the list, so fields on your own sheets now show another detector. Check their "
        "headings."
    )
    return [message] if any(places) and own_sheets(old) else []


def _is_first_of(old: FileBook, source: FileBook | None) -> bool:
    return source is not None and whole_of(source) is old and not place_of(source).index


def _blank(old: FileBook, procedure: Procedure, detectors: Sequence[CarriedDetector], left: list[str]) -> FileBook:
    """The new, empty workbook, with the rows that a lab added to its tables of checks."""
    names = [one.name for one in detectors]
    forms = forms_of(procedure, names)
    _add_own_rows(forms[0], next(iter(forms[0].tables)), detectors_in(old)[0], INSTRUMENT_TABLE, left)
    for form, one in zip(forms, detectors, strict=True):
        for table in ("", INSTRUMENT_TABLE) if one.origin else ("",):
            if one.source:
                _add_own_rows(form, "", one.source, table, left)
    return built_book(procedure, forms) if any(form.own_rows for form in forms) else blank_book(procedure, names)


def _add_own_rows(form: Form, table: str, source: FileBook, old_table: str, left: list[str]) -> None:
    for row in own_rows_in(source, old_table):
        cells = [source.read(row[part])[0][0] for part in CHECK_COLUMNS]
        form.own_rows.setdefault(table, []).append(cells)
        if any(source.formulas(cell)[0][0] for cell in row.values()):
            left.append(_("The formulas of your own check «{title}». Its row has their values.").format(title=cells[0]))


def _carry_words(old: FileBook, new: FileBook) -> None:
    """Copy the words for statuses and verdicts, since a lab's own checks have their statuses in the lab's words."""
    is_alike = is_described(old) and form_in(old).procedure.work == form_in(new).procedure.work
    for name in (*STATUS_WORDS, *VERDICT_WORDS) if is_alike else ():
        if (area := new.locate(name)) and (word := text_of(old, name)):
            new.write(area, [[word]])


def _new_numbers(source: FileBook, target: FileBook, left: list[str]) -> dict[int, int]:
    """The new layer numbers by the old. A layer keeps its role and place in it, or else its place in the detector."""
    old, new, record = Plan.of(source), Plan.of(target), read_record(source)
    numbers: dict[int, int] = {}
    for role, own in old.layers.items():
        room, loaded = (
            new.layers.get(role, []),
            [n for n in own if n in record.layers and not record.layers[n].stand_in],
        )
        numbers |= dict(zip(own, room, strict=False))
        if loaded and not room:
            left.append(about(target, _("The new procedure has no use for {role}.").format(role=role.title)))
        elif loaded and own.index(loaded[-1]) >= len(room):
            message = _("{role} has {count} runs, and the new procedure holds {most}. Give it more, or load fewer.")
            raise WorkbookError(message.format(role=role.title, count=own.index(loaded[-1]) + 1, most=len(room)))
    was, taken = ({number for own in plan.layers.values() for number in own} for plan in (old, new))
    offset = place_of(target).layer_offset
    for number in record.layers.keys() - was:
        local = number - place_of(source).layer_offset
        if offset + local in taken or (place_of(target).is_among_others and local > DETECTOR_LAYERS):
            raise WorkbookError(
                _(
                    "the workbook's layers are numbered otherwise than the procedure's. Start a new workbook and load "
                    "the files anew."
                )
            )
        numbers[number] = offset + local
    return numbers


def _carry_typed(source: FileBook, target: FileBook) -> Iterator[str]:
    """Copy the numbers that were typed over measured values, and yield their old cells."""
    for edit in noted_edits(source) if is_described(source) else ():
        old, new = source.locate(edit.name), target.locate(edit.name)
        if edit.kind is EditKind.TYPED and old and new and edit.row < new.height and old.height <= new.height:
            value = source.read(replace(old.corner, row=old.row + edit.row))
            target.write(replace(new.corner, row=new.row + edit.row), value)
            yield edit.cell


def _new_store(
    old: FileBook,
    detectors: Sequence[CarriedDetector],
    targets: Sequence[FileBook],
    layers: Sequence[dict[int, int]],
    notes: Sequence[Note],
) -> Record:
    records = []
    for one, target, numbers in zip(detectors, targets, layers, strict=True):
        record = renumbered(read_record(one.source), numbers) if one.source else Record()
        record.properties.pop(DETECTOR_LABEL, None)
        record.properties[ROLES] = Plan.of(target).text
        if place_of(target).is_among_others:
            record.properties[DETECTOR_LABEL] = place_of(target).label
        if one.origin:
            set_companions(record, [one.origin])
        records.append(record)
    first, was_first = records[0], read_record(old)
    if not _is_first_of(old, detectors[0].source):
        set_companions(first, joined(was_first))
        first.properties |= {key: x for key, x in was_first.properties.items() if key == OF_THE_INSTRUMENT}
    kept = {place_of(one.source).index for one in detectors if one.source and whole_of(one.source) is old}
    for gone in (read_record(one) for one in detectors_in(old) if place_of(one).index not in kept):
        entries = (replace(one, layer=None) for one in gone.journal if one.action != REASON_ACTION)
        first.journal = tuple(sorted((*first.journal, *entries), key=lambda one: one.time.timestamp()))
    for action, details in notes:
        first.note(action, None, **details)
    return replace(first, others=tuple(records[1:]))


def _refresh(new: FileBook, detectors: Sequence[CarriedDetector], gives_reasons: bool) -> None:
    """Recalculate the new workbook and list its tables. Reasons are given anew, as layer numbers may have changed."""
    reasons, fillings = dict[str, str](), []
    for one, target in zip(detectors, detectors_in(new), strict=True):
        if one.source and one.source.locate(CALIBRATION_NAME):
            list_calibrations(target, read_record(target))
        was_listed = one.source is not None and is_listed(one.source, PEAKS_NAME)
        fillings.append(Filling(steps=[ListPeaks()] if was_listed else []))
        keys = (key for key in rules_of(target) if key.startswith(REASON_PREFIX) and value_of(target, key))
        reasons |= {whole_name(target, key): text_of(target, key) for key in keys if gives_reasons}
    fill(new, replace(fillings[0], settings=reasons, others=dict(enumerate(fillings[1:], 1))))


def _changes(old: FileBook, detectors: Sequence[CarriedDetector], new: FileBook) -> Iterator[str]:
    before, after = read_results(old), read_results(new)
    if before.verdict != after.verdict:
        yield f"{before.words} → {after.words}"
    for one, target, now in zip(detectors, detectors_in(new), after.each_detector, strict=True):
        if one.source:
            yield from (about(target, line) for line in _changed_checks(read_results(one.source), now))


def _changed_checks(old: Results, new: Results) -> Iterator[str]:
    def said(check: CheckResult | None) -> str:
        if check is None:
            return "—"
        value = with_comma(float(f"{check.value:.6g}")) if isinstance(check.value, float) else check.value or "—"
        return f"{value} ({check.words})"

    for key in {**old.checks, **new.checks}:
        was, now = old.checks.get(key), new.checks.get(key)
        is_same = was and now and was.status == now.status and _is_close(was.value, now.value)
        is_idle = any(one is None and other and other.status == "info" for one, other in ((was, now), (now, was)))
        if not (is_same or (is_idle and not (was and was.value))):
            yield f"{next(one.title for one in (now, was) if one)}: {said(was)} → {said(now)}"


def _is_close(old: Cell, new: Cell) -> bool:
    return math.isclose(old, new, rel_tol=1e-9) if isinstance(old, float) and isinstance(new, float) else old == new
