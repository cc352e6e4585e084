"""The font of the pictures: a system font with Cyrillic, else Pillow's own, so that drawing never fails."""

import re
from functools import cache
from typing import Any

_FILES = (
    "DejaVuSans.ttf",
    "LiberationSans-Regular.ttf",
    "arial.ttf",
    "Arial.ttf",
    "tahoma.ttf",
    "segoeui.ttf",
    "NotoSans-Regular.ttf",
    "FreeSans.ttf",
    "PTAstraSans-Regular.ttf",
)
"""In order of preference. Pillow looks for each in the system's font folders, and heeds the letter case."""
_SUPERSCRIPTS = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_ON_THE_LINE = str.maketrans(_SUPERSCRIPTS, "-0123456789")
_PLAIN_SIGNS = {"−": "-", "—": "-", "–": "-"}
_NO_SUCH_CHARACTER = "\U0010ffff"
_TRIAL_SIZE_PX = 20


@cache
def cyrillic_font() -> Any:
    """The first of the usual sans-serif fonts that is installed and has Cyrillic letters, or None."""
    from PIL import ImageFont

    for file in _FILES:
        try:
            found = ImageFont.truetype(file, _TRIAL_SIZE_PX, layout_engine=ImageFont.Layout.BASIC)
            if _has_glyph(found, "Ж"):
                return found
        except OSError:  # the file is absent or damaged
            continue
    return None


@cache
def font(size_px: float) -> Any:
    """The font at this size. Pillow's own draws digits and Latin letters, and a box for each Russian letter."""
    from PIL import ImageFont

    found = cyrillic_font()
    return found.font_variant(size=size_px) if found else ImageFont.load_default(size_px)


def drawable(text: str) -> str:
    """The text with plain spellings for signs that the font lacks: 10^-3 for 10⁻³, and a hyphen for a minus."""

    def has_all(signs: str) -> bool:
        return all(_has_glyph(font(_TRIAL_SIZE_PX), sign) for sign in signs)

    def spelling(match: re.Match[str]) -> str:
        signs = match[0]
        return signs if has_all(signs) else _PLAIN_SIGNS.get(signs) or "^" + signs.translate(_ON_THE_LINE)

    return re.sub(f"[{_SUPERSCRIPTS}]+|[{''.join(_PLAIN_SIGNS)}]", spelling, text)


@cache
def _has_glyph(face: Any, character: str) -> bool:
    """Whether the font has the character. Every character that it lacks is drawn as the same box."""
    return bytes(face.getmask(character)) != bytes(face.getmask(_NO_SUCH_CHARACTER))
