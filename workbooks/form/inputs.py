"""An input cell: which values it takes, how long a value stays valid, and when one is required."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from pyfuncs.errors import XlchromError
from pyfuncs.functions import Cell
from pyfuncs.quantities import parse_quantity
from pyfuncs.rules.evidence import Evidence
from pyfuncs.typed import NO, YES, with_comma
from workbooks.formulas import Formula
from workbooks.layout import Conditions
from workbooks.vocabulary import InputKind, Lifetime

Choices = Mapping[Any, Sequence[str]]
"""The allowed texts or numbers, each with its other spellings."""
YES_NO: Choices = {YES: ("yes", "true", "1"), NO: ("no", "false", "0")}
FIRST_DAY, LAST_DAY = 25569, 109574  # 1970 and 2199
_RECENT_DAYS = 36526, 54789  # 2000 and 2050: Russian Excel makes such a day number of «1.5»
_ADVICE = {
    InputKind.NUMBER: "нужно число",
    InputKind.POSITIVE: "нужно число больше нуля",
    InputKind.NOT_NEGATIVE: "нужно число не меньше нуля",
    InputKind.LIMIT: "нужно число больше нуля",
    InputKind.DATE: "нужна дата, например 21.12.2026",
    InputKind.MOMENT: "нужны дата и время: 21.12.2026 9:30",
    InputKind.CHOICE: "выберите значение из списка",
}


class Section(Enum):
    """The groups of inputs, in the order of their sheets: Ввод, then Реквизиты. A value is the heading."""

    EACH_TIME = "При каждой поверке"
    ONCE = "Прибор и проба"
    SCOPE = "Что выполняется"
    LIMITS = "Нормы"
    SOURCES = "Откуда взяты нормы"
    INSTRUMENT = "Поверка и хроматограф"
    SAMPLE = "Контрольная проба и режим"
    RANGES = "Допустимые условия по методике поверки (пусто — не проверяются)"
    PROCESSING = "Обработка"
    OWN_SHEETS = ""
    """These inputs are checked like the others, but their operation puts them on its own sheet."""
    DOCUMENT = "Документ"
    MEANS = "Средства поверки"
    LAB = "Лаборатория"
    REGISTER = "Для ФГИС «Аршин»"

    @property
    def is_paperwork(self) -> bool:
        """Whether the section only fills in the papers, so that a mistake in it affects no measurement."""
        return self in (Section.DOCUMENT, Section.MEANS, Section.LAB, Section.REGISTER)


@dataclass(frozen=True)
class Input:
    """One yellow cell. `key` is its defined name.

    `choices` are the allowed values, with their other spellings for --set, and `listed_in` names a range that lists
    them. The cell returns to its `default` when its `lifetime` ends, or when other data are loaded into one of its
    `roles` or into its `layer`.

    A number is in `unit`, to which --set converts. `as_text` formats the cell as text, so that a spreadsheet does not
    reinterpret «2%» or «1:10». `is_large` allows numbers that would otherwise be taken for dates. With `of_files`, the
    value is valid only for the unit that the files had when it was typed. `keeps_places` keeps trailing zeros.

    While the input is `required` and empty, it is on the to-do list. Commands hide its row unless `shown_if` holds.
    """

    key: str
    label: str
    kind: InputKind = InputKind.TEXT
    hint: Formula | str = ""
    default: str | float | None = None
    choices: Choices = field(default_factory=dict)
    lifetime: Lifetime = Lifetime.METHOD
    listed_in: str = ""
    unit: str = ""
    as_text: bool = False
    bounds: tuple[float, float] | None = None
    is_large: bool = False
    of_files: bool = False
    keeps_places: bool = False
    roles: Sequence[str] = ()
    layer: int = 0
    required: bool | Callable[[Evidence], bool] = False
    shown_if: Conditions = ()

    @property
    def advice(self) -> str:
        if self.bounds is None:
            return _ADVICE[self.kind]
        least, most = map(with_comma, self.bounds)
        span = f"от {least} до {most}" if self.bounds[0] else f"больше нуля, до {most}"
        return f"нужно число {span} {self.unit.strip(':')}".strip()

    def is_lacking(self, evidence: Evidence) -> bool:
        if self.required is False or evidence.is_filled(self.key):
            return False
        return self.required is True or self.required(evidence)

    def problem(self, cell: Cell, unit: str = "") -> str:
        """What is wrong with an entry, or an empty text. `unit` serves where the input has none of its own."""
        if cell in (None, "") or self.kind is InputKind.TEXT:
            return ""
        if self.kind is InputKind.CHOICE:
            typed = (cell.strip() if self.choices == YES_NO else cell).casefold() if isinstance(cell, str) else cell
            known = [value.casefold() if isinstance(value, str) else value for value in self.choices]
            return "" if typed in known and not isinstance(cell, bool) else self.advice
        if isinstance(cell, str) and self.as_text:
            try:
                return self._out_of_range(parse_quantity(cell, self.unit or unit))
            except XlchromError:
                return f"нужно число с единицей, как 1 {unit}" if unit and not self.unit else self.advice
        if not isinstance(cell, float):
            return self.advice
        if self.kind in (InputKind.DATE, InputKind.MOMENT):
            return "" if FIRST_DAY <= cell <= LAST_DAY else self.advice
        is_a_date = _RECENT_DAYS[0] <= cell < _RECENT_DAYS[1] and cell.is_integer() and not self.is_large
        return "число стало датой" if is_a_date else self._out_of_range(cell)

    def _out_of_range(self, number: float) -> str:
        is_signed = number > 0 or self.kind is InputKind.NUMBER or (number == 0 and self.kind is InputKind.NOT_NEGATIVE)
        return "" if is_signed and (not self.bounds or self.bounds[0] <= number <= self.bounds[1]) else self.advice

    def as_declared(self) -> dict[str, object]:
        """What commands need to know about this input. The workbook stores it as JSON."""
        rules: dict[str, object] = {"kind": self.kind.value}
        if self.choices:
            rules["choices"] = [[value, *others] for value, others in self.choices.items()]
        if self.lifetime is Lifetime.VERIFICATION:
            rules["reset"] = self.default
        more = {"unit": self.unit, "of_files": self.of_files, "roles": self.roles, "layer": self.layer}
        more |= {"reads_units": self.as_text, "keeps_places": self.keeps_places}
        return rules | {key: value for key, value in more.items() if value}


def yes_no(
    key: str, label: str, hint: str, default: str | None = None, required: bool | Callable[[Evidence], bool] = False
) -> Input:
    return Input(key, label, InputKind.CHOICE, hint, default, YES_NO, lifetime=Lifetime.VERIFICATION, required=required)
