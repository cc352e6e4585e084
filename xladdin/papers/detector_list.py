"""Adding a detector to a workbook and removing one. The papers always mention a failed detector that was removed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from workbooks.procedures import Procedure
from xladdin.book import Book, value_of
from xladdin.book.record import read_record
from xladdin.commands.filling import Filling, fill
from xladdin.commands.listings.procedure_sheet import is_procedure_edited
from xladdin.commands.steps import SetJoinedDetectors
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.detectors import detectors_in, label_of, name_of
from xladdin.commands.verdict.joined_detectors import joined
from xladdin.commands.verdict.results import read_results, reduced_scope
from xladdin.file import FileBook
from xladdin.papers.joined_workbooks import workbook_of
from xladdin.papers.rebuilding import CarriedDetector, Note, Rebuilt, as_they_are, rebuilt
from xladdin.papers.upgrading import procedure_of

_WITHOUT, _FAILED = "без детектора {name}", ", признанного непригодным"


def applied_procedure(book: Book) -> Procedure:
    """The procedure to rebuild the workbook with. Unapplied changes on Методика are refused, as they would be lost."""
    if is_procedure_edited(book):
        raise WorkbookError(_("«Методика» has changes. Apply them first: «Применить методику», or `xlchrom upgrade`."))
    return procedure_of(book)


def with_detectors(book: FileBook, added: Sequence[str] = (), removed: Sequence[int] = (), first: str = "") -> Rebuilt:
    """Rebuild the workbook with detectors `added`, by name, and `removed`, by index. `first` renames the first one."""
    with book.named_errors():
        procedure = applied_procedure(book)
        book.recalculate()
        kept = as_they_are(book)
        kept[0] = replace(kept[0], name=first or kept[0].name)
        if not kept[0].name:
            raise WorkbookError(_("its own detector is not chosen yet. Choose it on «Ввод» first."))
        new = [CarriedDetector(procedure.detector(name).name) for name in added]
        staying = [one for index, one in enumerate(kept) if index not in removed]
        if not (staying or new):
            raise WorkbookError(_("A workbook needs at least one detector."))
        gone = [(one, read_results(one)) for index, one in enumerate(detectors_in(book)) if index in removed]
        notes: list[Note] = [("detector", {"name": one.name, "value": "добавлен"}) for one in new]
        notes += [("detector", {"name": label_of(one), "value": f"убран; заключение: {x.words}"}) for one, x in gone]
        done = rebuilt(book, procedure, [*staying, *new], notes)
        said: list[str] = []
        unpassed = {
            label_of(one): has_failed(one)
            for one, results in gone
            if results.verdict != "pass" and (value_of(one, "has_data") or has_failed(one))
        }
        if scope := changed_scope(book, unpassed, [one.name for one in new], said):
            fill(done.book, Filling(settings=scope))
        return replace(done, notices=[*done.notices, *said])


def has_failed(detector: Book) -> bool:
    """Whether the detector failed a check of its own, as opposed to one of the whole instrument."""
    failed = [key for key, check in read_results(detector).checks.items() if check.status == "fail"]
    return any(not (is_described(detector) and form_in(detector).is_shared(key)) for key in failed)


def changed_scope(book: Book, gone: Mapping[str, bool], added: Sequence[str], warnings: list[str]) -> dict[str, str]:
    """The setting of `scope` that names the detectors which were removed without having passed.

    `gone` says of each removed detector whether it had failed. A detector that is `added` again is taken out of the
    scope.
    """
    for name, is_failed in gone.items():
        if name in added:
            message = _("The earlier verification of {names}, which had not passed, is no longer on the papers.")
        elif is_failed:
            message = _("The failed detector {names} is taken off, and the papers say so.")
        else:
            message = _("{names} had not passed. It is taken off, and the papers say so.")
        warnings.append(message.format(names=name))
    was = reduced_scope(book)
    parts = [
        *was.split("; "),
        *(_WITHOUT.format(name=name) + (_FAILED if failed else "") for name, failed in gone.items()),
    ]
    back = {_WITHOUT.format(name=name) for name in added}
    scope = "; ".join(part for part in parts if part and part.removesuffix(_FAILED) not in back)
    return {"scope": scope} if scope != was and book.locate("scope") else {}


def with_joined_detectors(book: FileBook) -> Rebuilt:
    """Rebuild the workbook so that each joined detector, of which it has only the results, becomes one of its own.

    This prepares a model for the next verification. Such a detector gets its entries and its history from its own
    workbook, if that can be found. `book` must be freshly calculated.
    """
    procedure, kept, said = procedure_of(book), as_they_are(book), list[str]()
    for companion in joined(read_record(book)):
        other = workbook_of(companion, book, Path(book.label).parent)
        if other:
            other.recalculate()
            kept.append(CarriedDetector(procedure.detector(name_of(other)).name, other))
        else:
            kept.append(CarriedDetector(procedure.detector(companion.name).name))
            said.append(
                _("{file} was not found, so enter the sample and the limits of {name} anew.").format_map(
                    vars(companion)
                )
            )
    done = rebuilt(book, procedure, kept)
    fill(done.book, Filling(steps=[SetJoinedDetectors([])]))
    return replace(done, notices=[*done.notices, *said])
