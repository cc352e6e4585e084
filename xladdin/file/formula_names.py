"""Finding and respelling the functions that a formula calls, as a file spells it.

This module also runs inside LibreOffice, whose Python may be 3.8, and so needs only the standard library.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection

_TEXT = r'"(?:[^"]|"")*"'
_WORD = r"(?:'(?:[^']|'')*'|\[(?:[^\[\]]|\[[^\[\]]*\])*\]|#[A-Z/0]+[!?]?|[\w.$!:\\?])+"
TOKEN = re.compile(rf"{_TEXT}|\{{(?:{_TEXT}|[^\"}}])*\}}|{_WORD}\(?|<>|<=|>=|\s+|.", re.DOTALL)
# What may stand before an add-in function: a link to the add-in's file, or a mark of an unknown name.
_BINDING = re.compile(r"(?:.*!)?(?:_xludf\.|_xll\.|org\.xlchrom\.functions\.)*(\w+)", re.IGNORECASE | re.DOTALL)


def bare_name(name: str) -> str:
    """A called name in upper case, without what binds it to an add-in.

    >>> bare_name("[1]!GetNoise"), bare_name("'C:/UniChrom/Unichrom.xla'!Author"), bare_name("_xludf.PeakIndex")
    ('GETNOISE', 'AUTHOR', 'PEAKINDEX')
    """
    match = _BINDING.fullmatch(name)
    return (match[1] if match else name).upper()


def rename_calls(formula: str, functions: Collection[str], spell: Callable[[str], str]) -> str:
    """The formula with each call of one of `functions` (in upper case) spelt anew, and all else untouched."""

    def renamed(match: re.Match[str]) -> str:
        token = match[0]
        is_call = token.endswith("(") and not token.startswith(('"', "{"))
        return f"{spell(bare_name(token[:-1]))}(" if is_call and bare_name(token[:-1]) in functions else token

    return TOKEN.sub(renamed, formula)
