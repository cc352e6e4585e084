"""Putting the extension into LibreOffice, taking it out, and finding what is wrong with it."""

import io
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from pyfuncs.errors import InstallError, WorkbookError
from pyfuncs.i18n import _
from pyfuncs.version import VERSION
from xladdin.book import Area
from xladdin.calc import office
from xladdin.calc.build import IDENTIFIER, PYTHON_LOADS, build_extension
from xladdin.file import FileBook

_CALL = 'SpectrumProperty("Version")'


def _is_for_all_users() -> bool:
    """Whether we run as root, for whom LibreOffice installs extensions only as shared ones."""
    return sys.platform != "win32" and os.geteuid() == 0


def _wrong_python_warning() -> Iterator[str]:
    """Warn if a LibreOffice started with this PATH would take another Python, and so run without the extension."""
    if sys.platform != "linux":
        return
    with tempfile.NamedTemporaryFile() as answer:
        subprocess.run(["/bin/sh", PYTHON_LOADS, answer.name], capture_output=True, check=False)
        if not answer.read():
            yield _(
                "{python} is first on the PATH, and LibreOffice would take it for its own Python. Started from this "
                "shell, it will have neither xlchrom's functions nor its buttons. Start it from the desktop's menu, "
                "or as `PATH=/usr/bin:$PATH soffice`."
            ).format(python=shutil.which("python3"))


def _unopkg(task: str, *arguments: str | Path) -> tuple[int, str]:
    scope = ["--shared"] if _is_for_all_users() else []
    return office.run("unopkg", [task, *scope, *arguments])


def is_installed() -> bool:
    return f"Identifier: {IDENTIFIER}\n" in _unopkg("list")[1].replace("\r", "")


def _works(folder: Path) -> bool:
    """Whether Calc computes our function as we spell it and as Excel does, and saves it under its plain name."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet("probe")
        for row, formula in enumerate((f"={_CALL}", f"=[1]!{_CALL}")):
            sheet.write_formula(row, 0, formula, None, "")
    probe = FileBook(file.getvalue())
    probe.link_add_in("xlchrom.xlam", ["SpectrumProperty"])
    probe.save(path := Path(tempfile.mkdtemp(dir=folder)) / "probe.xlsx")
    saved, cells = office.convert(path, "xlsx"), Area("probe", 1, 1, 2)
    try:
        book = saved and FileBook.open(saved)
        spelt = book and {row[0].upper() for row in book.formulas(cells)}
        return bool(book and book.read(cells) == [[VERSION]] * 2 and spelt == {f"={_CALL}".upper()})
    except WorkbookError:
        return False


def install() -> list[str]:
    """Install the extension, and return the messages for the user.

    The filter wrapper is added only if Calc proves not to work without it.
    """
    with tempfile.TemporaryDirectory() as scratch:
        for with_filter in (False, True):
            path = Path(scratch) / "xlchrom.oxt"
            path.write_bytes(build_extension(sys.executable, with_filter))
            code, said = _unopkg("add", "--force", path)
            if code == 0 and _works(Path(scratch)):
                return [*_success_messages(with_filter), *_wrong_python_warning()]
            if code:
                break
    _unopkg("remove", IDENTIFIER)  # a wrapper that does not work would stop every .xlsx from opening
    problem = _(
        "The extension does not work in this LibreOffice, so it is not installed. Close LibreOffice and try again. "
        "On Linux it needs the packages python3-uno and libreoffice-script-provider-python."
    )
    raise InstallError(f"{problem}\n{said}".strip())


def _success_messages(with_filter: bool) -> Iterator[str]:
    if with_filter:
        yield _(
            "This LibreOffice cannot read xlchrom's functions from .xlsx files by itself, so xlchrom's wrapper around "
            "its .xlsx filter is installed too."
        )
    if _is_for_all_users():
        yield _("As root, xlchrom installs the extension for all users. Each must be able to run {python}.").format(
            python=sys.executable
        )
    yield _("The extension is installed. In Calc, choose Поверка → Самопроверка.")


def uninstall() -> None:
    if is_installed():
        code, said = _unopkg("remove", IDENTIFIER)
        if code:
            raise InstallError(_("The extension could not be removed. Close LibreOffice and try again.") + f"\n{said}")


def problems() -> Iterator[str]:
    if office.find_program("unopkg") is None:
        if sys.platform != "win32":
            yield _("LibreOffice is not installed, or is not on the PATH. Install LibreOffice Calc.")
    elif not is_installed():
        if sys.platform != "win32":
            yield _("The Calc extension is not installed. Run `xlchrom install calc`.")
    else:
        with tempfile.TemporaryDirectory() as scratch:
            if not _works(Path(scratch)):
                yield _("Calc does not compute xlchrom's functions. Close LibreOffice and run `xlchrom install calc`.")
        yield from _wrong_python_warning()
