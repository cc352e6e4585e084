"""Respelling our functions inside an .xlsx, between the file's plain names and Calc's long ones."""

from __future__ import annotations

import html
import io
import re
import zipfile
from collections.abc import Callable, Collection

from ...file.formula_names import rename_calls

_PARTS = re.compile(r"xl/(workbook|worksheets/[^/]+)\.xml")
_FORMULA = re.compile(r"(<(?:\w+:)?(?:f|formula[12]?|definedName)(?:\s[^>]*)?(?<!/)>)([^<]+)")
_MOST_BYTES = 500_000_000


def respelt(package: bytes, functions: Collection[str], spell: Callable[[str], str]) -> bytes | None:
    """The .xlsx with our functions renamed, or None if nothing changes, so that the original bytes can be used."""
    mention = re.compile("|".join(rf"{name}\(" for name in functions).encode(), re.IGNORECASE)

    def renamed(match: re.Match[str]) -> str:
        formula = html.unescape(match[2])
        new = rename_calls(formula, functions, spell)
        return match[0] if new == formula else match[1] + html.escape(new, quote=False)

    if not zipfile.is_zipfile(io.BytesIO(package)):
        return None
    with zipfile.ZipFile(io.BytesIO(package)) as source:
        if sum(member.file_size for member in source.infolist()) > _MOST_BYTES:
            return None
        changed = {}
        for name in filter(_PARTS.fullmatch, source.namelist()):
            old = source.read(name)
            new = _FORMULA.sub(renamed, old.decode("utf-8")).encode("utf-8") if mention.search(old) else old
            if new != old:
                changed[name] = new
        if not changed:
            return None
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
            for name in source.namelist():
                target.writestr(name, changed.get(name) or source.read(name))
    return file.getvalue()
