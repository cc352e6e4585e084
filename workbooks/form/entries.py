"""A key of a procedure's file as a row of the sheet Методика: its label, and how its value is typed there."""

import re
from collections.abc import Callable, ItemsView, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.typed import NO, YES, folded, parse_number, with_comma


@dataclass(frozen=True)
class Spelling:
    """How a value of the procedure file is written in a cell.

    `show` turns the value into text, and `read` turns it back or raises ArgumentError. `offered` is the cell's
    drop-down list. A cell that `takes_numbers` is not formatted as text, because a spreadsheet autocompletes text from
    the other cells of its column, and would turn «1» into «1,5».
    """

    show: Callable[[Any], str]
    read: Callable[[str], Any]
    offered: Sequence[str] = ()
    takes_numbers: bool = False


def _number(text: str) -> float:
    number = parse_number(text)
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def _above_zero(text: str) -> float:
    if (number := _number(text)) <= 0:
        raise ArgumentError(_("it must be above zero, not {text}.").format(text=text))
    return number


def range_ends(text: str) -> list[str]:
    """The two ends of a range such as «от 15 до 25» or «0,5-2», as texts. Any other text stays whole."""
    return re.split(r"(?<=\d)\s*(?:…|\.{2,3}|[-–—;]|до)\s*", re.sub(r"^от\s*", "", text.casefold()), maxsplit=1)


def _range(text: str) -> list[float]:
    """
    >>> [_range(one) for one in ("от 15 до 25", "(20 ± 5)", "220 ± 10 %", "не более 80")]
    [[15, 25], [15, 25], [198, 242], [0, 80]]
    """
    if found := re.fullmatch(r"\(?([^±]+)±([^%)]+)(%?)\)?", text):
        middle, half = _number(found[1].strip()), _above_zero(found[2].strip())
        if found[3]:
            half *= middle / 100
        return [_number(f"{middle + sign * half:.10g}") for sign in (-1, 1)]
    text = re.sub(r"(?i)^(не более|до|≤)\s*", "0…", text)
    ends = range_ends(text)
    if len(ends) != 2:
        raise ArgumentError(
            _("«{text}» is not understood. Write it like {example}.").format(text=text, example="15…25")
        )
    return [_number(end) for end in ends]


TEXT = Spelling(str, lambda text: " ".join(text.split()))
NUMBER = Spelling(lambda number: with_comma(float(number)), _number, takes_numbers=True)
POSITIVE = Spelling(NUMBER.show, _above_zero, takes_numbers=True)
RANGE = Spelling(lambda ends: "от {} до {}".format(*map(NUMBER.show, ends)), _range)


def choice(words: Mapping[Any, str]) -> Spelling:
    """A choice from a list. `words` maps each value of the file to its text on the sheet."""

    def read(text: str) -> Any:
        for value, own in words.items():
            if folded(text.replace("‚", ",")) in (folded(own), folded(str(value))):
                return value
        raise ArgumentError(_("«{value}» is not one of {known}.").format(value=text, known="; ".join(words.values())))

    return Spelling(lambda value: words.get(value, ""), read, list(words.values()))


FLAG = choice({True: YES, False: NO})


def _escaped(text: str, sign: str) -> str:
    return text.replace(sign, f"\\{sign}")


def _split(text: str, sign: str) -> list[str]:
    return [part.replace(f"\\{sign}", sign).strip() for part in re.split(rf"(?<!\\){re.escape(sign)}", text)]


def several(item: Spelling, sign: str = ";") -> Spelling:
    """A list of items separated by `sign`. Inside an item, that sign is escaped with a backslash."""

    def show(values: Any) -> str:
        items = values if isinstance(values, list | tuple | ItemsView) else [values]
        return (f"{sign} " if sign == ";" else f" {sign} ").join(_escaped(item.show(one), sign) for one in items)

    return Spelling(show, lambda text: [item.read(part) for part in _split(text, sign) if part], (), item.takes_numbers)


def named(value: Spelling, example: str, name: Spelling = TEXT) -> Spelling:
    """A table, as `name = value; name = value`."""

    def read(text: str) -> tuple[Any, Any]:
        if len(sides := _split(text, "=")) != 2:
            raise ArgumentError(
                _("«{text}» is not understood. Write it like {example}.").format(text=text, example=example)
            )
        return name.read(sides[0]), value.read(sides[1])

    pairs = several(Spelling(lambda pair: f"{_escaped(name.show(pair[0]), '=')} = {value.show(pair[1])}", read))
    return Spelling(lambda table: pairs.show(table.items()), lambda text: dict(pairs.read(text)))


class Shown(Enum):
    """When a row is shown. «Показать всё» shows every one."""

    ALWAYS = auto()
    IF_FILLED = auto()
    NEVER = auto()


@dataclass(frozen=True)
class ProcedureEntry:
    """One row of Методика. A dotted `key`, such as `runs.least`, names a key of a nested table."""

    key: str
    label: str
    spelling: Spelling = TEXT
    hint: str = ""
    shown: Shown = Shown.ALWAYS


def rare(key: str, label: str, spelling: Spelling = TEXT, hint: str = "") -> ProcedureEntry:
    return ProcedureEntry(key, label, spelling, hint, Shown.IF_FILLED)


@dataclass(frozen=True)
class EntryList:
    """A list of tables under an operation's `key`. On the sheet each table is a column."""

    key: str
    heading: str
    entries: Sequence[ProcedureEntry]


@dataclass(frozen=True)
class Offer:
    """A line to tick under «Другая методика…». It adds the operation with the keys in `table`, and its `checks`."""

    label: str
    checks: str | tuple[str, ...] = ()
    table: Mapping[str, Any] = field(default_factory=dict)
    is_usual: bool = False


STEP_KEY = ProcedureEntry("key", "Имя ячейки", hint="латиницей, для команд и своих формул", shown=Shown.NEVER)
STEP_FAILS = rare("fails", "Несоответствие бракует прибор", FLAG, "пусто — да; нет — поверка лишь не завершена")

_TRAITS = choice(
    {"noise": "шум", "level": "уровень", "rate": "частота", "channel": "канал", "wavelength": "длина волны"}
)
_ANY = "любое"
_TIMES = named(
    Spelling(lambda x: _ANY if x is True else NUMBER.show(x), lambda x: folded(x) == folded(_ANY) or POSITIVE.read(x)),
    "частота = 5",
    _TRAITS,
)
UNLIKE_RUNS = rare(
    "unlike_runs",
    "Чем нулевой сигнал по методике отличается от серии",
    Spelling(lambda x: _TIMES.show(x if isinstance(x, Mapping) else dict.fromkeys(x, True)), _TIMES.read),
    "во сколько раз, например: частота = 5; шум = любое",
)
