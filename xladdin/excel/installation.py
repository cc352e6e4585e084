"""Putting the add-in into Excel for the current user, taking it out, and finding what is wrong with it."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path, PureWindowsPath

from pyfuncs.errors import InstallError
from pyfuncs.i18n import _
from pyfuncs.version import VERSION
from xladdin.book.saving import write_atomically
from xladdin.excel import policy, registry
from xladdin.excel.build import FILE_NAME, build_add_in, built_for
from xladdin.excel.sources import dll_path, is_usable_path


def add_in_path() -> Path:
    return Path(sys.prefix) / FILE_NAME


def _is_ours(path: PureWindowsPath) -> bool:
    return path.name.lower() == FILE_NAME


def _is_unichrom(path: PureWindowsPath) -> bool:
    return path.name.lower() in ("unichrom.xla", "unichrom.xlam")


def _require_closed_excel() -> None:
    if sys.platform != "win32":
        raise InstallError(_("The Excel add-in works on Windows only. Here, use LibreOffice Calc."))
    import win32gui

    try:
        running = win32gui.FindWindow("XLMAIN", None)
    except win32gui.error:
        running = 0
    if running:
        raise InstallError(
            _("Excel is running, and would restore its old list of add-ins when it closes. Close Excel and try again.")
        )


def install(drops_unichrom: Callable[[str], bool]) -> list[str]:
    """Build and register the add-in, and return the messages. The callback decides about a registered Unichrom.xla."""
    _require_closed_excel()
    write_atomically(add_in_path(), build_add_in(sys.executable))
    versions = registry.excel_versions()
    said = (
        []
        if versions
        else [_("Excel has not been run by this user. The add-in is registered for Excel 2016 and later.")]
    )
    old = sorted({str(path) for version in versions for path in registry.registered(version) if _is_unichrom(path)})
    drop = bool(old) and drops_unichrom(", ".join(old))
    for version in versions or [registry.NEWEST]:
        registry.change(version, lambda path: _is_ours(path) or (drop and _is_unichrom(path)), str(add_in_path()))
    if old:
        said.append(
            _("Unichrom.xla is unregistered; its file is untouched.") if drop else _unichrom_warning(", ".join(old))
        )
    said += [
        f"Excel {one}: {text}" for one in versions for text in policy.obstacles(one, PureWindowsPath(add_in_path()))
    ]
    return [*said, _("The add-in is installed. Start Excel, open the tab «Поверка» and press «Самопроверка».")]


def uninstall() -> None:
    _require_closed_excel()
    for version in registry.excel_versions():
        registry.change(version, _is_ours)
    add_in_path().unlink(missing_ok=True)


def _unichrom_warning(paths: str) -> str:
    return _(
        "Unichrom.xla is registered too ({paths}). Its functions have the same names, so a cell may get either's "
        "result. Run `xlchrom install excel --drop-unichrom`."
    ).format(paths=paths)


def problems() -> Iterator[str]:
    """What is wrong with the installation on Windows, each problem with its remedy."""
    reinstall = _("Close Excel and install xlchrom again, or run `xlchrom install excel`.")
    if not is_usable_path(sys.executable):
        yield _("Excel cannot start Python from {path}. Install it under a full path of Latin letters.").format(
            path=sys.executable
        )
    for dll in (dll_path(sys.executable, bits) for bits in (32, 64)):
        if not Path(dll).is_file():
            yield _("{path} is missing; an antivirus may have taken it. Install xlchrom again.").format(path=dll)
    start = subprocess.run(
        [sys.executable, "-I", "-c", "import xladdin.excel.udfs as u; u.xlwings.serve"],
        capture_output=True,
        check=False,
    )
    if start.returncode:
        reason = start.stderr.decode(errors="replace").strip().splitlines()[-1:]
        yield _("The function server does not start ({reason}). Install xlchrom again.").format(reason="".join(reason))
    if not registry.excel_versions():
        yield _("Excel 2010 or later has not been run by this user.") + " " + reinstall
    for version in registry.excel_versions():
        if problem := _registration_problem(version):
            yield f"Excel {version}: {problem} {reinstall}"
        yield from (f"Excel {version}: {problem}" for problem in _obstacles(version))


def _registration_problem(version: str) -> str:
    ours = [Path(path) for path in registry.registered(version) if _is_ours(path)]
    if len(ours) != 1 or not registry.is_reachable(version):
        return _("the add-in is not registered, or not exactly once.")
    if not ours[0].is_file():
        return _("the registered add-in {path} is missing.").format(path=ours[0])
    if _built_for(ours[0]) != (VERSION, sys.executable.lower()):
        return _("the add-in {path} is damaged, or was built for another version or Python.").format(path=ours[0])
    return ""


def _obstacles(version: str) -> Iterator[str]:
    if old := [str(path) for path in registry.registered(version) if _is_unichrom(path)]:
        yield _unichrom_warning(", ".join(old))
    excel = rf"{version}\Excel"
    disabled = registry.values(rf"{registry.OFFICE}\{excel}\Resiliency\DisabledItems").values()
    if any(FILE_NAME.encode("utf-16-le") in data.lower() for data, _kind in disabled if isinstance(data, bytes)):
        yield _("it has disabled the add-in. Enable it in File → Options → Add-ins → Disabled Items.")
    yield from policy.obstacles(version, PureWindowsPath(add_in_path()))


def _built_for(path: Path) -> tuple[str, str] | None:
    try:
        version, python = built_for(path)
    except Exception:  # whatever a damaged file leads the reader to
        return None
    return version, python.lower()
