"""How tall a wrapped text is in Arial. A spreadsheet fits no row to a merged cell or to a formula's result."""

import math

_TALLEST_PT, _MARGIN_PT = 409, 3
_ADVANCES = {
    0.28: " .,:;!/|ijlftI'·", 0.36: "()-rг°⁰¹²³⁴⁵⁶⁷⁸⁹⁻₀ᵢ[]", 0.5: "ckszxyvзксстухэьяч", 0.72: "мыюжABCDEHKNPRSUVXY",
    0.84: "фшщmwM%GOQ", 1.05: "№—…WЖШЩЮЫМФ@",
}  # fmt: skip
_WIDTHS = {letter: width for width, letters in _ADVANCES.items() for letter in letters}


def _width(text: str) -> float:
    return sum(_WIDTHS.get(letter) or (0.72 if letter.isupper() else 0.57) for letter in text)


def _lines(paragraph: str, room: float) -> int:
    lines, left = 1, room
    for width in map(_width, paragraph.split(" ")):
        if width > left and left < room:
            lines, left = lines + 1, room
        more = max(0, math.ceil(width / room) - 1)  # a word that is longer than a line
        lines, left = lines + more, left - (width - more * room) - _WIDTHS[" "]
    return lines


def text_height(text: str, room: float, line_pt: float) -> float:
    """The height in points of a row that shows the whole text, or 0 for one line. `room` is the width in font sizes."""
    lines = sum(_lines(paragraph, room) for paragraph in text.split("\n"))
    return min(_TALLEST_PT, lines * line_pt + _MARGIN_PT) if lines > 1 else 0
