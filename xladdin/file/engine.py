"""Computing a workbook's formulas with formualizer, with our functions plugged in."""

import contextvars
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from lxml import etree

from pyfuncs.errors import ArgumentError, WorkbookError, XlchromError
from pyfuncs.functions import FUNCTIONS, Cell, CellError, Omitted, Picture, call
from pyfuncs.i18n import _
from pyfuncs.layers import Record
from pyfuncs.updates import Update
from workbooks.layout import SHEET_PREFIX
from workbooks.vocabulary import PEAKS_NAME
from xladdin.book import Area, column_letters
from xladdin.commands.legacy.sheets import ROWS_PREFIX
from xladdin.file import rewrite
from xladdin.file.cells import Place, Sheet, escaped
from xladdin.file.formualizer_workarounds import MENDS
from xladdin.file.formula_names import rename_calls
from xladdin.file.package import MAIN, Package

EMPTY_SHEET = f'<worksheet xmlns="{MAIN[1:-1]}"><sheetData/></worksheet>'.encode()

_KINDS = {
    "Null": CellError.NULL, "Div": CellError.DIV, "Value": CellError.VALUE, "Ref": CellError.REF,
    "Name": CellError.NAME, "Num": CellError.NUM, "Na": CellError.NA,
}  # fmt: skip
_KIND_NAMES = {error: kind for kind, error in _KINDS.items()}
_LARGEST_ARRAY = 100_000
_SHARING = ("t", "si", "ref")


@dataclass
class Calculation:
    """`problems` say why our functions gave errors; `unsupported` cells could not be computed here."""

    values: dict[Area, Cell] = field(default_factory=dict)
    pictures: dict[Area, tuple[Area, Picture]] = field(default_factory=dict)
    problems: dict[Area, XlchromError] = field(default_factory=dict)
    doubts: dict[Area, XlchromError] = field(default_factory=dict)
    unsupported: list[Area] = field(default_factory=list)
    updates: dict[Area, dict[object, Update]] = field(default_factory=dict)

    def updates_in_order(self) -> list[Update]:
        """By sheet and cell, so that the order in which cells were computed decides nothing."""
        found = [(cell, update) for cell in sorted(self.updates) for update in self.updates[cell].values()]
        last = {update.target: (cell, update) for cell, update in found}
        for cell, update in found:
            if update.value != last[update.target][1].value:
                message = _("{cell} sets the same thing to another value, and that one holds.")
                self.doubts[cell] = ArgumentError(message.format(cell=last[update.target][0]))
        return [update for _cell, update in found]


@dataclass
class _Caller:
    """The context of one call."""

    cell: Area
    stored: Record
    creator: str
    calculation: Calculation

    def record(self) -> Record:
        return self.stored

    def author(self) -> str:
        return self.creator

    def show(self, position: object, picture: Picture | None) -> None:
        row, column, sheet = str(position).split(":", 2)
        if not (row.isdecimal() and column.isdecimal()):
            raise ArgumentError(_("InsertPicture: Position must be a reference to a cell."))
        self.calculation.pictures.pop(self.cell, None)
        if picture:
            self.calculation.pictures[self.cell] = (Area(sheet, int(row), int(column)), picture)

    def update(self, update: Update) -> None:
        self.calculation.updates.setdefault(self.cell, {})[update.target] = update

    def warn(self, problem: XlchromError) -> None:
        self.calculation.doubts[self.cell] = problem


def calculate(
    package: Package,
    sheets: Sequence[Sheet],
    skipped: Sequence[str],
    definitions: Mapping[str, str],
    locate: Callable[[str], Area | None],
    record: Record,
    author: str,
) -> Calculation:
    """`skipped` are sheet parts that formulas do not read; `definitions` are the defined names' texts."""
    calculation = Calculation()
    named = {
        name: text for name, text in definitions.items() if rename_calls(text, FUNCTIONS, lambda _name: "") != text
    }
    instead = dict.fromkeys(skipped, EMPTY_SHEET)
    wanted: dict[Sheet, list[Place]] = {}
    hiding = {
        one.title for one in sheets if any(row.get("hidden") in ("1", "true") for row in one.root.iter(f"{MAIN}row"))
    }
    own_names = (SHEET_PREFIX, ROWS_PREFIX, PEAKS_NAME)
    ours = {area.sheet for name in definitions if name.startswith(own_names) and (area := locate(name))}
    for sheet in sheets:
        hidden = sheet.title in hiding or bool(hiding - ours)  # our own hidden rows are no reason to give up elsewhere
        instead[sheet.part], wanted[sheet] = _prepared(sheet, rewrite.Rewriter(sheet.title, named, locate, hidden))
    crashes: list[Exception] = []
    context = contextvars.copy_context()  # a thread of formualizer's own would know no language

    def call_ours(name: str, sheet: str, row: float, column: float, *arguments: object) -> object:
        cell = Area(sheet, int(row), int(column))
        try:
            outcome = context.copy().run(
                call, name, _Caller(cell, record, author, calculation), [_received(one) for one in arguments]
            )
        except Exception as error:  # formualizer would turn a fault of ours into a quiet #VALUE!
            crashes.append(error)
            raise
        if outcome.problem:
            calculation.problems[cell] = outcome.problem
        return _sent(outcome.value)

    try:
        _evaluate(package.zipped(instead), call_ours, wanted, calculation)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in formualizer is no Exception
        raise WorkbookError(
            _("its formulas cannot be computed ({reason}). Open it in Excel or LibreOffice Calc.").format(reason=error)
        ) from error
    if crashes:
        raise crashes[0]
    return calculation


def _evaluate(
    data: bytes, call_ours: Callable[..., object], wanted: Mapping[Sheet, Sequence[Place]], calculation: Calculation
) -> None:
    import formualizer

    engine: Any = formualizer.Workbook.from_bytes(data, config=rewrite.one_thread())
    try:
        engine.set_temporal_egress("serial")
        engine.register_function(rewrite.CALL, call_ours, min_args=4, max_args=None)
        for name, (mend, count) in MENDS.items():
            engine.register_function(name, mend, min_args=count, max_args=count)
        engine.evaluate_all()
        for sheet, places in wanted.items():
            _collect(engine, sheet, places, calculation)
    finally:
        del engine  # a problem's traceback holds this frame, and no collector frees a cycle through formualizer


def _prepared(sheet: Sheet, rewriter: rewrite.Rewriter) -> tuple[bytes, list[Place]]:
    """The sheet for formualizer, with no old result left in it, and the cells that get a result."""
    texts: dict[Place, str] = {}
    for place, formula in sheet.formula_cells():
        kind, text = formula.get("t"), formula.text or ""
        block = Area.parse(formula.get("ref", "")) if kind == "array" else None
        shared = (
            "".join(f" {key}='{escape(formula.get(key, ''))}'" for key in _SHARING if formula.get(key))
            if kind == "shared"
            else ""
        )
        try:
            if block and block.height * block.width <= _LARGEST_ARRAY:
                for cell in block.cells():
                    offsets = (cell.row - block.row + 1, cell.column - block.column + 1)
                    texts[cell.row, cell.column] = f"<f>{escape(rewriter.element(text, *offsets))}</f>"
            elif kind == "dataTable" or block:
                raise ValueError
            else:
                texts[place] = f"<f{shared}>{escape(text and rewriter.formula(text))}</f>"
        except ValueError:
            texts[place] = f"<f{shared}>XLC_UNREADABLE()</f>"
    rows: dict[int, list[str]] = {}
    for place in sorted({*texts, *(place for place, cell in sheet.cells.items() if len(cell))}):
        content = f">{texts[place]}" if place in texts else _constant(sheet.value(place))
        rows.setdefault(place[0], []).append(f'<c r="{column_letters(place[1])}{place[0]}"{content}</c>')
    data = "".join(f'<row r="{number}">{"".join(cells)}</row>' for number, cells in rows.items())
    tables = "".join(etree.tostring(one, encoding="unicode") for one in sheet.root.iterfind(f"{MAIN}tableParts"))
    return f'<worksheet xmlns="{MAIN[1:-1]}"><sheetData>{data}</sheetData>{tables}</worksheet>'.encode(), list(texts)


def _constant(value: Cell) -> str:
    """The rest of a cell's opening tag, and its content."""
    if isinstance(value, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{escape(escaped(value))}</t></is>'
    if isinstance(value, CellError):
        return f' t="e"><v>{value.value}</v>'
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    return ">" if value is None else f"><v>{value!r}</v>"


def _collect(engine: Any, sheet: Sheet, places: Sequence[Place], calculation: Calculation) -> None:
    computed, title = set(places), sheet.title
    for row, column in places:
        cell, raw = Area(title, row, column), engine.get_value(title, row, column)
        value, spilled = _received(raw), False
        for place in ((row + 1, column), (row, column + 1)):
            if place not in computed and engine.get_value(title, *place) is not None:
                spilled |= sheet.value(place) is None
        if spilled or value is CellError.NAME or (isinstance(raw, dict) and raw.get("kind") not in _KINDS):
            calculation.unsupported.append(cell)
            value = CellError.NAME if value is CellError.NAME else CellError.VALUE
        if isinstance(value, float) and not math.isfinite(value):
            value = CellError.NUM
        calculation.values[cell] = value if isinstance(value, (str, bool, float, CellError)) else 0.0


def _received(value: object) -> object:
    if value is None or type(value) is float:  # most cells
        return value
    if isinstance(value, list):
        return [_received(item) for item in value]
    if isinstance(value, dict):
        return _KINDS.get(value.get("kind", ""), CellError.VALUE)
    if value == rewrite.OMITTED:
        return Omitted.ARGUMENT
    return float(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _sent(value: object) -> object:
    if isinstance(value, list):
        return [_sent(item) for item in value]
    return {"type": "Error", "kind": _KIND_NAMES[value]} if isinstance(value, CellError) else value
