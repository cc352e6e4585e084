"""The buttons that recalculate a workbook and make its papers."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from workbooks.vocabulary import TEXT_REPORT_NAME
from xladdin.book.saving import check_writable, named_after, write_atomically
from xladdin.buttons.desk import Bench, Desk, LiveBook, RichDesk
from xladdin.commands.filling import Filling, fill_or_undo
from xladdin.commands.laboratory.profile import read_profile
from xladdin.commands.listings.rows_and_sheets import show_everything, unprinted
from xladdin.commands.listings.text_report import write_text_report
from xladdin.commands.structure.undoing import undone_on_failure
from xladdin.commands.verdict.issue_log import PDF, changed_since_pdf, note_issue
from xladdin.commands.verdict.paper_files import outdated_papers
from xladdin.commands.verdict.results import read_results
from xladdin.file.backups import is_same_file, renamed_as_outdated, set_aside
from xladdin.papers import documents
from xladdin.papers.gate import admit
from xladdin.papers.issue import Issued, issuing


def recalculate(bench: Bench) -> None:
    warnings = fill_or_undo(bench.book(), Filling())  # this applies a new peak window, and reports a damaged store
    bench.book()  # stores what the Update formulas have just changed
    bench.done(_("The workbook is recalculated."), *warnings)


def unhide(bench: Bench) -> None:
    show_everything(bench.book())


def issue(bench: Bench, with_journal: bool = False) -> None:
    done = issue_open_book(bench, read_profile(), None, with_journal)
    names = "; ".join(one.name for one in done.paths)
    bench.done(_("Saved beside the workbook: {files}.").format(files=names), *done.warnings)


def issue_open_book(bench: Bench, profile: Mapping[str, str], folder: Path | None, with_journal: bool) -> Issued:
    """Write the papers, and save the workbook."""
    warnings = fill_or_undo(book := bench.book(), Filling())
    if (path := bench.book().path()) is None or path.suffix.lower() not in (".xlsx", ".xlsm"):
        raise WorkbookError(_("Save the workbook as an .xlsx file on this computer first."))
    check_writable(path)
    bench.progress(_("Writing the documents…"), 0.3)
    closed, printer = partial(bench.copy_of, book), partial(_print_to_pdf, bench.desk)
    with (
        undone_on_failure(book) as undoing,
        issuing(undoing, closed, path, printer, profile, folder, with_journal) as done,
    ):
        book.save()
    return replace(done, warnings=[*warnings, *done.warnings])


def _print_to_pdf(desk: Desk, path: Path) -> Path | None:
    if isinstance(desk, RichDesk):
        return desk.print_file(path)
    desk.open_book(path).export_pdf(path.with_suffix(".pdf"), [])
    return path.with_suffix(".pdf")


def _checked_for_issue(bench: Bench) -> tuple[LiveBook, Path, list[str]]:
    """Pass the open workbook through the gate. Returns it, its path and the warnings.

    A workbook that is not a verification is not checked.
    """
    warnings = fill_or_undo(book := bench.book(), Filling())
    path = bench.book().path() or Path("Поверка.xlsx")
    if book.locate("verdict_code"):
        warnings += admit(bench.copy_of(book), path, is_live=True).warnings
    return book, path, warnings


def save_customer_copy(bench: Bench) -> None:
    book, own, warnings = _checked_for_issue(bench)
    path = bench.target(_("Save the customer's copy"), named_after(own, " (копия).xlsx"))
    if is_same_file(path, own):
        raise WorkbookError(
            _(
                "{path} is one of this command's source files, so it cannot be overwritten. Choose another name for "
                "the result."
            ).format(path=path)
        )
    write_atomically(path, documents.customer_copy(bench.copy_of(book)))
    bench.done(_("Saved: {path}").format(path=path), *warnings)


def save_pdf(bench: Bench) -> None:
    book, own, warnings = _checked_for_issue(bench)
    results = read_results(book)
    if results.checks and results.verdict == "incomplete":
        bench.agree(_("The conclusion is «{words}». Save the PDF all the same?").format(words=results.words))
    path = bench.target(_("Save as PDF"), own.with_suffix(".pdf"))
    with undone_on_failure(book) as undoing:
        note_issue(undoing, PDF, path.name)
        if book.locate("verdict_code"):
            write_atomically(
                path, documents.printed_whole(bench.copy_of(book), own.stem, partial(_print_to_pdf, bench.desk))
            )
        else:
            book.export_pdf(path, unprinted(book))
    bench.done(_("Saved: {path}").format(path=path), *warnings)


def set_outdated_pdf_aside(book: LiveBook, desk: Desk) -> None:
    pdf = (path := book.path()) and path.with_suffix(".pdf")
    if pdf and pdf.is_file() and changed_since_pdf(book):
        desk.tell(renamed_as_outdated(set_aside(pdf)), False)
    if path and (papers := outdated_papers(book, path)):
        desk.tell("\n\n".join(renamed_as_outdated(set_aside(paper)) for paper in papers), False)


def save_text_report(bench: Bench) -> None:
    if bench.book().locate(TEXT_REPORT_NAME) is None:
        raise WorkbookError(_("This workbook has no text report. Only Милихром's template has one."))
    book, own, warnings = _checked_for_issue(bench)
    path = bench.target(_("Save the text report"), own.with_suffix(".txt"))
    write_text_report(book, path)
    bench.done(_("Saved: {path}").format(path=path), *warnings)
