"""Where the add-in's command line ends: prepares the process and runs xlwings' COM server."""

import os
import sys
from pathlib import Path
from typing import Any, cast


def _mend_environment() -> None:
    """xlwings' DLL passes the environment through the ANSI code page.

    Where that page has no Cyrillic, a user's name in TEMP and the like arrives as question marks.
    """
    import win32api
    import win32profile
    import win32security

    token = win32security.OpenProcessToken(win32api.GetCurrentProcess(), win32security.TOKEN_QUERY)
    true = {name.upper(): value for name, value in win32profile.CreateEnvironmentBlock(token, False).items()}
    for name in [name for name, value in os.environ.items() if "?" in value]:
        os.environ[name] = true.get(name, os.environ[name])
    for name in ("TEMP", "TMP"):
        if not Path(os.environ.get(name, "?")).is_dir():
            os.environ[name] = sys.prefix


def serve(class_id: str) -> None:
    os.chdir(sys.prefix)  # Excel's current folder may be a mailed workbook's
    _mend_environment()
    from xladdin.excel.lean_xlwings import xlwings

    cast(Any, xlwings).serve(class_id)
