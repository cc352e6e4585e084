"""A number typed without a unit keeps the unit that it had when it was typed, whatever files are loaded later."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from pyfuncs.errors import ArgumentError
from pyfuncs.functions import Cell
from pyfuncs.i18n import _
from pyfuncs.quantities import is_unit, split_quantity
from pyfuncs.typed import with_comma
from pyfuncs.units import without_multiple
from workbooks.vocabulary import UNIT_WANTED, InputKind
from xladdin.book import Area, Book, text_of, value_of
from xladdin.commands.entries.inputs import InputRule

_NO_DETECTOR = "—"


@dataclass(frozen=True)
class Bare:
    """An input typed without a unit. `unit_name` names the cell that shows its unit, which was `unit` before."""

    key: str
    area: Area
    number: float
    is_limit: bool
    unit_name: str
    unit: str


def bare_numbers(book: Book, rules: Mapping[str, InputRule], given: Collection[str]) -> list[Bare]:
    """The inputs that are numbers in the files' unit. Call it before the files or the detector change.

    Inputs that are `given` with the change are left out, since they are meant in the new unit.
    """
    found = []
    for key, rule in rules.items():
        area = book.locate(key) if rule.of_files and key not in given else None
        if area and (number := bare_value(value_of(book, key))) is not None:
            is_limit = rule.kind is InputKind.LIMIT
            if is_limit or number != rule.default or text_of(book, "converted_unit"):
                found.append(
                    (key, area.corner, number, is_limit, key.replace("limit_", "unit_") if is_limit else "signal_unit")
                )
    if found:
        book.recalculate()
    return [Bare(*one, text_of(book, one[-1])) for one in found]


def spell_units(book: Book, rules: Mapping[str, InputRule]) -> None:
    """Write out the unit of each limit that is a bare number in the files' unit."""
    for one in bare_numbers(book, rules, ()):
        if one.is_limit and is_unit(one.unit):
            book.write(one.area, [[with_unit(one.number, one.unit)]])


def with_unit(number: float, unit: str) -> str:
    """The number and its unit as text. A multiple goes into the number, since «2 25 мкВ» could not be read back."""
    multiple, plain = without_multiple(unit)
    return f"{with_comma(float(f'{number * multiple:.15g}'))} {plain}"


def bare_value(value: Cell) -> float | None:
    try:
        number, unit = split_quantity(value) if isinstance(value, str) else (value, "")
    except ArgumentError:
        return None
    return number if isinstance(number, float) and not unit else None


def keep_units(book: Book, numbers: Collection[Bare], had_data: bool, warnings: list[str]) -> None:
    """Where the unit has changed, write a limit's old unit out, and erase a factor. Recalculate the book first."""
    changed = [one for one in numbers if one.unit not in (text_of(book, one.unit_name), _NO_DETECTOR)]
    changed = [one for one in changed if one.is_limit or had_data]
    for one in changed:
        is_known = had_data or one.key == "limit_detection_limit"
        text = with_unit(one.number, one.unit if is_known else UNIT_WANTED)
        book.write(one.area, [[text if one.is_limit else None]])
        if not one.is_limit:
            message = _(
                "The factor {key} was for files in «{unit}». The unit has changed, so it is erased. Enter it anew."
            )
            warnings.append(message.format(key=one.key, unit=one.unit))
        elif not is_known:
            message = _(
                "The limit {key} was typed before any file was loaded, so its unit is unknown. Enter it with its unit."
            )
            warnings.append(message.format(key=one.key))
    if changed:
        book.recalculate()
