"""Having LibreOffice, or else Excel, save a workbook in another format, with no window."""

import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pyfuncs.errors import InstallError
from pyfuncs.i18n import _
from xladdin.calc import office

_RUSSIAN_NUMBERS = (
    '<oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Setup/L10N">'
    '<prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>ru-RU</value></prop></item></oor:items>'
)
_XLSX = 51  # xlOpenXMLWorkbook
_NO_MACROS = 3  # msoAutomationSecurityForceDisable


@cache
def _profile_folder() -> TemporaryDirectory[str]:
    """It lasts as long as this process, since LibreOffice takes seconds to set a new profile up."""
    return TemporaryDirectory(prefix="xlchrom-office-", ignore_cleanup_errors=True)


def _by_libreoffice(path: Path, kind: str) -> Path | None:
    """Convert with LibreOffice, in a profile of its own, so that it works while the user's LibreOffice is open."""
    profile = Path(_profile_folder().name)
    (profile / "user").mkdir(parents=True, exist_ok=True)
    (profile / "user/registrymodifications.xcu").write_text(_RUSSIAN_NUMBERS, encoding="utf-8")
    return office.convert(path, kind, f"-env:UserInstallation={profile.as_uri()}")


def _start_excel() -> Any:
    """A new, hidden Excel; None where there is none."""
    if sys.platform == "win32":
        from xladdin.excel.com_cache import use_own_cache

        use_own_cache()
        from win32com.client import DispatchEx, pywintypes

        try:
            return DispatchEx("Excel.Application")
        except pywintypes.com_error:
            pass
    return None


def _by_excel(path: Path, start: Callable[[], Any], kind: str = "pdf") -> Path | None:
    from xladdin.excel.desk import ExcelDesk

    application = start()
    if application is None and kind != "pdf":
        return None
    if application is None:
        raise InstallError(_("No PDF was written: that needs LibreOffice Calc or Excel. Install one of them."))
    try:
        application.DisplayAlerts, application.AutomationSecurity = False, _NO_MACROS
        if kind == "pdf":
            ExcelDesk(application).open_book(path).export_pdf(path.with_suffix(".pdf"), [])
        else:
            application.Workbooks.Open(str(path), 0).SaveAs(str(path.with_suffix(".xlsx")), _XLSX)
    except Exception:  # whatever Excel refuses with
        return None
    finally:
        application.Quit()
    return path.with_suffix(f".{kind}")


def converted(path: Path, kind: str) -> Path | None:
    """A pdf or an xlsx of a workbook that lies in a scratch folder. None if the program failed."""
    made = _by_libreoffice(path, kind) if office.find_program("soffice") else _by_excel(path, _start_excel, kind)
    return made if made and made.is_file() else None
