"""Whether two programs' texts say the same, though each writes numbers in its own way.

Russian Excel joins 0.1+0.2 to a text as «0,3» and 10⁻¹² as «1E-12», where formualizer writes every digit. Excel's FIXED
rounds the decimal number, and Calc's and formualizer's round the binary one, so their last digits may differ.
"""

import math
import re
from decimal import Decimal

_NUMBER = re.compile(r"[0-9]+(?:[ \xa0\u202f,][0-9]{3}(?![0-9]))*(?:[.,][0-9]+)?(?:[Ee][+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?")
_TOLERANCE = 1e-9


def _readings(number: str) -> list[Decimal]:
    """A comma may be the decimal sign, or part the thousands."""
    number = re.sub(r"\s", "", number)
    texts = [number.replace(",", ".")]
    if _GROUPED.fullmatch(number):
        texts.append(number.replace(",", ""))
    return [Decimal(text) for text in texts if text.count(".") < 2]


def _are_equal(one: Decimal, other: Decimal, may_round_otherwise: bool) -> bool:
    place = one.as_tuple().exponent
    is_next = place == other.as_tuple().exponent and abs(one - other) == Decimal(1).scaleb(int(place))
    return math.isclose(one, other, rel_tol=_TOLERANCE) or (may_round_otherwise and is_next)


def _words(text: str) -> list[str]:
    return _NUMBER.split(text.replace("ИСТИНА", "TRUE").replace("ЛОЖЬ", "FALSE"))


def say_the_same(one: str, other: str, may_round_otherwise: bool = False) -> bool:
    """
    >>> say_the_same("T = 0,3; 1E-12; 12 345,7", "T = 0.30000000000000004; 0.000000000001; 12,345.7")
    True
    >>> say_the_same("0,00803", "0.00802"), say_the_same("0,00803", "0.00802", may_round_otherwise=True)
    (False, True)
    """
    return _words(one) == _words(other) and all(
        first == second
        or any(_are_equal(a, b, may_round_otherwise) for a in _readings(first) for b in _readings(second))
        for first, second in zip(_NUMBER.findall(one), _NUMBER.findall(other), strict=True)
    )
