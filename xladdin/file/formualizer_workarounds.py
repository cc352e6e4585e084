"""Stand-ins for what formualizer does otherwise than a spreadsheet. They take and give its own values."""

import operator
import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import Any, cast

ELEMENT, LOWER, UPPER, COMPARE, TEXT = "XLC_AT", "XLC_LOWER", "XLC_UPPER", "XLC_COMPARE", "XLC_TEXT"
FIXED = "XLC_FIXED"
COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
# With a comma it is a Russian Excel's format. No one writes 0,000 to group thousands.
NUMBER_FORMAT = re.compile(r"0(?:([.,])(0+))?(E\+00|%)?")

_MOST_PLACES = 127
_VALUE = {"type": "Error", "kind": "Value"}
_NA = {"type": "Error", "kind": "Na"}


def _element(value: object, row: float, column: float) -> object:
    """One cell of an array formula. A single row, column or value repeats across the block."""
    rows = value if isinstance(value, list) else [[value]]
    at_row, at_column = int(row) - 1 if len(rows) > 1 else 0, int(column) - 1 if len(rows[0]) > 1 else 0
    return rows[at_row][at_column] if at_row < len(rows) and at_column < len(rows[0]) else _NA


def _each(body: Callable[..., object]) -> Callable[..., object]:
    """Apply to each cell of array arguments. An error passes through."""

    def applied(*arguments: object) -> object:
        arrays = [one for one in arguments if isinstance(one, list)]
        if not arrays:
            return next((one for one in arguments if isinstance(one, dict)), None) or body(*arguments)
        rows, columns = range(1, max(map(len, arrays)) + 1), range(1, max(len(one[0]) for one in arrays) + 1)
        return [[applied(*(_element(one, row, column) for one in arguments)) for column in columns] for row in rows]

    return applied


def _rank(value: object, other: object) -> tuple[int, Any]:
    """Numbers come before text and text before logical values. An empty cell is the other side's kind of nothing."""
    if value is None:
        value = type(other)() if isinstance(other, str | bool) else 0.0
    if isinstance(value, bool):
        return 2, value
    return (0, float(f"{value:.15g}")) if isinstance(value, int | float) else (1, str(value).lower())


def _compare(sign: str, left: object, right: object) -> object:
    """To 15 digits, and in any letter case of any alphabet."""
    return COMPARISONS[sign](_rank(left, right), _rank(right, left))


def _text(value: object, pattern: str) -> object:
    match = NUMBER_FORMAT.fullmatch(pattern)
    if match is None or isinstance(value, bool) or not isinstance(value, int | float | None):
        return value
    with localcontext(rounding=ROUND_HALF_UP):
        number, digits = Decimal(f"{value or 0:.15g}"), len(match[2] or "")
        if match[3] == "E+00":
            mantissa, exponent = f"{number:.{digits}E}".split("E")
            text = f"{mantissa}E{int(exponent) if number else 0:+03}"
        else:
            text = f"{number:.{digits}{match[3] or 'f'}}"
    return text.replace(".", match[1] or ".").removeprefix("-" if not text.strip("-0.%") else "")


def _fixed(value: object, places: object, is_ungrouped: object) -> object:
    """Excel rounds the decimal number, so 0.008025 goes up, though in binary it is a little less."""
    try:
        number, digits = (Decimal(f"{float(cast(float, 0 if one is None else one)):.15g}") for one in (value, places))
    except ValueError:
        return _VALUE
    if abs(digits) > _MOST_PLACES:
        return _VALUE
    rounded = number.scaleb(int(digits)).to_integral_value(ROUND_HALF_UP).scaleb(-int(digits))
    return f"{rounded:z{'' if is_ungrouped else ','}.{max(0, int(digits))}f}"


def _cased(change: Callable[[str], str]) -> Callable[..., object]:
    return _each(lambda value: change(value) if isinstance(value, str) else "" if value is None else value)


MENDS: dict[str, tuple[Callable[..., object], int]] = {
    ELEMENT: (_element, 3),
    LOWER: (_cased(str.lower), 1),
    UPPER: (_cased(str.upper), 1),
    COMPARE: (_each(_compare), 3),
    FIXED: (_each(_fixed), 3),
    TEXT: (_each(_text), 2),
}
"""By name, with the number of arguments."""
