"""Numbers and dates as people type them, in Russian or English. What is ambiguous is refused."""

import math
import re
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _

_SPACES = " \u00a0\u202f\u2009'’"
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII)
_POWER = re.compile(r"\s*[·×x*х]\s*10\s*(?:\^|\*\*|(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]))\(?([^)]+)\)?$")
_SIGNS = str.maketrans("−–⁻⁰¹²³⁴⁵⁶⁷⁸⁹е", "---0123456789e")
_MONTHS = (
    ("jan", "янв"), ("feb", "фев"), ("mar", "мар"), ("apr", "апр"), ("may", "мая", "май"), ("jun", "июн"),
    ("jul", "июл"), ("aug", "авг"), ("sep", "сен"), ("oct", "окт"), ("nov", "ноя"), ("dec", "дек"),
)  # fmt: skip
_CLOCK = re.compile(r"(?<![\d:+-])(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([ap]m)?\s*(?:z|[+-]\d\d:?\d\d)?\s*$")
_SERIAL_ZERO = datetime(1899, 12, 30)
_YEARS = range(1970, 2200)
LAST_DAY = 2_958_465
"""The last day number that a spreadsheet takes for a date."""
_TWO_DIGIT_PIVOT = 70
_MOST_DIGITS, _EXACT_DIGITS = 15, 10
_PLAIN_POWERS = range(-3, 6)


YES, NO = "да", "нет"
DASHES = "-–—"
BLANKS = ("", *DASHES, NO)
"""What people type to mean "no value"."""

_LOOK_ALIKES = str.maketrans("авекмнорстух", "abekmhopctyx", " -_\u00a0‐‑–—")


def folded(name: str) -> str:
    """A name in the form for comparing: no case, spaces or dashes, and look-alike Latin and Russian letters as one."""
    return name.casefold().translate(_LOOK_ALIKES)


def plain_serial(text: str) -> str:
    """A serial number in the form for comparing. «№ 007» equals «7», since a spreadsheet drops leading zeros."""
    return folded(text).lstrip("№#").lstrip("0") or ("0" if text.strip() else "")


def same_serial(one: str, other: str) -> bool:
    return plain_serial(one) == plain_serial(other)


def parse_number(text: str) -> float:
    """A number with a decimal point or comma, grouped thousands, or a power of ten.

    >>> parse_number("1 368,5"), parse_number("0,325"), parse_number("5·10^-12")
    (1368.5, 0.325, 5e-12)
    """
    body = _POWER.sub(r"e\1", text.strip().lower()).translate(_SIGNS)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},000", body):
        raise ArgumentError(
            _("«{text}» may be {small} or {large}. Write one of these.").format(
                text=text, small=body[:-4], large=body.replace(",", "")
            )
        )
    grouped = re.fullmatch(
        rf"([+-]?[1-9]\d{{0,2}})((?:([{_SPACES}.,])\d{{3}})(?:\3\d{{3}})*)((?!\3)[.,]\d*)?(e.*)?", body
    )
    if grouped and (grouped[3] in _SPACES or grouped[4] or grouped[2].count(grouped[3]) > 1):
        body = body.replace(grouped[3], "")
    body = body.replace(",", ".")
    if not _PLAIN.fullmatch(body) or not math.isfinite(value := float(body)):
        raise ArgumentError(_("«{text}» is not a number. Write it like 0.325 or 5e-12.").format(text=text))
    return value


def with_comma(number: float) -> str:
    """A number with a decimal comma, for a Russian text."""
    return f"{number:.10g}".replace(".", ",")


_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def times_ten(power: int) -> str:
    return f"10{str(power).translate(_RAISED)}"


def _rounded(value: float, digits: int) -> Decimal:
    """A number rounded as a spreadsheet does it: from 15 digits, and a half away from zero."""
    return Context(digits, ROUND_HALF_UP).create_decimal(f"{value:.{_MOST_DIGITS - 1}e}")


def digits_for(value: float, limit: object, least: int = 3) -> int:
    """The fewest significant digits that leave a value on its own side of a limit."""
    if not isinstance(limit, float):
        return least

    def side(digits: int) -> Decimal:
        return abs(_rounded(value, digits)).compare(_rounded(limit, _MOST_DIGITS))

    return next(digits for digits in range(least, _MOST_DIGITS + 1) if side(digits) == side(_MOST_DIGITS))


def figure_words(value: float, limit: object = None, is_exact: bool = False, least: int = 3) -> str:
    """A figure as the sheets print it. One that `is_exact`, such as a limit, keeps its own digits.

    >>> figure_words(0.2002), figure_words(1.6849e-12), figure_words(1.0004, 1.0), figure_words(5e-12, is_exact=True)
    ('0,200', '1,68·10⁻¹²', '1,0004', '5·10⁻¹²')
    """
    digits = digits_for(value, limit, _EXACT_DIGITS if is_exact else least)
    if value and digits <= (own := _rounded(value, _MOST_DIGITS).adjusted()) <= _PLAIN_POWERS[-1]:
        digits = digits_for(value, limit, own + 1)  # the units are always printed
    number = _rounded(value, digits) if value else Decimal(0)
    is_plain = (power := number.adjusted()) in _PLAIN_POWERS
    text = f"{number:.{max(0, digits - 1 - power)}f}" if is_plain else f"{number.scaleb(-power):.{digits - 1}f}"
    text = text.rstrip("0").rstrip(".") if is_exact and "." in text else text
    return text.replace(".", ",") + ("" if is_plain else f"·{times_ten(power)}")


def parse_moment(text: str, day_first: bool | None = None) -> datetime:
    """A date with an optional time of day, as local clock time; a zone after it is dropped.

    Dots and dashes put the day first. With slashes either order occurs: it is told by a field above
    12 or by `day_first`, and is refused when neither tells.
    """
    body = re.sub(r"(?<=\d)t(?=\d)", " ", text.strip().lower())
    clock = timedelta()
    if match := _CLOCK.search(body):
        hour, minute, second = int(match[1]), int(match[2]), int(match[3] or 0)
        if match[4]:
            hour = hour % 12 + (12 if match[4] == "pm" else 0)
        if hour > 23 or minute > 59 or second > 59:
            raise _not_a_date(text)
        clock, body = timedelta(hours=hour, minutes=minute, seconds=second), body[: match.start()]
    year, month, day = _calendar_fields(body, text, day_first)
    if year < 100:
        year += 2000 if year < _TWO_DIGIT_PIVOT else 1900
    try:
        moment = datetime(year, month, day) + clock
    except (ValueError, OverflowError):
        raise _not_a_date(text) from None
    if year not in _YEARS:
        raise _not_a_date(text)
    return moment


def _calendar_fields(body: str, text: str, day_first: bool | None) -> tuple[int, int, int]:
    fields = re.findall(r"\d{1,8}", body, re.ASCII)
    numbers = [int(field) for field in fields]
    words = [word[:3] for word in re.findall(r"[^\W\d_]{3,}", body)]
    named = [number for number, names in enumerate(_MONTHS, 1) if set(names) & set(words)]
    if len(named) == 1 and len(numbers) == 2:
        return (numbers[0], named[0], numbers[1]) if len(fields[0]) == 4 else (numbers[1], named[0], numbers[0])
    if len(numbers) != 3 or set(words) - {"год"}:
        raise _not_a_date(text)
    first, second, third = numbers
    if len(fields[0]) == 4:
        return first, second, third
    if "/" in body and first <= 12:
        if day_first is None and second <= 12 and first != second:
            raise AmbiguousDateError(
                _("In «{text}» either the day or the month may come first. Write it like 21.12.2026.").format(text=text)
            )
        if second > 12 or not day_first:
            return third, first, second
    return third, second, first


class AmbiguousDateError(ArgumentError):
    """A date reads both as day/month and as month/day."""


def _not_a_date(text: str) -> ArgumentError:
    return ArgumentError(_("«{text}» is not a date. Write it like 21.12.2026.").format(text=text))


def to_serial(moment: date) -> float:
    """A date as a spreadsheet's day number, in the 1900 system."""
    if not isinstance(moment, datetime):
        moment = datetime(moment.year, moment.month, moment.day)
    return (moment - _SERIAL_ZERO) / timedelta(days=1)


def from_serial(days: float) -> datetime:
    return _SERIAL_ZERO + timedelta(seconds=round(days * 86400))
