"""A closed workbook's papers, as PDFs through LibreOffice or else Excel.

What is printed is a copy with values in place of formulas. It shows exactly what we computed, whether or
not the program has our add-in.
"""

import tempfile
from pathlib import Path

from pyfuncs.errors import InstallError
from pyfuncs.i18n import _
from pyfuncs.text import readable
from xladdin.book.digests import is_untouched, remember
from xladdin.book.locks import locked
from xladdin.book.saving import already_exists, holds, named_after, write_atomically, write_together
from xladdin.commands.arranging import arrange, unprinted
from xladdin.commands.filling import catch_up
from xladdin.commands.issuing import PDF, note_issue, outdated_papers
from xladdin.file import FileBook
from xladdin.file.keeping import aside
from xladdin.jobs.operations import Report, report_of
from xladdin.jobs.programs import converted
from xladdin.papers import documents
from xladdin.papers.gate import admit

_LONGEST_STEM = 100
"""Letters. The printing program names its own files after the workbook."""


def write_pdf(book_path: Path) -> Path:
    """Write BOOK.pdf beside the workbook, and note it in the workbook's journal."""
    pdf = book_path.with_suffix(".pdf")
    with locked(book_path), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        admit(FileBook.open(book_path), book_path)
        book = FileBook.open(book_path)
        is_noted = note_issue(book, PDF, pdf.name)
        printed = FileBook(book.package.zipped())
        arrange(printed)
        printed.hide(unprinted(printed))
        printed.freeze()
        documents.head_drafts(printed)
        stem = readable(book_path.stem)[:_LONGEST_STEM]  # the footer prints it
        printed.save(copy := Path(scratch) / f"{stem}{book_path.suffix}")
        made = converted(copy, "pdf")
        if made is None:
            raise InstallError(_("No PDF was written: the spreadsheet program failed. Open the workbook and print it."))
        write_together({pdf: made.read_bytes()} | ({book_path: book.as_file(book_path)} if is_noted else {}))
    return pdf


def issue(path: Path, folder: Path | None = None) -> tuple[Report, list[Path]]:
    """Write each of the workbook's documents as a PDF, and save it with that noted in its journal; or do nothing."""
    if not path.is_file():
        FileBook.open(path)  # its refusal, before a lock makes the folder
    with locked(path):
        book, is_a_jobs = FileBook.open(path), is_untouched(path)
        warnings = admit(book, path, needs_verdict=True).warnings
        with book.named_errors():
            catch_up(book)
            places = {path.parent.resolve(): path.parent, (folder or path.parent).resolve(): folder or path.parent}
            files, renamed = aside(one for place in places.values() for one in outdated_papers(book, place / path.name))
            paths = documents.paper_paths(book, path, folder)
            is_noted = note_issue(book, PDF, "; ".join(one.name for one in paths.values()))
            files |= documents.printed_papers(book, paths, lambda copy: converted(copy, "pdf"))
        write_together(files | ({path: book.as_file(path)} if is_noted else {}))
        if is_a_jobs:
            remember(path)
    return report_of(book, path, warnings + renamed), list(paths.values())


def write_customer_copy(path: Path, folder: Path, warnings: list[str] | None = None) -> Path:
    """A file that is there with other content is never replaced."""
    clearance = admit(book := FileBook.open(path), path)
    data, target = documents.customer_copy(book), named_after(folder / path.name, " (копия).xlsx")
    if target.exists() and not holds(target, data):
        raise already_exists(target)
    write_atomically(target, data)
    if warnings is not None:
        warnings += clearance.warnings
    return target
