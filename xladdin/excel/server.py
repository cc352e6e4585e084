"""Where the add-in's command line ends: prepares the process and runs xlwings' COM server."""

import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, cast


def mended(
    seen: Mapping[str, str], true: Mapping[str, str], user: str, oem: str = "oem", ansi: str = "mbcs"
) -> dict[str, str]:
    """Correct values for the environment variables that xlwings' DLL has garbled.

    It reads the environment as OEM text and passes it on as ANSI, so Cyrillic arrives as other letters, or as question
    marks. `true` is the user's own environment and `user` their name, as far as Windows gives them.
    """

    def spoilt(text: str) -> str:
        return text.encode(oem, "replace").decode(ansi, "replace")

    true = {**true, "USERNAME": user} if user else true
    odd = {name: value for name, value in seen.items() if "?" in value or not value.isascii()}
    is_spoilt = any(name in true and value != true[name] and value == spoilt(true[name]) for name, value in odd.items())
    found = {name: true[name] for name in odd if name in true}
    for name in odd.keys() - found.keys() if is_spoilt else ():
        with suppress(UnicodeError):
            found[name] = odd[name].encode(ansi).decode(oem)
    return found


def _mend_environment() -> None:
    import win32api
    import win32profile
    import win32security

    true, user = {}, ""
    with suppress(win32api.error):
        user = win32api.GetUserName()
    with suppress(win32api.error):  # a locked-down PC may refuse, and then the user's name shows what was done
        rights = win32security.TOKEN_QUERY | win32security.TOKEN_DUPLICATE
        token = win32security.OpenProcessToken(win32api.GetCurrentProcess(), rights)
        true = {name.upper(): value for name, value in win32profile.CreateEnvironmentBlock(token, False).items()}
    os.environ.update(mended(os.environ, true, user))
    for name in ("TEMP", "TMP"):
        if not Path(os.environ.get(name, "?")).is_dir():
            os.environ[name] = sys.prefix


def serve(class_id: str) -> None:
    os.chdir(sys.prefix)  # Excel's current folder may be a mailed workbook's
    _mend_environment()
    from xladdin.excel.lean_xlwings import xlwings

    cast(Any, xlwings).serve(class_id)
