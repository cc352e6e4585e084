"""One A4 sheet, written row by row. Working cells go to the right of the printed area."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range, xl_range_abs, xl_rowcol_to_cell

from pyfuncs.errors import ProcedureError
from pyfuncs.i18n import _
from workbooks.sheets import figures
from workbooks.sheets.formulas import NOTHING, Formula, in_thousandths, quoted
from workbooks.sheets.styles import Styles
from workbooks.vocabulary import ROWS_PREFIX, SHOW_PREFIX, SKIP_PREFIX

Content = Formula | str | float | None

ROW_PT = 13.5
_A4 = 9
_OURS = re.compile(r"GetNoiseEx|PeakProperty")
_WORKING_COLUMNS = 80
_FIRST_PART = 12
_DECISIVE = ("status_", "norm_", "rule_")
_LONGEST_FORMULA = 8192
_IN_WORDS = {
    "science": (figures.DIGITS, "", False),
    "precise": (8, "", False),
    "amount": (4, "", True),
    "most_science": (10, "≤", True),
}
"""By style: the digits, the sign before them, and whether zeros at the end are dropped."""
_PLACES = {"0.0": 1, "0.00": 2, "0.000": 3}
_TALLEST_PT = 409


@dataclass(frozen=True)
class Box:
    """A cell, or `span` × `rows` merged ones. `name` becomes a defined name.

    A named formula that is printed is `guarded`: the workbook notices when it is typed over. `limit` is the key of
    the check that judges the value, or a reference to its limit. A box that `grows` makes its row as tall as its text.
    """

    content: Content = None
    span: int = 1
    style: str = ""
    name: str = ""
    rows: int = 1
    guarded: bool = True
    limit: str = ""
    grows: bool = False


class Page:
    """`row` is the row, from 0, that the next `line` writes.

    While `gate` holds a condition, printed cells show their content only when it is true. While `shown_if` does,
    commands hide the rows that are written unless it is true. `limited` are the keys of the checks that have a limit.
    """

    def __init__(
        self, workbook: Any, styles: Styles, title: str, widths: Sequence[float], limited: Collection[str] = ()
    ) -> None:
        self.sheet = workbook.add_worksheet(title)
        self.title, self.width, self.row = title, len(widths), 0
        self._workbook, self._styles = workbook, styles
        self._widths = widths
        self.gate = self.shown_if = ""
        self._limited, self._is_tucked = limited, False
        self._heights: dict[int, list[str]] = {}
        self._arranged: list[int] = []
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
        words, is_label = box.style.split(), isinstance(box.content, str)
        if self.gate and column < self.width and box.content and isinstance(box.content, str | Formula):
            shown = box.content.text if isinstance(box.content, Formula) else quoted(box.content)
            box = replace(box, content=Formula(f"IF({self.gate},{shown},{NOTHING})"))
        limit = f"norm_{box.limit}" if box.limit in self._limited else box.limit * box.limit[:1].isupper()
        if column < self.width and isinstance(box.content, Formula) and (kinds := _IN_WORDS.keys() & words):
            box = self._in_words(row, column, box, kinds.pop(), limit)
        self._merge(row, column, box)
        style = self._styles[box.style + " start" * ("open" in words and box.span > 1)]
        if isinstance(box.content, Formula):
            self._put_formula(row, column, box.content.text, style)
            if not is_label:  # a lab may reword a label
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
            if column < self.width:
                self.guard(box, box.content.text)
        if box.grows:
            self._grow(row, column, box)
        if limit and (places := [_PLACES[word] for word in words if word in _PLACES]):
            for more, shown in ((3, "0.0#############"), (0, "0." + "0" * (places[0] + 3))):
                near = figures.changes_side(self.cell(column, row), limit, places[0] + more)
                self.highlight(row, row, column, column, near, {"num_format": shown})

    def _merge(self, row: int, column: int, box: Box) -> None:
        """An `open` box is not merged, so that a row which is inserted beside it takes a text of any length."""
        if "open" in box.style.split():
            for place in range(column + 1, column + box.span):
                self.sheet.write_blank(row, place, None, self._styles["small open"])
        elif box.span > 1 or box.rows > 1:
            self.sheet.merge_range(row, column, row + box.rows - 1, column + box.span - 1, "", self._styles[box.style])

    def _put_formula(self, row: int, column: int, text: str, style: object) -> None:
        if len(text) >= _LONGEST_FORMULA:
            message = _(
                "it needs a longer formula on «{sheet}» than Excel allows. Give it fewer solutions or versions."
            )
            raise ProcedureError(message.format(sheet=self.title))
        self.sheet.write_formula(row, column, f"={text}", style, "")

    def guard(self, box: Box, own: str) -> None:
        """Our functions' own cells have guards that say which was typed; no need to call them once more."""
        if box.guarded and not _OURS.search(own):
            self._guards[box.name.startswith(_DECISIVE)].append(f"IF(IFERROR({box.name}=({own}),FALSE),0,1)")

    def _in_words(self, row: int, column: int, box: Box, kind: str, limit: str) -> Box:
        """The text to print. The number, under the box's name, is a working cell; a number typed over the text wins."""
        assert isinstance(box.content, Formula)
        own, printed = self.part("Число", box.content.text), self.cell(column, row)
        usual, sign, is_trimmed = _IN_WORDS[kind]
        count = self.part("Цифр", figures.digits(own, limit)) if limit else str(usual)
        text = figures.words(own, count, self.part("Порядок", figures.power(own, count)), sign, is_trimmed)
        if box.name:
            self.part("В расчёте", f"IF(ISNUMBER({printed}),{printed},{own})", box.name)
            self.guard(box, box.content.text)
            self._guards[True].append(f"IF(ISNUMBER({printed}),0,IF(IFERROR({printed}={text},FALSE),0,1))")
        return Box(Formula(text), box.span, box.style, rows=box.rows)

    def _grow(self, row: int, column: int, box: Box) -> None:
        size = self._styles.size_of(box.style)
        letters = max(1, int((self.width_pt(column, box.span) - 8) / (size * (0.72 if "bold" in box.style else 0.62))))
        cell = self.cell(column, row)
        breaks = f'LEN({cell})-LEN(SUBSTITUTE({cell},CHAR(10),""))'
        self._heights.setdefault(row, []).append(f"3+{1.27 * size:.1f}*(ROUNDUP(LEN({cell})/{letters},0)+{breaks})")

    def five_digits(self, top: int, bottom: int, left: int, right: int) -> None:
        """For cells of the style `size`, whose values may be of any order."""
        size = f"ABS(N({self.cell(left, top)}))"
        for places in range(5, 0, -1):
            look = {"num_format": "0." + "0" * places}
            self.highlight(top, bottom, left, right, f"{size}<{10 ** (5 - places)}", look)

    def shown_value(self, size: str, name: str, span: int, style: str) -> Box:
        """A height or an area, given in thousandths, for the next line. It is printed in the unit of the pictures."""
        own, key = self.part("В тысячных", size), f"shown_{name}"
        self.part("В расчёте", in_thousandths(key, own), name)
        self.guard(Box(name=name), size)
        return Box(Formula(f'IFERROR({own}/shown_scale,"")'), span, style, key, guarded=False)

    def line(
        self, *boxes: Box | None, height: float | None = ROW_PT, working: Sequence[Box] = (), shown_if: str = ""
    ) -> None:
        """Write one row from its left edge. None skips a column. With no `height` the spreadsheet fits the row."""
        column = 0
        for box in boxes:
            if box:
                self.put(self.row, column, box)
            column += box.span if box else 1
        if working:
            self.put(0, self.working(0), Box("Служебные ячейки: участвуют в расчёте, не печатаются", 1, "small grey"))
        for number, box in enumerate(working):
            self.put(self.row, self.working(number), Box(box.content, 1, f"small grey {box.style}", box.name))
        self._arrange(f"AND({self.shown_if},{shown_if})" if shown_if and self.shown_if else shown_if or self.shown_if)
        if height:
            self.sheet.set_row(self.row, height)
        self.row += 1

    def _arrange(self, shown_if: str) -> None:
        heights = self._heights.get(self.row)
        wanted = f"MIN({_TALLEST_PT},MAX({','.join(heights)}))" if heights else "1"
        if heights or shown_if:
            text = f"IFERROR({f'IF({shown_if},{wanted},0)' if shown_if else wanted},1)"
            self.put(self.row, self.working(_WORKING_COLUMNS - 4), Box(Formula(text), 1, "small grey"))
            self._arranged.append(self.row)

    def part(self, label: str, formula: str, name: str = "") -> str:
        """A labelled working cell beside the next line, for a piece of its formulas. Gives a reference to it."""
        column = self.working(_FIRST_PART + 2 * self._parts[self.row])
        self._parts[self.row] += 1
        self.put(self.row, column, Box(label, 1, "small grey right fit"))
        self.put(self.row, column + 1, Box(Formula(formula), 1, "small grey fit", name))
        return name or self.cell(column + 1)

    def growing(self, content: Content, height: float, shown_if: str = "") -> None:
        """A text of any length across the page."""
        self.line(Box(content, self.width, "small wrap top", grows=True), height=height, shown_if=shown_if)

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

    def tuck_away(self, key: str, until: str = "FALSE", beside: bool = True) -> None:
        """The sheet is hidden in a new workbook, and commands show it once the condition holds.

        A sheet with no print area has no room `beside` it for the cell that says so, so that cell is unseen.
        """
        due = Box(
            Formula(f"IFERROR(IF({until},1,0),1)"),
            1,
            "small grey" if beside else "unseen",
            f"{SHOW_PREFIX}{key}",
            guarded=False,
        )
        self.put(0, self.working(_WORKING_COLUMNS - 5) if beside else self.width, due)
        self._is_tucked = True
        self.sheet.hide()

    def style_columns(self, style: str) -> None:
        """For the cells that commands will write."""
        for column, width in enumerate(self._widths):
            self.sheet.set_column(column, column, width, self._styles[style])

    def new_chart(self, kind: str) -> Any:
        return self._workbook.add_chart({"type": kind})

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
        if self._arranged:
            column = self.block(self._arranged[0], self._arranged[-1], self.working(_WORKING_COLUMNS - 4))
            self.define(f"{ROWS_PREFIX}{self.sheet.index + 1}", column)
        if self._is_tucked or not self.sheet.hidden:  # LibreOffice prints a hidden sheet that has a print area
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
