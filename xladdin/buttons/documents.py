"""The buttons that recalculate a workbook and make its papers."""

from functools import partial
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from workbooks.vocabulary import TEXT_REPORT_NAME
from xladdin.book import value_of
from xladdin.book.saving import write_atomically
from xladdin.buttons import places
from xladdin.buttons.desk import Bench, Desk, LiveBook, RichDesk
from xladdin.commands.arranging import show_everything, unprinted
from xladdin.commands.filling import Filling, fill_or_undo
from xladdin.commands.issuing import PDF, changed_since_pdf, note_issue, outdated_papers
from xladdin.commands.results import read_results
from xladdin.commands.text_report import write_text_report
from xladdin.commands.undoing import undone_on_failure
from xladdin.file.keeping import is_same_file, renamed_as_outdated, set_aside
from xladdin.papers import documents
from xladdin.papers.joining import companions_of


def recalculate(bench: Bench) -> None:
    warnings = fill_or_undo(bench.book(), Filling())  # this takes a new peak window, and names a damaged store
    bench.book()  # stores what the Update formulas have just changed
    bench.done(_("The workbook is recalculated."), *warnings)


def unhide(bench: Bench) -> None:
    show_everything(bench.book())


def issue(bench: Bench) -> None:
    warnings = fill_or_undo(book := bench.book(), Filling())
    if (path := bench.book().path()) is None or path.suffix.lower() not in (".xlsx", ".xlsm"):
        raise WorkbookError(_("Save the workbook as an .xlsx file on this computer first."))
    bench.progress(_("Checking the workbook…"), 0.2)
    copy = bench.copy_of(book)
    warnings += documents.check_for_issue(copy, path)
    paths = documents.paper_paths(copy, path, None)
    for paper in outdated_papers(book, path):
        set_aside(paper)
    names = "; ".join(one.name for one in paths.values())
    bench.progress(_("Writing the documents…"), 0.5)
    with undone_on_failure(book) as undoing:
        for one in (undoing, copy):
            note_issue(one, PDF, names)
        documents.write_papers(copy, paths, partial(_printed, bench.desk))
    book.save()
    bench.done(_("Saved beside the workbook: {files}.").format(files=names), *warnings)


def _printed(desk: Desk, path: Path) -> Path | None:
    if isinstance(desk, RichDesk):
        return desk.print_file(path)
    desk.open_book(path).export_pdf(path.with_suffix(".pdf"), [])
    return path.with_suffix(".pdf")


def save_customer_copy(bench: Bench) -> None:
    fill_or_undo(book := bench.book(), Filling())
    own = bench.book().path() or Path("Поверка.xlsx")
    path = bench.target(_("Save the customer's copy"), own.with_name(f"{own.stem} (копия).xlsx"))
    if is_same_file(path, own):
        raise WorkbookError(_("{path} is read by this command. Name another output.").format(path=path))
    write_atomically(path, documents.customer_copy(bench.copy_of(book)))
    bench.done(_("Saved: {path}").format(path=path))


def save_pdf(bench: Bench) -> None:
    recalculate(bench)
    book = bench.book()
    results = read_results(book)
    if results.checks and results.verdict == "incomplete":
        bench.agree(_("The conclusion is «{words}». Save the PDF all the same?").format(words=results.words))
    path = bench.target(_("Save as PDF"), (book.path() or Path("Поверка")).with_suffix(".pdf"))
    with undone_on_failure(book) as undoing:
        note_issue(undoing, PDF, path.name)
        book.export_pdf(path, unprinted(book))
    bench.done(_("Saved: {path}").format(path=path))


def set_outdated_pdf_aside(book: LiveBook, desk: Desk) -> None:
    pdf = (path := book.path()) and path.with_suffix(".pdf")
    if pdf and pdf.is_file() and changed_since_pdf(book):
        desk.tell(renamed_as_outdated(set_aside(pdf)), False)
    if path and (papers := outdated_papers(book, path)):
        desk.tell("\n\n".join(renamed_as_outdated(set_aside(paper)) for paper in papers), False)


def join_detectors(bench: Bench) -> None:
    book = bench.book()
    if value_of(book, "value_other_detectors") and bench.choose(
        _("This certificate already names other detectors."), [_("Choose them anew"), _("Take them off")]
    ):
        paths = []
    else:
        paths = bench.files(_("The finished workbooks of this instrument's other detectors"), True, places.BOOKS)
    warnings: list[str] = []
    companions = companions_of(book, paths, warnings)
    fill_or_undo(book, Filling(companions=companions))
    bench.done(
        _("Other detectors on the certificate: {names}.").format(names=", ".join(c.name for c in companions) or "—"),
        *warnings,
    )


def save_text_report(bench: Bench) -> None:
    recalculate(bench)
    book = bench.book()
    if book.locate(TEXT_REPORT_NAME) is None:
        raise WorkbookError(_("This workbook has no text report. Only Милихром's template has one."))
    path = bench.target(_("Save the text report"), (book.path() or Path("Поверка")).with_suffix(".txt"))
    write_text_report(book, path)
    bench.done(_("Saved: {path}").format(path=path))
