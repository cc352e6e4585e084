"""Small pieces that formulas are put together from."""

from dataclasses import dataclass

from workbooks.vocabulary import FINDINGS_NAME, NOT_LIMITED

NOTHING = '" "'
"""Stands for a message that does not apply. Calc would recompute an empty text on opening, even with no add-in."""


@dataclass(frozen=True)
class Formula:
    """A cell's formula, without its `=`. A plain string in a cell is always text."""

    text: str


Content = Formula | str | float | None


def quoted(text: str) -> str:
    """`text` as a constant in a formula, where one constant may have 255 characters."""
    pieces = [text[start : start + 250] for start in range(0, len(text), 250)] or [""]
    return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)


FREE = quoted(NOT_LIMITED)


def expression(content: Content) -> str:
    if isinstance(content, Formula):
        return content.text
    return f"{content:.15g}" if isinstance(content, int | float) else quoted(content or "")


def or_blank(text: str) -> Formula:
    """The expression, or an empty text while its data is missing."""
    return Formula(f'IFERROR({text},"")')


def echo(name: str) -> Formula:
    """An input's content; an empty cell stays empty instead of showing 0."""
    return Formula(f'IF({name}="","",{name})')


def typed_or(name: str, otherwise: str) -> Formula:
    """An input's value, or the formula `otherwise` while the input is empty."""
    return Formula(f'IF({name}="",{otherwise},{name})')


def when_numbers(text: str, *names: str) -> Formula:
    """The expression, or an empty text until all the cells hold numbers. Plain arithmetic takes an empty cell for 0."""
    return Formula(f'IF(COUNT({",".join(names)})={len(names)},{text},"")')


def first_of(*cases: tuple[str, str], otherwise: str = '""') -> str:
    """Nested IFs over (condition, result) pairs."""
    return "".join(f"IF({condition},{result}," for condition, result in cases) + otherwise + ")" * len(cases)


def layer_property(name: str, layer: str, otherwise: str = '""') -> str:
    return f'IFERROR(SpectrumProperty("{name}",{layer}),{otherwise})'


def finding(key: str) -> str:
    return f'Finding({FINDINGS_NAME},"{key}")'


def words_of(key: str) -> Formula:
    """A formula that shows the text which CheckData returns under this key."""
    return or_blank(finding(key))


def as_text(cell: str) -> str:
    """A formula for the cell as text. A number goes through FigureText, since each host would spell it differently."""
    return f'IF(ISNUMBER({cell}),FigureText({cell},0,0),{cell}&"")'
