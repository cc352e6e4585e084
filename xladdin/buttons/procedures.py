"""The buttons for a lab's own procedure: making one, applying its sheet, keeping it, and moving to another."""

from collections.abc import Sequence
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from workbooks.procedures import Procedure, as_toml, find_procedure, shipped_ids
from xladdin.book.saving import write_atomically
from xladdin.buttons import recent_folders
from xladdin.buttons.desk import Bench, LiveBook
from xladdin.buttons.reopening import named_copy, reopen
from xladdin.commands.listings.procedure_sheet import EntryError, is_procedure_edited
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.detectors import detectors_in, name_of
from xladdin.commands.verdict.results import read_results
from xladdin.file import FileBook
from xladdin.papers.procedure_files import keep_in_list, lab_procedures, list_path, procedure_named
from xladdin.papers.upgrading import DetectorError, renamed_detectors, typed_procedure, upgraded


def chosen_procedure(bench: Bench, may_be_new: bool) -> Procedure | None:
    """Ask for a procedure: a shipped one, the lab's, or one from a file. None means a new one, to be entered."""
    broken: list[str] = []
    listed = [*map(find_procedure, shipped_ids()), *lab_procedures(broken).values()]
    if broken:
        bench.tell(*broken)
    titles = [one.title if one.document in one.title else f"{one.title} ({one.document})" for one in listed]
    more = [_("Your own, from a file…"), *([_("Another procedure…")] if may_be_new else [])]
    if (choice := bench.choose(_("Choose the procedure."), titles + more)) < len(listed):
        return listed[choice]
    if choice == len(listed):
        return procedure_named(str(bench.files(_("The procedure's TOML file"), False, recent_folders.BOOKS)[0]))
    return None


def ticked_operations(bench: Bench) -> Procedure:
    from workbooks.procedures.ticked import OFFERS, ticked_procedure

    usual = [place for place, (_kind, offer) in enumerate(OFFERS) if offer.is_usual]
    prompt = _("Tick what the procedure lists. Its numbers come next, on the sheet «Методика».")
    return ticked_procedure(bench.tick(prompt, [offer.label for _kind, offer in OFFERS], usual))


def _procedure_on_sheet(bench: Bench, book: LiveBook) -> Procedure:
    """The procedure as it is typed on Методика. A mistake is raised with the cursor put on its cell."""
    if not is_described(book):
        raise WorkbookError(
            _("This workbook has no sheet «Методика». Press «На новый бланк» to get a copy that has one.")
        )
    try:
        return typed_procedure(bench.copy_of(book))
    except EntryError as error:
        book.show(error.cell)
        raise


def apply_sheet(bench: Bench) -> None:
    procedure = _procedure_on_sheet(bench, book := bench.book())
    if not is_procedure_edited(book):
        bench.done(_("«Методика» has no changes."))
        return
    old, present = form_in(book).procedure, [name_of(one) for one in detectors_in(book)]
    names = renamed_detectors(present, old, procedure)
    known = {*names, *(one.name for one in old.detectors)}
    if fresh := [one.name for one in procedure.detectors if one.name not in known]:
        names = _ticked_detectors(bench, names, fresh)
    _rebuild_for(bench, book, None, names)


def _ticked_detectors(bench: Bench, present: Sequence[str], fresh: Sequence[str]) -> list[str]:
    """Ask which of the `fresh` detectors to add. The detectors `present` in the workbook stay, and come first."""
    prompt = _("The workbook is for {names}. Tick the other detectors that this instrument has.")
    return [
        *present,
        *(fresh[n] for n in bench.tick(prompt.format(names=", ".join(present)), fresh, range(len(fresh)))),
    ]


def _rebuild_for(bench: Bench, book: LiveBook, procedure: Procedure | None, names: Sequence[str]) -> None:
    copy, file = named_copy(bench, book), (book.path() or Path()).name
    bench.progress(_("Preparing the workbook…"), 0.3)
    try:
        done = upgraded(FileBook(copy.package.zipped({})), file, procedure, names)
    except DetectorError:
        options = [one.name for one in (procedure or _procedure_on_sheet(bench, book)).detectors]
        prompt = _("Which detector of the new procedure is {name}?")
        asked = [options[bench.choose(prompt.format(name=name_of(one)), options)] for one in detectors_in(book)]
        done = upgraded(copy, file, procedure, asked)
    text = _("The procedure is applied.") + " " + _("Conclusion: {words}.").format(words=read_results(done.book).words)
    reopen(bench, book, done, text)


def move_to_another(bench: Bench) -> None:
    book = bench.book()
    if book.locate("verdict_code") is None:
        raise WorkbookError(_("it is not a verification's workbook."))
    _rebuild_for(bench, book, chosen_procedure(bench, may_be_new=False), ())


def save_procedure(bench: Bench) -> None:
    procedure = _procedure_on_sheet(bench, bench.book())
    if bench.choose(
        _("Where is the procedure to be saved?"), [_("In the lab's list"), _("In a file, for another lab")]
    ):
        from workbooks.procedures.sheet_reading import id_for

        path = bench.target(_("Save the procedure"), Path(f"{id_for(procedure.document)}.toml"))
        write_atomically(path, as_toml(procedure).encode())
        bench.done(_("Saved: {path}").format(path=path))
        return
    if list_path(procedure).exists():
        bench.agree(_("The list has a procedure «{name}» already. Replace it?").format(name=procedure.document))
    keep_in_list(procedure)
    bench.done(_("«Новая поверка» now offers «{title}».").format(title=procedure.title))
