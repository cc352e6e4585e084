"""A closed workbook's papers, as PDFs through LibreOffice or else Excel, which need not have our add-in."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from pyfuncs.errors import InstallError, XlchromError
from pyfuncs.i18n import _
from xladdin.book.digests import is_untouched, remember
from xladdin.book.locks import locked
from xladdin.book.saving import already_exists, holds, named_after, write_atomically, write_together
from xladdin.commands.verdict.issue_log import PDF, note_issue
from xladdin.file import FileBook
from xladdin.jobs.programs import converted
from xladdin.jobs.report import Report, report_of
from xladdin.papers import documents
from xladdin.papers.gate import admit
from xladdin.papers.issue import issuing


def _print_to_pdf(path: Path) -> Path | None:
    return converted(path, "pdf")


def write_pdf(book_path: Path) -> Path:
    """Write BOOK.pdf beside the workbook, and note it in the workbook's journal."""
    pdf = book_path.with_suffix(".pdf")
    with locked(book_path):
        admit(FileBook.open(book_path), book_path)
        book = FileBook.open(book_path)
        is_noted = note_issue(book, PDF, pdf.name)
        saved = {book_path: book.as_file(book_path)} if is_noted else {}
        write_together({pdf: documents.printed_whole(book, book_path.stem, _print_to_pdf)} | saved)
    return pdf


def issue(
    path: Path, folder: Path | None = None, profile: Mapping[str, str] | None = None, with_journal: bool = False
) -> tuple[Report, list[Path]]:
    """Write each of the workbook's documents as a PDF, and save it with that noted in its journal; or do nothing."""
    if not path.is_file():
        FileBook.open(path)  # raises the usual error, before locking would create the folder
    with locked(path):
        book, is_as_a_job_wrote_it = FileBook.open(path), is_untouched(path)
        with (
            book.named_errors(),
            issuing(book, lambda: book, path, _print_to_pdf, profile or {}, folder, with_journal) as done,
        ):
            if done.is_noted:
                book.save(path)
        if is_as_a_job_wrote_it:
            remember(path)
    return report_of(book, path, done.warnings + done.renamed), done.paths


def write_customer_copy(path: Path, folder: Path, warnings: list[str] | None = None) -> Path:
    """Write the customer's copy into the folder. An existing file with other contents is never replaced."""
    clearance = admit(book := FileBook.open(path), path)
    data, target = documents.customer_copy(book), named_after(folder / path.name, " (копия).xlsx")
    if target.exists() and not holds(target, data):
        raise already_exists(target)
    write_atomically(target, data)
    if warnings is not None:
        warnings += clearance.warnings
    return target


def with_pdf(report: Report) -> Report:
    """Write the report's PDF. The workbook is already saved, so a failure here is only a warning."""
    try:
        pdf = write_pdf(report.path)
    except XlchromError as error:
        return replace(
            report,
            warnings=[
                *report.warnings,
                str(error) if isinstance(error, InstallError) else _("No PDF was written.") + f" {error}",
            ],
        )
    if report.outdated_pdf:
        report.outdated_pdf.unlink(missing_ok=True)
    return replace(report, pdf=pdf, outdated_pdf=None)
