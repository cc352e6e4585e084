"""Finding LibreOffice's programs, and running them with no window."""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from pyfuncs.errors import InstallError
from pyfuncs.i18n import _

_PATIENCE_S = 180


def find_program(name: str) -> Path | None:
    """The path of `soffice` or `unopkg`. On Windows it is the .com file, which waits for the work and prints."""
    on_path = [Path(found).resolve().parent for word in ("soffice", "libreoffice") if (found := shutil.which(word))]
    roots = [Path(root) for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)") if (root := os.environ.get(variable))]
    folders = [*on_path, *(root / "LibreOffice/program" for root in roots)]
    files = (folder / (f"{name}.com" if sys.platform == "win32" else name) for folder in folders)
    return next((file for file in files if file.is_file()), None)


def run(name: str, arguments: Sequence[str | Path]) -> tuple[int, str]:
    """Run a LibreOffice program. Returns its exit code and all its output."""
    program = find_program(name)
    if program is None:
        raise InstallError(_("LibreOffice is not installed, or is not on the PATH. Install LibreOffice Calc."))
    command = [str(word) for word in (program, *arguments)]
    # A distribution's LibreOffice finds its Python's library by the first python3 on the PATH, and
    # crashes on a virtual environment's.
    environment = {key: value for key, value in os.environ.items() if key != "SAL_USE_VCLPLUGIN"}  # it wants a screen
    system = {} if sys.platform == "win32" else {"PATH": f"/usr/bin{os.pathsep}{os.environ.get('PATH', '')}"}
    with subprocess.Popen(
        command,
        env=environment | system,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,
    ) as process:
        try:
            output = process.communicate(timeout=_PATIENCE_S)[0]
        except subprocess.TimeoutExpired:
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)  # the program is a script in front of the real one
            raise InstallError(_("LibreOffice did not finish in time. Close it and try again.")) from None
    return process.returncode, output.decode(errors="replace").strip()


def convert(path: Path, kind: str, *options: str) -> Path | None:
    """Have LibreOffice save the file as `kind`, in a folder beside it. Returns the new file, or None on failure."""
    folder = path.parent / "converted"
    run("soffice", [*options, "--headless", "--norestore", "--convert-to", kind, "--outdir", folder, path])
    result = folder / f"{path.stem}.{kind}"
    return result if result.is_file() else None
