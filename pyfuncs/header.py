"""What a file's header says of how its injection was made, besides the sample and the time."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from pyfuncs.errors import XlchromError
from pyfuncs.quantities import parse_quantity, split_quantity

_VOLUME = re.compile(r"(?:sample)?(?:inj(?:ection|ected)?vol(?:ume)?|объ[её]м(?:пробы|ввода|дозы|инжекции))(.*)")
_WAVELENGTH = re.compile(r"(?:wavelength|длинаволны)(.*)")
_INSTRUMENT = re.compile(r"instrument(?:name)?|systemname|timebase|прибор|хроматограф")
_AMOUNT = re.compile(r"(?:(?:sample)?(?:amount|conc(?:entration)?)|концентрация|количество)(?:[(\[,].*)?")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?(?:\s*[^\d\s_.,-]\S*)?")
_NUMBER_IN_A_NAME = re.compile(r"(?<![^\s_])(\d+(?:[.,]\d+)?)(?![\d.,-])")
_ORDINAL = re.compile(r"level|уров|точка|[№#]|\b(run|inj|vial|ввод)")
_LONGEST = 100

UNKNOWN_ZONE = "-0000"
"""AIA's time stamp must have an offset. As in e-mail, this one says that the zone is not known."""


@dataclass(frozen=True)
class Header:
    """The conditions of an injection. A field that the file does not state is None or empty.

    `utc_offset_h` is how far the instrument's clock was ahead of UTC. `amount` is a standard's concentration or amount,
    in whichever unit the file uses.
    """

    volume_ul: float | None = None
    wavelength_nm: float | None = None
    instrument: str = ""
    utc_offset_h: float | None = None
    amount: float | None = None

    def with_fields(self, fields: Mapping[str, str]) -> "Header":
        """A copy with the conditions found in these `name: value` fields, under any vendor's names for them.

        >>> Header().with_fields({"Injection Volume (µl)": "10,00", "Wavelength": "254 nm"})
        Header(volume_ul=10.0, wavelength_nm=254.0, instrument='', utc_offset_h=None, amount=None)
        """
        header = self
        for name, text in fields.items():
            key = re.sub(r"[\s._#:\"]", "", name[:_LONGEST].casefold())
            if match := _VOLUME.fullmatch(key):
                header = replace(header, volume_ul=header.volume_ul or _quantity(text, match[1], "мкл"))
            elif _WAVELENGTH.fullmatch(key):
                header = replace(header, wavelength_nm=header.wavelength_nm or _quantity(text, "", ""))
            elif _AMOUNT.fullmatch(key) and _NUMBER.fullmatch(text.strip()[:_LONGEST]):
                amount = _quantity(text, "", "")
                is_default = key.endswith("amount") and amount == 1  # what programs write while nobody enters one
                header = header if is_default else replace(header, amount=header.amount or amount)
            elif _INSTRUMENT.fullmatch(key) and "#" not in name:
                header = replace(header, instrument=header.instrument or text.strip()[:_LONGEST])
        return header


def _quantity(text: str, stated_unit: str, unit: str) -> float | None:
    """A field's positive number in `unit`, or None.

    Programs write 0 or −1 for a volume that nobody entered. Their «1,000» is one, with three decimals.
    """
    with suppress(XlchromError):
        number, own_unit = split_quantity(text[:_LONGEST].replace(",", "."))
        own_unit = own_unit or stated_unit.strip("()[],")
        value = parse_quantity(f"{number!r} {own_unit}", unit) if own_unit and unit else number
        return value if value > 0 else None
    return None


def amount_in(sample: str) -> float | None:
    """The concentration in a sample's name: its only free-standing number, unless that numbers a level or a run.

    >>> [amount_in(one) for one in ("A 20", "кофеин 0,5 мг/л", "Cal-FA-2", "std 2 10ppm", "Уровень 3")]
    [20.0, 0.5, None, None, None]
    """
    numbers = _NUMBER_IN_A_NAME.findall(sample[:_LONGEST])
    return _quantity(numbers[0], "", "") if len(numbers) == 1 and not _ORDINAL.search(sample.casefold()) else None
