"""A closed workbook's papers, as PDFs through LibreOffice or else Excel.

What is printed is a copy with values in place of formulas. It shows exactly what we computed, whether or
not the program has our add-in.
"""

import tempfile
from pathlib import Path

from pyfuncs.errors import InstallError
from pyfuncs.i18n import _
from xladdin.book.digests import is_untouched, remember
from xladdin.book.locks import locked
from xladdin.book.saving import already_exists, holds, write_atomically
from xladdin.commands.arranging import arrange, unprinted
from xladdin.commands.filling import catch_up
from xladdin.commands.issuing import PDF, note_issue, outdated_papers
from xladdin.file import FileBook
from xladdin.file.keeping import renamed_as_outdated, set_aside
from xladdin.jobs.operations import Report, report_of
from xladdin.jobs.programs import converted
from xladdin.papers import documents
from xladdin.papers.audit import trusted


def write_pdf(book_path: Path) -> Path:
    """Write BOOK.pdf beside the workbook, and note it in the workbook's journal."""
    pdf = book_path.with_suffix(".pdf")
    with locked(book_path), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        book = FileBook.open(book_path)
        is_noted = note_issue(book, PDF, pdf.name)
        printed = FileBook(book.package.zipped())
        arrange(printed)
        printed.hide(unprinted(printed))
        printed.freeze()
        documents.head_drafts(printed)
        printed.save(copy := Path(scratch) / book_path.name)
        made = converted(copy, "pdf")
        if made is None:
            raise InstallError(_("No PDF was written: the spreadsheet program failed. Open the workbook and print it."))
        write_atomically(pdf, made.read_bytes())
        if is_noted:
            book.save(book_path)
    return pdf


def issue(path: Path, folder: Path | None = None) -> tuple[Report, list[Path]]:
    """Check the workbook, write each of its documents as a PDF, and save it with that noted in its journal."""
    if not path.is_file():
        FileBook.open(path)  # its refusal, before a lock makes the folder
    with locked(path):
        book, is_a_jobs = FileBook.open(path), is_untouched(path)
        with book.named_errors():
            warnings = documents.check_for_issue(book, path)
            catch_up(book)
            for place in {path.parent.resolve(), (folder or path.parent).resolve()}:
                warnings += [renamed_as_outdated(set_aside(one)) for one in outdated_papers(book, place / path.name)]
            paths = documents.paper_paths(book, path, folder)
            is_noted = note_issue(book, PDF, "; ".join(one.name for one in paths.values()))
            documents.write_papers(book, paths, lambda copy: converted(copy, "pdf"))
        if is_noted:
            book.save(path)
        if is_a_jobs:
            remember(path)
    return report_of(book, path, warnings), list(paths.values())


def write_customer_copy(path: Path, folder: Path) -> Path:
    """A file that is there with other content is never replaced."""
    data, target = documents.customer_copy(trusted(path)), folder / f"{path.stem} (копия).xlsx"
    if target.exists() and not holds(target, data):
        raise already_exists(target)
    write_atomically(target, data)
    return target
