"""Small pieces that formulas are put together from."""

from collections.abc import Mapping
from dataclasses import dataclass

from workbooks.vocabulary import BLANKS, YES

NOTHING = '" "'
"""For a message that is not due. Calc recomputes an empty text on opening, even with no add-in to do it."""


@dataclass(frozen=True)
class Formula:
    """A cell's formula, without its `=`. A plain string in a cell is always text."""

    text: str


def quoted(text: str) -> str:
    """`text` as a constant in a formula, where one constant may have 255 characters."""
    pieces = [text[start : start + 250] for start in range(0, len(text), 250)] or [""]
    return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)


def in_words(number: str) -> str:
    """A number for use inside a text, with a decimal comma in any locale."""
    return f'SUBSTITUTE({number}&"",".",",")'


def is_blank(cell: str) -> str:
    """Empty, or with a dash or «нет» for nothing."""
    return f'ISNUMBER(FIND("|"&LOWER(TRIM({cell}))&"|",{quoted("|" + "|".join(BLANKS) + "|")}))'


def or_blank(expression: str) -> Formula:
    """The expression, or an empty text while its data is missing."""
    return Formula(f'IFERROR({expression},"")')


def echo(name: str) -> Formula:
    """Another cell's content; an empty cell stays empty instead of showing 0."""
    return Formula(f'IF({name}="","",{name})')


def preset(name: str, otherwise: str) -> str:
    """An input cell, or what stands for it while it is empty."""
    return f'IF({name}="",{otherwise},{name})'


def when_numbers(expression: str, *names: str) -> Formula:
    """The expression once all the cells hold numbers. Left alone, arithmetic takes an empty cell for 0."""
    return Formula(f'IF(COUNT({",".join(names)})={len(names)},IFERROR({expression},""),"")')


def when_positive(expression: str, *names: str) -> Formula:
    """The expression once all the cells hold numbers above zero."""
    cells = ",".join(names)
    return Formula(f'IF(AND(COUNT({cells})={len(names)},MIN({cells})>0),IFERROR({expression},""),"")')


def first_of(*cases: tuple[str, str], otherwise: str = '""') -> str:
    """Nested IFs over (condition, result) pairs."""
    return "".join(f"IF({condition},{result}," for condition, result in cases) + otherwise + ")" * len(cases)


def phrases(*cases: tuple[str, str]) -> str:
    """The texts whose conditions hold, joined by semicolons. Each text is an expression."""
    return "MID(" + "&".join(f'IF({condition},"; "&{text},"")' for condition, text in cases) + ",3,32000)"


def layer_property(name: str, layer: str, otherwise: str = '""') -> str:
    return f'IFERROR(SpectrumProperty("{name}",{layer}),{otherwise})'


def book_property(name: str, otherwise: str = '"—"') -> str:
    return f'IFERROR(SpectrumProperty("{name}"),{otherwise})'


def is_yes(cell: str, word: str = YES) -> str:
    """Whatever spaces were typed with it."""
    return f"TRIM({cell})={quoted(word)}"


def used_limit(key: str, otherwise: str) -> str:
    """A check's typed limit in the protocol's unit; an empty text if it cannot be read."""
    return f'IF(limit_{key}="",{otherwise},read_limit_{key})'


def typed_over(cells: Mapping[str, str]) -> str:
    """1 if any of these cells holds a number other than its own formula gives, else 0."""
    each = (f"IF(ISNUMBER({cell}),IF(IFERROR({cell}={own},FALSE),0,1),0)" for cell, own in cells.items())
    return f"MIN(1,{'+'.join(each)})"


def in_thousandths(printed: str, own: str) -> str:
    """A printed height or area back in the functions' unit: `own` to the last digit, unless it was typed over."""
    return f'IF(ISNUMBER({printed}),IF(IFERROR({printed}={own}/shown_scale,FALSE),{own},{printed}*shown_scale),"")'


def run_title(layer: str) -> str:
    """What the sheets call a layer."""
    return layer_property("Role", layer, f'"слой "&{layer}')
