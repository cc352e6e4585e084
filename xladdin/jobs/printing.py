"""A closed workbook as a PDF, through LibreOffice or else Excel.

What is printed is a copy with values in place of formulas. It shows exactly what we computed, whether or
not the program has our add-in.
"""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pyfuncs.errors import InstallError
from pyfuncs.i18n import _
from xladdin.book.locks import locked
from xladdin.book.saving import write_atomically
from xladdin.calc import office
from xladdin.commands.issuing import PDF, note_issue
from xladdin.commands.listing import unprinted
from xladdin.file import FileBook

_RUSSIAN_NUMBERS = (
    '<oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Setup/L10N">'
    '<prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>ru-RU</value></prop></item></oor:items>'
)
_NO_MACROS = 3  # msoAutomationSecurityForceDisable


def _by_libreoffice(path: Path) -> Path | None:
    """In a profile of its own, so that it works while the user's LibreOffice is open."""
    profile = path.parent / "profile"
    (profile / "user").mkdir(parents=True)
    (profile / "user/registrymodifications.xcu").write_text(_RUSSIAN_NUMBERS, encoding="utf-8")
    return office.convert(path, "pdf", f"-env:UserInstallation={profile.as_uri()}")


def _start_excel() -> Any:
    """A new, hidden Excel; None where there is none."""
    if sys.platform == "win32":
        from win32com.client import DispatchEx, pywintypes

        try:
            return DispatchEx("Excel.Application")
        except pywintypes.com_error:
            pass
    return None


def _by_excel(path: Path, start: Callable[[], Any]) -> Path | None:
    from xladdin.excel.desk import ExcelDesk

    application = start()
    if application is None:
        raise InstallError(_("No PDF was written: that needs LibreOffice Calc or Excel. Install one of them."))
    try:
        application.DisplayAlerts, application.AutomationSecurity = False, _NO_MACROS
        ExcelDesk(application).open_book(path).export_pdf(path.with_suffix(".pdf"), [])
    except Exception:  # whatever Excel refuses with
        return None
    finally:
        application.Quit()
    return path.with_suffix(".pdf")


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
        made = _by_libreoffice(copy) if office.find_program("soffice") else _by_excel(copy, _start_excel)
        if made is None or not made.is_file():
            raise InstallError(_("No PDF was written: the spreadsheet program failed. Open the workbook and print it."))
        write_atomically(pdf, made.read_bytes())
        if is_noted:
            book.save(book_path)
    return pdf
