"""Whether two programs' texts say the same, though each writes numbers in its own way.

Russian Excel joins 0.1+0.2 to a text as «0,3» and 10⁻¹² as «1E-12», where formualizer writes every digit. Digits may
also be a serial number or a version, so nothing else is forgiven: 0412 is not 412, and 12.10 is not 12.1.
"""

import math
import re
from decimal import Decimal

_NUMBER = re.compile(r"[0-9]+(?:[ \xa0\u202f,][0-9]{3}(?![0-9]))*(?:[.,][0-9]+)?(?:[Ee][+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?")
_UNROUNDED_DIGITS, _UNROUNDED_TOLERANCE = 13, 1e-9
"""A fraction with so many digits was not rounded by anyone, and its last digits depend on the program."""


def _readings(number: str) -> list[str]:
    """With a decimal point and no grouping. A comma may be the decimal sign, or part the thousands."""
    number = re.sub(r"\s", "", number).upper()
    texts = [number.replace(",", ".")]
    if _GROUPED.fullmatch(number):
        texts.append(number.replace(",", ""))
    return [text for text in texts if text.count(".") < 2]


def _are_equal(one: str, other: str) -> bool:
    if any("." in text and len(Decimal(text).as_tuple().digits) >= _UNROUNDED_DIGITS for text in (one, other)):
        return math.isclose(Decimal(one), Decimal(other), rel_tol=_UNROUNDED_TOLERANCE)
    return Decimal(one) == Decimal(other) if "E+" in one + other or "E-" in one + other else one == other


def _words(text: str) -> list[str]:
    return _NUMBER.split(text.replace("ИСТИНА", "TRUE").replace("ЛОЖЬ", "FALSE"))


def say_the_same(one: str, other: str) -> bool:
    """
    >>> say_the_same("T = 0,3; 1E-12; 12 345,7", "T = 0.30000000000000004; 0.000000000001; 12,345.7")
    True
    >>> say_the_same("0,00803", "0.00802"), say_the_same("№ 2024000123", "№ 2024000124")
    (False, False)
    """
    return _words(one) == _words(other) and all(
        first == second or any(_are_equal(a, b) for a in _readings(first) for b in _readings(second))
        for first, second in zip(_NUMBER.findall(one), _NUMBER.findall(other), strict=True)
    )
