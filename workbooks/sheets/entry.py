"""The input sheet, and input cells wherever they stand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pyfuncs.typed import with_comma
from workbooks.sheets.formulas import Formula, first_of, quoted
from workbooks.sheets.page import Box, Page
from workbooks.sheets.styles import BAD
from workbooks.vocabulary import NO, NOT_LIMITED, VERIFIERS, YES, InputKind

WIDTHS = (54, 34, 44)
YES_NO: Mapping[str | float, Sequence[str]] = {YES: ("yes", "true", "1"), NO: ("no", "false", "0")}
WRONG = "Ошибка:"

_FIRST_DAY, _LAST_DAY = 25569, 109574  # 1970 and 2199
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
_FORMATS = {InputKind.TEXT: "text", InputKind.DATE: "date", InputKind.MOMENT: "moment"}
_LONGEST_LIST = 255


@dataclass(frozen=True)
class Input:
    """`key` is the cell's defined name. `choices` give each allowed value its other spellings for --set.

    An input marked `each_time` goes back to its default when a filled book serves as a template. So it does when one
    of the `roles` (noise, trial, series, repeat) gets other data, or when `layer` does.
    A `hint` that is a formula gives the preset that an empty cell stands for. `listed_in` names a range with the
    choices, for a list too long to spell out.

    A number is in `unit`, to which --set converts. With `read_in`, a formula for its unit, the cell takes text, so that
    no spreadsheet turns «2%» or «1:10» into something else, and formulas use `read_<key>`. A number that `is_large`
    may be as great as a day's. One that is `of_files` holds only for the unit that the files had when it was typed.

    While the formula `required` holds, an empty cell is on the list of what remains. `shown_if` hides its row.
    """

    key: str
    label: Formula | str
    kind: InputKind = InputKind.TEXT
    hint: Formula | str = ""
    default: str | float | None = None
    choices: Mapping[str | float, Sequence[str]] = field(default_factory=dict)
    each_time: bool = False
    listed_in: str = ""
    unit: str = ""
    read_in: str = ""
    bounds: tuple[float, float] | None = None
    is_large: bool = False
    of_files: bool = False
    roles: Sequence[str] = ()
    layer: int = 0
    required: str = ""
    shown_if: str = ""

    @property
    def advice(self) -> str:
        if self.bounds is None:
            return _ADVICE[self.kind]
        least, most = map(with_comma, self.bounds)
        span = f"от {least} до {most}" if self.bounds[0] else f"больше нуля, до {most}"
        return f"нужно число {span} {self.unit.strip(':')}".strip()

    def is_valid(self, cell: str) -> str:
        """A formula that says whether a filled cell holds what it should."""
        if self.kind is InputKind.TEXT:
            return "TRUE"
        if self.listed_in:
            return f"SUMPRODUCT(1*({self.listed_in}={cell}))>0"
        if self.kind is InputKind.CHOICE:
            values = (quoted(value) if isinstance(value, str) else f"{value:g}" for value in self.choices)
            typed = f"TRIM({cell})" if self.choices == YES_NO else cell
            return f"OR({','.join(f'{typed}={value}' for value in values)})"
        if self.kind in (InputKind.DATE, InputKind.MOMENT):
            return f"AND(N({cell})>={_FIRST_DAY},N({cell})<={_LAST_DAY})"
        signs = {InputKind.POSITIVE: ">0", InputKind.LIMIT: ">0", InputKind.NOT_NEGATIVE: ">=0"}
        bounds = [signs[self.kind]] if self.kind in signs else []
        bounds += [f">={self.bounds[0]:g}", f"<={self.bounds[1]:g}"] if self.bounds else []
        return f"AND(ISNUMBER({cell}){''.join(f',N({cell}){bound}' for bound in bounds)})"

    def _is_a_date(self) -> str:
        number = f"N({self.key})"
        return f"AND({number}>={_RECENT_DAYS[0]},{number}<{_RECENT_DAYS[1]},MOD({number},1)=0)"

    def readings(self) -> dict[str, str]:
        """The cells that take a number out of this one's text: their formulas by name."""
        key, parsed = self.key, f"parsed_{self.key}"
        free = [(f"TRIM({key})={quoted(NOT_LIMITED)}", quoted(NOT_LIMITED))] * (self.kind is InputKind.LIMIT)
        text = f'IF(ISTEXT({key}),IFERROR(ReadValue({key},{self.read_in}),""),IF({key}="","",{key}))'
        cases = [*free, (self._is_a_date(), '""'), (self.is_valid(parsed), parsed)]
        return {parsed: text, f"read_{key}": f'IFERROR({first_of(*cases)},"")'} if self.read_in else {}

    def checked_hint(self) -> Formula | str:
        """The hint, or what is wrong with the entry."""
        if self.kind is InputKind.TEXT:
            return self.hint
        usual, wrong = self.hint.text if isinstance(self.hint, Formula) else quoted(self.hint), f"{WRONG} {self.advice}"
        is_fine = f'read_{self.key}<>""' if self.read_in else self.is_valid(self.key)
        cases = [(f'OR({self.key}="",{is_fine})', usual)]
        is_number = self.kind not in (InputKind.CHOICE, InputKind.DATE, InputKind.MOMENT)
        if is_number and not (self.is_large or self.bounds):
            cases.insert(0, (self._is_a_date(), quoted(f"{WRONG} число стало датой")))
        if self.kind is InputKind.LIMIT and not self.unit and self.read_in != '""':
            cases.append((f'parsed_{self.key}=""', f'"{WRONG} нужно число с единицей, как 1 "&{self.read_in}'))
        return Formula(f"IFERROR({first_of(*cases, otherwise=quoted(wrong))},{quoted(WRONG)})")


Sections = Sequence[tuple[str, Sequence[Input]]]


def input_box(page: Page, column: int, entry: Input, style: str = "left") -> Box:
    """The marked cell for the page's next row, with the rule that refuses a wrong entry."""
    if entry.kind is not InputKind.TEXT and not entry.read_in:
        values = [value if isinstance(value, str) else f"{value:g}" for value in entry.choices]
        listed = values and len(",".join(values)) <= _LONGEST_LIST and not any({",", '"', "."} & set(v) for v in values)
        rule: dict[str, object] = {
            "error_title": "Неверное значение",
            "error_message": entry.advice[0].upper() + entry.advice[1:],
        }
        if listed or entry.listed_in:
            rule |= {"validate": "list", "source": f"={entry.listed_in}" if entry.listed_in else values}
        else:
            rule |= {"validate": "custom", "value": f"={entry.is_valid(page.cell(column))}"}
        page.sheet.data_validation(page.row, column, page.row, column, rule)
    elif entry.listed_in:  # only an offer
        offer = {"validate": "list", "source": f"={entry.listed_in}", "show_error": False}
        page.sheet.data_validation(page.row, column, page.row, column, offer)
    number_format = _FORMATS.get(entry.kind, "text" if entry.read_in else "")
    return Box(entry.default, 1, f"input wrap {style} {number_format}", entry.key)


def yes_no(
    key: str, label: str, hint: str = "да или нет; обязательно", default: str | None = None, required: str = ""
) -> Input:
    return Input(key, label, InputKind.CHOICE, hint, default, YES_NO, each_time=True, required=required)


def write_entry(page: Page, sections: Sections, hints_name: str) -> dict[str, Input]:
    """Gives each input by the reference to its label."""
    first, labels = page.row, {}
    for name, entries in sections:
        page.section(name)
        if entries[0].kind is InputKind.LIMIT:
            page.define("limit_hints", page.block(page.row, page.row + len(entries) - 1, 2))
        for entry in entries:
            labels[page.outside(page.block(page.row, page.row, 0))] = entry
            if entry.key == "verifier_1":
                page.define("lab_verifiers", page.block(page.row, page.row + VERIFIERS - 1, 1))
            if entry.kind is not InputKind.TEXT:
                page.define(f"hint_{entry.key}", page.block(page.row, page.row, 2))
            boxes = (Box(entry.label, 1, "line wrap"), input_box(page, 1, entry))
            hint = Box(entry.checked_hint(), 1, "small grey wrap indent preset")
            page.line(*boxes, hint, height=None, shown_if=entry.shown_if)
    page.highlight(first, page.row - 1, 2, 2, f"LEFT({page.cell(2, first)},{len(WRONG)})={quoted(WRONG)}", BAD)
    page.define(hints_name, page.block(first, page.row - 1, 2))
    return labels
