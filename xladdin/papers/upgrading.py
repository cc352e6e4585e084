"""Moving a workbook's data and inputs to the current format, or to another procedure. The old file is only read."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from pyfuncs.errors import ProcedureError, WorkbookError
from pyfuncs.i18n import _
from pyfuncs.typed import with_comma
from workbooks.procedures import Procedure, find_procedure, shipped_ids
from workbooks.vocabulary import PROCEDURE_SHEET_NAME
from xladdin.book import Book
from xladdin.commands.legacy.results import follows_own_procedure
from xladdin.commands.listings.procedure_sheet import entered_procedure
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.detectors import spellings_of
from xladdin.commands.structure.plan import Plan
from xladdin.file import FileBook
from xladdin.papers.rebuilding import CarriedDetector, Note, Rebuilt, as_they_are, rebuilt


class OwnProcedureError(WorkbookError):
    """The workbook was built from a file that only its lab has."""


class DetectorError(ProcedureError):
    """The new procedure has no detector by this one's name."""

    def __init__(self, name: str, procedure: Procedure) -> None:
        message = _(
            "{procedure} has no detector «{name}». Give --detector once for each of the workbook's detectors, choosing "
            "from {known}."
        )
        known = ", ".join(one.name for one in procedure.detectors)
        super().__init__(message.format(procedure=procedure.id, name=name, known=known))


def procedure_of(book: Book) -> Procedure:
    """The procedure that the workbook was built for."""
    if not (own := Plan.of(book).procedure):
        raise WorkbookError(_("it is not a verification's workbook."))
    if is_described(book):
        return form_in(book).procedure
    if own not in shipped_ids() or follows_own_procedure(book):
        message = _("it follows a lab's own procedure, «{own}». Name that procedure's file with --procedure.")
        raise OwnProcedureError(message.format(own=own))
    return find_procedure(own)


def typed_procedure(book: FileBook) -> Procedure:
    """The procedure as typed on Методика, if there is such a sheet. A typed «2%», kept as 0.02, is restored first."""
    if (area := book.locate(PROCEDURE_SHEET_NAME)) is None:
        return procedure_of(book)
    for cell, value in zip(area.cells(), chain.from_iterable(book.read(area)), strict=True):
        if isinstance(value, float) and book.drop_percent_format(cell):
            book.write(cell, [[f"{with_comma(round(100 * value, 10))} %"]])
    return entered_procedure(book)


def upgraded(old: FileBook, name: str, procedure: Procedure | None = None, detectors: Sequence[str] = ()) -> Rebuilt:
    """Rebuild a workbook for `procedure`, by default the one on its sheet Методика.

    `name` is the old file's, for the journal. `detectors` say, in order, what the workbook's detectors become where
    their names do not tell. Any further ones are added.
    """
    with old.named_errors():
        own = None
        with suppress(OwnProcedureError):
            own = procedure_of(old)
        old.recalculate()
        if procedure is None:
            procedure = typed_procedure(old)
            detectors = detectors or renamed_detectors([x.name for x in as_they_are(old)], procedure_of(old), procedure)
        is_another = procedure != own if is_described(old) else procedure.id != Plan.of(old).procedure
        notes: list[Note] = [("upgrade", {"file": name})]
        if is_another:
            notes = [("procedure", {"file": name, "name": procedure.document, "old_name": own.document if own else ""})]
        kept = [_renamed(one, procedure, detectors[at : at + 1]) for at, one in enumerate(as_they_are(old))]
        _refuse_another_order([one.name for one in as_they_are(old)], [one.name for one in kept])
        kept += [CarriedDetector(procedure.detector(one).name) for one in detectors[len(kept) :]]
        return rebuilt(old, procedure, kept, notes, is_another, keeps_typed=is_another)


def _refuse_another_order(before: Sequence[str], after: Sequence[str]) -> None:
    """Refuse detectors that are named in another order, since each would get another's data."""
    if any(was != now and was in after and now in before for was, now in zip(before, after, strict=True)):
        message = _("its detectors are {names}. Name them in that order, or name none.")
        raise WorkbookError(message.format(names=", ".join(before)))


def renamed_detectors(names: Sequence[str], old: Procedure, new: Procedure) -> list[str]:
    """The detectors' `names`, with the new name for any that was renamed in its column of Методика."""
    before, after = ([one.name for one in procedure.detectors] for procedure in (old, new))
    renamed = {was: now for was, now in zip(before, after, strict=False) if was not in after and now not in before}
    return [renamed.get(name, name) for name in names]


def _renamed(kept: CarriedDetector, procedure: Procedure, given: Sequence[str]) -> CarriedDetector:
    """The detector with its name in the new procedure. One not chosen yet stays so, unless there is only one."""
    if not (name := "".join(given) or kept.name):
        return replace(kept, name="" if procedure.detectors[1:] else procedure.detectors[0].name)
    for spelling in (name, *(spellings_of(kept.source) if name == kept.name and kept.source else ())):
        with suppress(ProcedureError):
            return replace(kept, name=procedure.detector(spelling).name)
    raise DetectorError(name, procedure)
