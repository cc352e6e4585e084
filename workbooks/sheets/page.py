"""One A4 sheet, written row by row. Working cells go to the right of the printed area."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range, xl_range_abs, xl_rowcol_to_cell

from pyfuncs.errors import ProcedureError
from pyfuncs.i18n import _
from workbooks.sheets.formulas import NOTHING, Formula, quoted
from workbooks.sheets.styles import Styles
from workbooks.vocabulary import GROW_PREFIX, SKIP_PREFIX

Content = Formula | str | float | None

ROW_PT = 13.5
_A4 = 9
_OURS = re.compile(r"GetNoiseEx|PeakProperty")
_WORKING_COLUMNS = 64
_FIRST_PART = 12
_DECISIVE = ("status_", "norm_", "rule_")
_LONGEST_FORMULA = 8192


@dataclass(frozen=True)
class Box:
    """A cell, or `span` × `rows` merged ones. `name` becomes a defined name.

    A named formula that is printed is `guarded`: the workbook notices when it is typed over.
    """

    content: Content = None
    span: int = 1
    style: str = ""
    name: str = ""
    rows: int = 1
    guarded: bool = True


class Page:
    """`row` is the row, from 0, that the next `line` writes.

    While `gate` holds a condition, printed cells show their content only when it is true.
    """

    def __init__(self, workbook: Any, styles: Styles, title: str, widths: Sequence[float]) -> None:
        self.sheet = workbook.add_worksheet(title)
        self.title, self.width, self.row = title, len(widths), 0
        self._workbook, self._styles = workbook, styles
        self._widths = widths
        self.gate = ""
        self._guards: dict[bool, list[str]] = {False: [], True: []}
        self._parts: Counter[int] = Counter()
        self.results: list[str] = []
        self._formulas: dict[tuple[int, int], int] = {}
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width, styles[""])
        self.sheet.set_column(self.width, self.width, 3)
        self.sheet.set_column(self.width + 1, self.width + _WORKING_COLUMNS, 11, styles["small grey"])
        self.sheet.hide_gridlines(2)
        self.sheet.set_paper(_A4)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.center_horizontally()
        self.sheet.set_margins(left=0.75, right=0.4, top=0.45, bottom=0.6)
        self.sheet.set_footer('&L&"Arial"&7xlchrom · &F · &A&R&"Arial"&7Стр. &P из &N', {"margin": 0.3})

    def working(self, number: int) -> int:
        """The column of the working cell with this number, from 0."""
        return self.width + 1 + number

    def width_pt(self, column: int, span: int) -> int:
        """A little under the columns' width: a unit of width is 7 pixels, and a pixel 0.75 points."""
        return int(0.75 * sum(7 * width + 5 for width in self._widths[column : column + span])) - 4

    def cell(self, column: int, row: int | None = None) -> str:
        return str(xl_rowcol_to_cell(self.row if row is None else row, column))

    def block(self, first_row: int, last_row: int, first_column: int, last_column: int | None = None) -> str:
        return str(
            xl_range_abs(first_row, first_column, last_row, first_column if last_column is None else last_column)
        )

    def outside(self, reference: str) -> str:
        """A reference to this sheet, for use on another."""
        return f"{quote_sheetname(self.title)}!{reference}"

    def define(self, name: str, block: str) -> None:
        if any(known[0].casefold() == name.casefold() for known in self._workbook.defined_names):
            raise ProcedureError(
                _("the key «{key}» is already taken in the workbook. Choose another.").format(key=name)
            )
        self._workbook.define_name(name, f"={self.outside(block)}")

    def put(self, row: int, column: int, box: Box) -> None:
        style = self._styles[box.style]
        if self.gate and column < self.width and box.content and isinstance(box.content, str | Formula):
            shown = box.content.text if isinstance(box.content, Formula) else quoted(box.content)
            box = replace(box, content=Formula(f"IF({self.gate},{shown},{NOTHING})"))
        if box.span > 1 or box.rows > 1:
            self.sheet.merge_range(row, column, row + box.rows - 1, column + box.span - 1, "", style)
        if isinstance(box.content, Formula) and len(box.content.text) >= _LONGEST_FORMULA:
            message = _(
                "it needs a longer formula on «{sheet}» than Excel allows. Give it fewer solutions or versions."
            )
            raise ProcedureError(message.format(sheet=self.title))
        if isinstance(box.content, Formula):
            self.sheet.write_formula(row, column, f"={box.content.text}", style, "")
            self._formulas |= {(row, place): int(place == column) for place in range(column, column + box.span)}
        elif isinstance(box.content, str) and box.content:
            self.sheet.write_string(row, column, box.content, style)
        elif isinstance(box.content, int | float):
            self.sheet.write_number(row, column, box.content, style)
        else:
            self.sheet.write_blank(row, column, None, style)
        if box.name:
            self.define(box.name, self.block(row, row, column))
        if box.name and isinstance(box.content, Formula):
            self.results.append(box.name)
            # Our functions' own cells have guards that say which was typed; no need to call them once more.
            if box.guarded and column < self.width and not _OURS.search(box.content.text):
                guard = f"IF(IFERROR({box.name}=({box.content.text}),FALSE),0,1)"
                self._guards[box.name.startswith(_DECISIVE)].append(guard)
        if "size" in box.style.split():
            self._digits_by_size(row, column)

    def _digits_by_size(self, row: int, column: int) -> None:
        """Heights and areas run from 10⁻⁴ to 10⁹, and one fixed format would hide the small ones."""
        size = f"ABS(N({self.cell(column, row)}))"
        for condition, digits in ((f"OR({size}<0.1,{size}>=1E8)", "0.000E+00"), (f"{size}<100", "0.000")):
            self.highlight(row, row, column, column, condition, {"num_format": digits})

    def line(self, *boxes: Box | None, height: float = ROW_PT, working: Sequence[Box] = ()) -> None:
        """Write one row from its left edge. None skips a column, such as one under a taller box."""
        column = 0
        for box in boxes:
            if box:
                self.put(self.row, column, box)
            column += box.span if box else 1
        if working:
            self.put(0, self.working(0), Box("Служебные ячейки: участвуют в расчёте, не печатаются", 1, "small grey"))
        for number, box in enumerate(working):
            self.put(self.row, self.working(number), Box(box.content, 1, f"small grey {box.style}", box.name))
        self.sheet.set_row(self.row, height)
        self.row += 1

    def part(self, label: str, formula: str, name: str = "") -> str:
        """A labelled working cell beside the next line, for a piece of its formulas. Gives a reference to it."""
        column = self.working(_FIRST_PART + 2 * self._parts[self.row])
        self._parts[self.row] += 1
        self.put(self.row, column, Box(label, 1, "small grey right fit"))
        self.put(self.row, column + 1, Box(Formula(formula), 1, "small grey fit", name))
        return name or self.cell(column + 1)

    def growing(self, key: str, content: Content, height: float) -> None:
        """A text of any length across the page."""
        self.define(f"{GROW_PREFIX}{key}", self.block(self.row, self.row, 0))
        self.across(content, "small wrap top", height)

    def across(self, content: Content, style: str = "", height: float = ROW_PT, name: str = "") -> None:
        self.line(Box(content, self.width, style, name), height=height)

    def section(self, title: Content) -> None:
        self.across(title, "section", 20)

    def note(self, text: Content, lines: int = 1) -> None:
        self.across(text, "small grey wrap top", 11 * lines + 2)

    def gap(self, height: float = 5) -> None:
        self.line(height=height)

    def skip_in_pdf(self, key: str, when: Formula | float = 1) -> None:
        self.put(0, self.working(_WORKING_COLUMNS - 3), Box(when, 1, "small grey", f"{SKIP_PREFIX}{key}"))

    def highlight(self, top: int, bottom: int, left: int, right: int, condition: str, look: dict[str, Any]) -> None:
        """`condition` is written for the top left cell."""
        rule = {"type": "formula", "criteria": f"={condition}", "format": self._styles.overlay(look)}
        self.sheet.conditional_format(xl_range(top, left, bottom, right), rule)

    def formula_blocks(self) -> list[tuple[str, int]]:
        """Rectangles that hold nothing but formulas, each with their number."""
        blocks: list[list[int]] = []
        for row in sorted({row for row, _column in self._formulas}):
            columns = sorted(column for own, column in self._formulas if own == row)
            for _gap, run in groupby(enumerate(columns), lambda pair: pair[1] - pair[0]):
                span = [column for _place, column in run]
                count = sum(self._formulas[row, column] for column in span)
                above = next((one for one in blocks if one[1:4] == [row - 1, span[0], span[-1]]), None)
                if above:
                    above[1], above[4] = row, above[4] + count
                else:
                    blocks.append([row, row, span[0], span[-1], count])
        return [(self.outside(self.block(*block[:4])), block[4]) for block in blocks]

    def finish(self) -> None:
        if not self.sheet.hidden:  # LibreOffice prints a hidden sheet that has a print area
            self.sheet.print_area(0, 0, self.row - 1, self.width - 1)

    def edited(self, decisive: bool) -> str:
        """A formula for how many results were typed over: those that decide a check, or the others. Empty for none.

        Excel 2010 has no ISFORMULA, so each result is compared with a copy of its formula.
        """
        column, guards = self.working(_WORKING_COLUMNS - 1 - decisive), self._guards[decisive]
        for row, guard in enumerate(guards, 1):
            self.put(row, column, Box(Formula(guard), 1, "small grey"))
        if not guards:
            return ""
        self.put(0, column, Box("Изменено вручную", 1, "small grey"))
        return f"SUM({self.outside(self.block(1, len(guards), column))})"
