"""A closed workbook as a PDF, through LibreOffice or else Excel.

What is printed is a copy with values in place of formulas. It shows exactly what we computed, whether or
not the program has our add-in.
"""

import tempfile
from pathlib import Path

from pyfuncs.errors import InstallError
from pyfuncs.i18n import _
from xladdin.book.locks import locked
from xladdin.book.saving import write_atomically
from xladdin.commands.issuing import PDF, note_issue
from xladdin.commands.listing import unprinted
from xladdin.file import FileBook
from xladdin.jobs.programs import converted


def write_pdf(book_path: Path) -> Path:
    """Write BOOK.pdf beside the workbook, and note it in the workbook's journal."""
    pdf = book_path.with_suffix(".pdf")
    with locked(book_path), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        book = FileBook.open(book_path)
        is_noted = note_issue(book, PDF, pdf.name)
        printed = FileBook(book.package.zipped())
        printed.hide(unprinted(printed))
        printed.freeze()
        printed.save(copy := Path(scratch) / book_path.name)
        made = converted(copy, "pdf")
        if made is None:
            raise InstallError(_("No PDF was written: the spreadsheet program failed. Open the workbook and print it."))
        write_atomically(pdf, made.read_bytes())
        if is_noted:
            book.save(book_path)
    return pdf
