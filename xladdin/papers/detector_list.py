"""Adding a detector to a workbook and taking one off. A failed one never goes without a trace on the papers."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from xladdin.book import Book
from xladdin.book.record import read_record
from xladdin.commands.companions import joined
from xladdin.commands.detectors import name_of
from xladdin.commands.filling import Filling, fill
from xladdin.commands.results import read_results, reduced_scope
from xladdin.file import FileBook
from xladdin.papers.companions import workbook_of
from xladdin.papers.rebuilding import Kept, Note, Rebuilt, as_they_are, rebuilt
from xladdin.papers.upgrading import procedure_of


def with_detectors(book: FileBook, added: Sequence[str] = (), removed: Sequence[int] = (), first: str = "") -> Rebuilt:
    """`added` are names in its procedure, and `removed` the indices of its own detectors. `first` renames that one."""
    with book.named_errors():
        procedure = procedure_of(book)
        book.recalculate()
        kept, results = as_they_are(book), read_results(book).each_detector
        kept[0] = replace(kept[0], name=first or kept[0].name)
        if not kept[0].name:
            raise WorkbookError(_("its own detector is not chosen yet. Choose it on «Ввод» first."))
        new = [Kept(procedure.detector(name).name) for name in added]
        staying = [one for index, one in enumerate(kept) if index not in removed]
        if not (staying or new):
            raise WorkbookError(_("A workbook needs at least one detector."))
        gone = [results[index] for index in sorted(set(removed))]
        notes: list[Note] = [("detector", {"name": one.name, "value": "добавлен"}) for one in new]
        notes += [("detector", {"name": one.name, "value": f"убран; заключение: {one.words}"}) for one in gone]
        done = rebuilt(book, procedure, [*staying, *new], notes)
        said: list[str] = []
        if scope := scope_without(book, [one.name for one in gone if one.verdict == "fail"], said):
            fill(done.book, Filling(settings=scope))
        return replace(done, notices=said)


def scope_without(book: Book, failed: Sequence[str], warnings: list[str]) -> dict[str, str]:
    """The setting by which the papers say that these failed detectors were taken off."""
    if not failed:
        return {}
    warnings.append(
        _("The failed detector {names} is taken off, and the papers say so.").format(names=", ".join(failed))
    )
    words = (f"без детектора {name}, признанного непригодным" for name in failed)
    return {"scope": "; ".join(filter(None, (reduced_scope(book), *words)))} if book.locate("scope") else {}


def with_joined_detectors(book: FileBook) -> Rebuilt:
    """For a model of the next verification: each detector of which it has only the results becomes one of its own.

    It gets its entries and its history from its own workbook, if that can be found. `book` is freshly calculated.
    """
    procedure, kept, said = procedure_of(book), as_they_are(book), list[str]()
    for companion in joined(read_record(book)):
        other = workbook_of(companion, book, Path(book.label).parent)
        if other:
            other.recalculate()
            kept.append(Kept(procedure.detector(name_of(other)).name, other))
        else:
            kept.append(Kept(procedure.detector(companion.name).name))
            said.append(
                _("{file} was not found, so enter the sample and the limits of {name} anew.").format_map(
                    vars(companion)
                )
            )
    done = rebuilt(book, procedure, kept)
    fill(done.book, Filling(companions=[]))
    return replace(done, notices=said)
