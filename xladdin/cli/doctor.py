"""What is wrong with this installation, and how to mend it."""

import subprocess
import sys
from collections.abc import Iterator

from pyfuncs.i18n import _
from pyfuncs.plots.fonts import cyrillic_font
from workbooks.procedures import shipped_ids
from xladdin.calc import installation as calc
from xladdin.file.templates import TEMPLATES

_LIBRARIES = (
    "numpy",
    "pandas",
    "python_calamine",
    "openreadout",
    "scipy.io",
    "scipy.special",
    "PIL._imagingft",
    "xlsxwriter",
    "pyopenvba",
    "formualizer",
    "platformdirs",
    "tomlkit",
)


def problems() -> Iterator[str]:
    broken = []
    for library in _LIBRARIES:
        # In a process of its own, since a broken binary library may crash on import.
        tried = subprocess.run([sys.executable, "-I", "-c", f"import {library}"], capture_output=True, check=False)
        if tried.returncode:
            broken.append(library)
            reason = "".join(tried.stderr.decode(errors="replace").strip().splitlines()[-1:])
            yield _("The library {name} does not load ({reason}). Install xlchrom again.").format(
                name=library, reason=reason
            )
    if "PIL._imagingft" not in broken and cyrillic_font() is None:
        yield _(
            "No font with Cyrillic letters was found, so Russian words in pictures will be drawn as boxes. "
            "Calculations are not affected. Install the DejaVu Sans or Liberation Sans font."
        )
    for name in shipped_ids():
        if not (TEMPLATES / f"{name}.xlsx").is_file():
            yield _("The template of {name} is missing. Install xlchrom again.").format(name=name)
    yield from calc.problems()
    if sys.platform == "win32":
        from xladdin.excel import installation

        yield from installation.problems()
