"""A number with its unit, as people type it: «0,5 пА/ч», «325 мкл», «2%», «1:10»."""

import re

from pyfuncs.errors import ArgumentError, UnitError
from pyfuncs.i18n import _
from pyfuncs.typed import parse_number
from pyfuncs.units import PREFIXES, conversion_factor, parse_unit, seconds_per

RATIO = ":"
"""The unit of a split, which is typed as 10, 1:10 or 10:1."""


def _prefixed(russian: str, latin: str) -> dict[str, float]:
    """A unit and its fractions from milli to femto, each with its size. Kilo is left out: «кл» is a coulomb."""
    sizes: dict[str, float] = {}
    for power in range(0, -18, -3):
        names = (PREFIXES[power].russian + russian, *(symbol + latin for symbol in PREFIXES[power].latin))
        sizes |= dict.fromkeys(names, float(f"1e{power}"))
    return sizes


_KINDS = (
    _prefixed("г", "g"),
    _prefixed("л", "l") | {"дм3": 1.0, "dm3": 1.0, "см3": 1e-3, "cm3": 1e-3, "мм3": 1e-6, "м3": 1e3, "m3": 1e3},
    {"па": 1, "pa": 1, "гпа": 1e2, "hpa": 1e2, "кпа": 1e3, "kpa": 1e3, "мбар": 1e2, "mbar": 1e2, "бар": 1e5, "bar": 1e5}
    | dict.fromkeys(("ммртст", "mmhg"), 133.322387415),
    dict.fromkeys(("°c", "°с", "°", "c", "с"), 1.0),
    dict.fromkeys(("гц", "hz"), 1.0),
    {"%": 1.0},
)
_ELEMENT = re.compile(r"(.*[гg])\(?([pрsc]|с)\)?")
_BARE_UNITS = ("услед", "counts", "count")


def split_quantity(text: str) -> tuple[float, str]:
    """Split a typed quantity into its number and the text of its unit. Nothing is converted.

    >>> split_quantity("3e-14 А"), split_quantity("5е.о.п."), split_quantity("2%")
    ((3e-14, 'А'), (5.0, 'е.о.п.'), (2.0, '%'))
    """
    text = text.strip()
    for start in (match.end() for match in re.finditer(r"[0-9⁰¹²³⁴⁵⁶⁷⁸⁹)](?=\s*[^\W\d]|\s*[%°])", text[:64])):
        try:
            number = parse_number(text[:start])
        except ArgumentError:
            continue
        if not re.match(r"[eе][+\-−]?\d|\s*[xх]\s*10|[⁰¹²³⁴⁵⁶⁷⁸⁹]", text[start:], re.IGNORECASE):
            return number, text[start:].strip()
    return parse_number(text), ""


def parse_quantity(text: str, unit: str) -> float:
    """A typed quantity converted to `unit`. A bare number is taken to be in that unit already.

    Units convert by their decimal prefixes (`units.PREFIXES`) and by fixed factors of time, volume and pressure. A unit
    of another kind is a UnitError. A drift may omit its «/ч», as the procedures themselves do.

    >>> parse_quantity("0,5 пА/ч", "нА/ч"), parse_quantity("325 мкл", "см³"), parse_quantity("1:10", RATIO)
    (0.0005, 0.325, 10.0)
    """
    if unit == RATIO and len(sides := re.split("[:/]", text)) == 2:
        small, large = sorted(map(parse_number, sides))
        if small == 1:
            return large
    number, typed = split_quantity(text)
    if not typed:
        return number
    (top, _slash, bottom), (wanted_top, _slash, wanted_bottom) = typed.partition("/"), unit.partition("/")
    if not bottom and wanted_bottom == "ч":  # the procedures themselves print drift so
        bottom = wanted_bottom
    try:
        return float(f"{number * _factor(top, wanted_top) / _factor(bottom, wanted_bottom):.15g}")
    except UnitError:
        raise UnitError(_("«{source}» cannot be converted to «{target}».").format(source=typed, target=unit)) from None


def is_unit(text: str) -> bool:
    """Whether the text is a known unit of signal, time, mass, volume or the like, or a ratio of two such units."""
    parts = [_ELEMENT.sub(r"\1", _fold(part)) for part in text.split("/")]
    return len(parts) < 3 and all(
        part in _BARE_UNITS or parse_unit(part) or seconds_per(part) or any(part in kind for kind in _KINDS)
        for part in parts
    )


def _fold(text: str) -> str:
    return re.sub(r"[\s.^]", "", text.lower().replace("μ", "µ").replace("³", "3"))


def _factor(source: str, target: str) -> float:
    old, new = _fold(source), _fold(target)
    if element := _ELEMENT.fullmatch(new):  # grams of phosphorus or of sulphur
        own = _ELEMENT.fullmatch(old)
        old, new = own[1] if own and own[2].replace("р", "p") == element[2] else old, element[1]
    if (old_s := seconds_per(old)) and (new_s := seconds_per(new)):
        return old_s / new_s
    for kind in _KINDS:
        if old in kind and new in kind:
            return kind[old] / kind[new]
    return conversion_factor(source, target)
