"""Signal and time units, as instruments and people spell them in English and Russian."""

import re
import unicodedata
from dataclasses import dataclass, replace

from pyfuncs.errors import UnitError
from pyfuncs.i18n import _
from pyfuncs.typed import times_ten


@dataclass(frozen=True)
class Prefix:
    """A decimal prefix: its Russian symbol, its Latin symbols, and other spellings that instruments' files use."""

    russian: str
    latin: tuple[str, ...] = ()
    others: tuple[str, ...] = ()


PREFIXES = {
    3: Prefix("к", ("k",)),
    0: Prefix("", ("",)),
    -3: Prefix("м", ("m",), ("milli", "милли")),
    -6: Prefix("мк", ("µ", "u"), ("mk", "mc", "micro", "микро")),
    -9: Prefix("н", ("n",), ("nano", "нано")),
    -12: Prefix("п", ("p",), ("pico", "пико")),
    -15: Prefix("ф", ("f",), ("femto",)),
    -18: Prefix("а"),
}
"""The unit prefixes, by their power of ten."""
# Quantity: the Russian symbol, then every other spelling.
_QUANTITIES = {
    "V": ("В", "v", "volt", "volts", "вольт", "b"),
    "A": ("А", "a", "amp", "amps", "ampere", "ампер"),
    "AU": ("е.о.п.", "au", "abs", "еоп", "ед.опт.пл.", "ед.опт.плотн.", "ед.абс.", "б", "бел"),
    "RIU": ("ед.рефр.", "riu", "ед.рефракции", "е.р.", "ед.пок.прел."),
    "S": ("См", "s", "siemens", "См/см", "s/cm", "См·см⁻¹", "См*см-1", "s·cm-1"),  # the procedures write См for См/см
    "C": ("Кл", "c", "кулон", "coulomb"),
}
_SECONDS = {
    1e-3: ("ms", "msec", "millisecond", "milliseconds", "мс", "мсек", "миллисекунды"),
    1.0: ("s", "sec", "secs", "second", "seconds", "с", "c", "сек", "секунда", "секунды", "секунд"),
    60.0: ("min", "mins", "minute", "minutes", "мин", "минута", "минуты", "минут"),
    3600.0: ("h", "hr", "hour", "hours", "ч", "час", "часы"),
}
_MULTIPLE = re.compile(r"(\d+(?:[.,]\d+)?)\s*(\D.*)")
_POWER = re.compile(r"[×x*]?\s*10\s*(?:\^|(?=[-−⁻]))\s*[-−⁻]([0-9⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2})\s*(\D.*)")
_LOOK_ALIKES = str.maketrans("acmekop", "асмекор")
# People mix the alphabets in a unit, as in «нA» with a Latin A; only «мB» may mean volts.
_NEVER_ALONE = {"b"}


def _fold(text: str) -> str:
    return re.sub(r"[\s.]", "", text.lower().replace("μ", "µ"))


_KNOWN = {
    _fold(prefix + symbol): (quantity, power)
    for power, spellings in PREFIXES.items()
    for prefix in (spellings.russian, *spellings.latin, *spellings.others)
    for quantity, symbols in _QUANTITIES.items()
    for symbol in symbols
    if symbol not in _NEVER_ALONE or prefix in ("м", "мк")
}


@dataclass(frozen=True)
class Unit:
    """`multiple` × 10^`power` of a quantity's base unit. Agilent's «25 µV» has a multiple of 25."""

    quantity: str
    power: int
    multiple: float = 1.0

    def russian(self, shift: int = 0) -> str:
        """The Russian symbol of this unit × 10^`shift`."""
        power, symbol = self.power + shift, _QUANTITIES[self.quantity][0]
        if power in PREFIXES and (power == 0 or "." not in symbol):
            text = PREFIXES[power].russian + symbol
        else:
            text = f"{times_ten(power)} {symbol}"
        return text if self.multiple == 1 else f"{self.multiple:g} {text}".replace(".", ",", self.multiple % 1 != 0)


def parse_unit(text: str) -> Unit | None:
    """The unit that `text` spells, or None for one that we cannot convert, such as «counts»."""
    if match := _POWER.fullmatch(text.strip()):
        unit, power = parse_unit(match[2]), int(unicodedata.normalize("NFKC", match[1]))
        return unit and replace(unit, power=unit.power - power)
    multiple = 1.0
    if match := _MULTIPLE.fullmatch(text.strip()):
        multiple, text = float(match[1].replace(",", ".")), match[2]
    known = _KNOWN.get(_fold(text)) or (None if text.isascii() else _KNOWN.get(_fold(text).translate(_LOOK_ALIKES)))
    return Unit(*known, multiple) if known and multiple > 0 else None


def same_unit(first: str, second: str) -> bool:
    return (parse_unit(first) or _fold(first)) == (parse_unit(second) or _fold(second))


def conversion_factor(source: str, target: str) -> float:
    """What a value in `source` is multiplied by to be in `target`."""
    if same_unit(source, target):
        return 1.0
    old, new = parse_unit(source), parse_unit(target)
    if old is None or new is None or old.quantity != new.quantity:
        raise UnitError(_("«{source}» cannot be converted to «{target}».").format(source=source, target=target))
    return float(f"1e{old.power - new.power}") * old.multiple / new.multiple


def russian_name(text: str, *, thousandth: bool = False, shift: int = 0) -> str:
    """A unit, its thousandth, or 10^`shift` of it, as a Russian sheet prints it.

    >>> russian_name("nA"), russian_name("nA", thousandth=True), russian_name("counts", thousandth=True)
    ('нА', 'пА', '10⁻³ counts')
    """
    shift = -3 if thousandth else shift
    if unit := parse_unit(text):
        return unit.russian(shift)
    return (f"{times_ten(shift)} " if shift else "") + (text.strip() or "усл. ед.")


def without_multiple(text: str) -> tuple[float, str]:
    """How many plain units this one is, and the plain one. A unit per hour keeps its denominator.

    >>> without_multiple("25 мкВ/ч"), without_multiple("10⁻³ е.о.п.")
    ((25.0, 'мкВ/ч'), (1.0, '10⁻³ е.о.п.'))
    """
    top, slash, bottom = text.partition("/")
    if (unit := parse_unit(top)) is None or unit.multiple == 1:
        return 1.0, text
    return unit.multiple, replace(unit, multiple=1.0).russian() + slash + bottom


def seconds_per(text: str) -> float | None:
    """How many seconds a time unit holds, or None if `text` is no time unit."""
    folded = _fold(text)
    return next((seconds for seconds, names in _SECONDS.items() if folded in names), None)
