"""Message translation through gettext.

Messages are written in English and translated when they are made. The command line follows the
locale; whatever ends up in a workbook or a dialog is made under `language("ru")`.
"""

import errno
import gettext
import io
import locale
import os
import string
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

CATALOGS = Path(__file__).with_name("locale")

_chosen: ContextVar[str | None] = ContextVar("language", default=None)


def system_language() -> str:
    """The user's two-letter language, from XLCHROM_LANG, the POSIX variables or Windows."""
    for variable in ("XLCHROM_LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(variable):
            return value[:2].lower()
    if sys.platform == "win32":
        import ctypes

        return locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "en")[:2]
    return "en"


@cache
def _catalog(code: str) -> gettext.NullTranslations:
    """The .po file is compiled in memory, so no compiled copy can fall behind it."""
    path = CATALOGS / f"{code}.po"
    if not code.isalpha() or not path.is_file():
        return gettext.NullTranslations()
    import polib

    return gettext.GNUTranslations(io.BytesIO(polib.pofile(str(path)).to_binary()))


def _language() -> str:
    return _chosen.get() or system_language()


class _CommaFormatter(string.Formatter):
    def format_field(self, value: object, format_spec: str) -> str:
        text = format(value, format_spec)
        return text.replace(".", ",") if isinstance(value, float) else text


class _RussianMessage(str):
    """A message that writes the numbers of its fields with a decimal comma."""

    def format(self, *args: object, **kwargs: object) -> str:
        return _CommaFormatter().vformat(self, args, kwargs)


def _(message: str) -> str:
    """`message` in the current language."""
    text = _catalog(_language()).gettext(message)
    return _RussianMessage(text) if "{" in text and speaks_russian() else text


def N_(message: str) -> str:
    """Mark a message for the catalog and leave it to be translated where it is shown."""
    return message


def os_reason(error: OSError) -> str:
    """The system words its errors in English whatever the locale."""
    reasons = {
        errno.ENOENT: N_("no such file or folder"),
        errno.EACCES: N_("access is denied"),
        errno.EPERM: N_("access is denied"),
        errno.EROFS: N_("access is denied"),
        errno.EISDIR: N_("it is a folder"),
        errno.ENOTDIR: N_("part of the path is a file"),
        errno.EEXIST: N_("part of the path is a file"),
        errno.ENOSPC: N_("the disk is full"),
        errno.ENAMETOOLONG: N_("the name is too long"),
        errno.EINVAL: N_("the name is not allowed"),
    }
    return _(reasons[error.errno]) if error.errno in reasons else error.strerror or str(error)


@contextmanager
def language(code: str) -> Iterator[None]:
    """Make messages in one language, whatever the locale."""
    token = _chosen.set(code)
    try:
        yield
    finally:
        _chosen.reset(token)


def speaks_russian() -> bool:
    return _language() == "ru"
