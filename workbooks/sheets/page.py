"""One A4 sheet, written row by row. All its cells lie in its print area."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from pyfuncs.errors import ProcedureError
from pyfuncs.functions import Cell
from pyfuncs.i18n import _
from workbooks.form import Form, SheetPlan
from workbooks.form.fields import Field, FieldKind
from workbooks.formulas import Content, Formula
from workbooks.layout import SHEET_PREFIX, Conditions, Layout, Watch, Watched, outline
from workbooks.sheets.styles import Styles
from workbooks.text_height import text_height

ROW_PT = 13.5
_A4 = 9
_ROOM = {False: 91.5, True: 135.5}
"""How many digits of the default font fit across an upright page and a landscape one, in the hosts' widest count."""
_PADDING, _LEAST_SQUEEZE = 0.72, 0.85
_LONGEST_FORMULA = 8192
_PLACES = {"0.0": 1, "0.00": 2, "0.000": 3, "0.0000": 4, "0.000000": 6}


@dataclass(frozen=True)
class Box:
    """A cell, or `span` merged cells. `name` becomes a defined name.

    `watch` says how to treat a lab's edit of it; without one, edits are ignored. `limit` is the key of the check that
    judges the value. A box that `grows` makes its row as tall as its text. With a `name` and a `title`, «Вставить поле»
    offers it.
    """

    content: Content = None
    span: int = 1
    style: str = ""
    name: str = ""
    watch: Watch | None = None
    limit: str = ""
    grows: bool = False
    title: str = ""


@dataclass(frozen=True)
class Block:
    """A range of a page. Rows and columns count from 0, and both ends are included."""

    page: "Page"
    top: int
    bottom: int
    left: int
    right: int

    def address(self, mark: str = "$") -> str:
        first, last = (address(column, row, mark) for row, column in ((self.top, self.left), (self.bottom, self.right)))
        return first if first == last else f"{first}:{last}"

    def outside(self, mark: str = "$") -> str:
        """The address with the sheet's name, for use on another sheet."""
        return f"{sheet_reference(self.page.title)}!{self.address(mark)}"

    def row(self, place: int) -> "Block":
        return replace(self, top=self.top + place, bottom=self.top + place)


def sheet_reference(title: str) -> str:
    is_plain = title.isalpha() and not title.isascii()  # a Latin word might read as a cell's address
    return title if is_plain else "'" + title.replace("'", "''") + "'"


def address(column: int, row: int, mark: str = "") -> str:
    letters = (chr(ord("A") + column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
    return f"{mark}{letters}{mark}{row + 1}"


@dataclass
class Binder:
    """What the pages of one workbook share, including a Form for each detector.

    `watched_cells` has the formula and the constant of each cell that is checked for edits.
    """

    workbook: Any
    styles: Styles
    forms: Sequence[Form] = ()
    layout: Layout = field(default_factory=Layout)
    names: dict[str, Block] = field(default_factory=dict)
    watched_cells: list[tuple[str, Cell]] = field(default_factory=list)
    fields: list[Field] = field(default_factory=list)


def _on_paper(sheet: SheetPlan) -> tuple[SheetPlan, int]:
    """The sheet with its columns narrowed to print at full size, and the number of pages that it takes across."""
    room = _ROOM[sheet.is_landscape] - _PADDING * len(sheet.widths)
    if (squeeze := room / sum(sheet.widths)) < _LEAST_SQUEEZE:
        return sheet, 1 + math.floor((sum(sheet.widths) + _PADDING * len(sheet.widths)) / (0.9 * _ROOM[True]))
    return replace(sheet, widths=[math.floor(7 * width * min(1, squeeze)) / 7 for width in sheet.widths]), 1


class Page:
    """Writes one sheet. `row` is the row, from 0, that the next `line` writes.

    Callers use plain defined names, and the page adds the ending of its `form`'s detector. On a printed page text is
    never shrunk: the style `fit` wraps it instead, and its row grows.
    """

    def __init__(self, binder: Binder, declared: SheetPlan, form: Form | None = None) -> None:
        self._is_printed = form is not None and declared.rule.printed_if != ()
        declared, pages_across = _on_paper(declared) if self._is_printed else (declared, 1)
        self.binder, self.declared, self._form = binder, declared, form
        self.sheet = binder.workbook.add_worksheet(declared.title)
        self.title, self.width, self.row = declared.title, len(declared.widths), 0
        self._contents: dict[tuple[int, int], Content] = {}
        self._shown_if: list[Conditions] = []
        self._conditional: list[tuple[Block, list[Conditions]]] = []
        self._growing: dict[tuple[int, int, tuple[float, float]], Block] = {}
        self.style_columns("")
        self.sheet.hide_gridlines(2)
        self.sheet.set_paper(_A4)
        self.sheet.fit_to_pages(pages_across, 0)
        self.sheet.center_horizontally()
        self.sheet.set_margins(left=0.75, right=0.4, top=0.45, bottom=0.6)
        self.sheet.set_footer('&L&"Arial"&8&F · &A&R&"Arial"&8Стр. &P из &N', {"margin": 0.3})
        if declared.is_landscape:
            self.sheet.set_landscape()

    @property
    def form(self) -> Form:
        assert self._form is not None
        return self._form

    def each_detector(self) -> Iterator[Form]:
        """Yields each detector's Form. What is written inside the loop gets that detector's names."""
        own = self._form
        for form in self.binder.forms:
            self._form = form
            yield form
        self._form = own

    def renamed(self, text: str) -> str:
        """A formula or a name, with the ending of the page's detector."""
        return self._form.renamed(text) if self._form else text

    def _conditions(self, conditions: Conditions) -> list[str]:
        return [self.renamed(names) + tilde + word for names, tilde, word in (x.partition("~") for x in conditions)]

    def named(self, name: str) -> Block:
        return self.binder.names[self.renamed(name)]

    def style_columns(self, style: str) -> None:
        for column, width in enumerate(self.declared.widths):
            self.sheet.set_column(column, column, width, self.binder.styles[style])

    def width_pt(self, column: int, span: int) -> int:
        """A little under the columns' width: a unit of width is 7 pixels, and a pixel 0.75 points."""
        return int(0.75 * sum(7 * width + 5 for width in self.declared.widths[column : column + span])) - 4

    def cell(self, column: int, row: int | None = None) -> str:
        return address(column, self.row if row is None else row)

    def block(self, top: int, bottom: int, left: int, right: int | None = None) -> Block:
        return Block(self, top, bottom, left, left if right is None else right)

    def define(self, name: str, block: Block, watch: Watch | None = None) -> str:
        """Defines a name for the block and returns it.

        An empty `name` is generated. Write a block before you `watch` it.
        """
        names = self.binder.names
        name = name or f"xlchrom_cell_{len(names)}"
        if (whole := self.renamed(name)).casefold() in names:
            message = _("the key «{key}» is already taken in the workbook. Choose another.")
            raise ProcedureError(message.format(key=name))
        names[whole.casefold()] = block
        self.binder.workbook.define_name(whole, f"={block.outside()}")
        if watch:
            self._watch(whole, block, watch)
        return name

    def _watch(self, name: str, block: Block, watch: Watch) -> None:
        rows, columns = range(block.top, block.bottom + 1), range(block.left, block.right + 1)
        contents = [self._contents.get((row, column)) for row in rows for column in columns]
        cells = [(one.text, None) if isinstance(one, Formula) else ("", one) for one in contents]
        outlines = [outline(formula) for formula, _value in cells]
        place = f"{self.title}!{block.address('')}"
        self.binder.layout.watched[name] = Watched(watch.value, outlines if any(outlines) else [], place)
        self.binder.watched_cells += cells

    def offer(self, field: Field) -> None:
        """Offers a field to «Вставить поле». Give it plain names; the detector's ending is added here."""
        if self._form:
            self.binder.fields.append(field.of(self._form))

    def _unshrunk(self, box: Box) -> Box:
        words = box.style.split()
        if not self._is_printed or "fit" not in words or self.binder.styles.number_format(box.style):
            return box
        style = " ".join("wrap" if word == "fit" else word for word in words)
        return replace(box, style=style, grows=isinstance(box.content, Formula))

    def _line_size(self, column: int, box: Box) -> tuple[float, float]:
        """The room for a line of the box's text, in its font's sizes, and that line's height in points."""
        size, words = self.binder.styles.size_of(box.style), {*box.style.split()}
        is_indented = "indent" in words or ("box" in words and not words & {"center", "tight"})
        room = self.width_pt(column, box.span) + (-6 if is_indented else 2)
        return round(max(1, room / size / (1.07 if words & {"bold", "title"} else 1)), 1), round(1.2 * size, 1)

    def put(self, row: int, column: int, box: Box) -> None:
        words, content = box.style.split(), box.content
        style = self.binder.styles[box.style + (" start" if "open" in words and box.span > 1 else "")]
        if "open" in words:  # not merged, so that a row which is inserted beside it takes a text of any length
            for place in range(column + 1, column + box.span):
                self.sheet.write_blank(row, place, None, self.binder.styles["small open"])
        elif box.span > 1:
            self.sheet.merge_range(row, column, row, column + box.span - 1, "", style)
        self._write(row, column, content, style)
        if box.name or box.watch:
            self.define(box.name, self.block(row, row, column), box.watch)
        if box.grows:
            size = self._line_size(column, box)
            above = self._growing.pop((row - 1, column, size), self.block(row, row, column))
            self._growing[row, column, size] = replace(above, bottom=row)
        if box.title and box.name:
            number_format = self.binder.styles.number_format(box.style.replace("size", ""))
            self.offer(Field.of_cell(FieldKind.RESULT, box.title, box.name, number_format))
        if box.limit and box.limit in self.form.checks:
            self._keep_clear_of(f"norm_{box.limit}", row, column, words)

    def _write(self, row: int, column: int, content: Content, style: object) -> None:
        content = Formula(self.renamed(content.text)) if isinstance(content, Formula) else content
        self._contents[row, column] = content
        if isinstance(content, Formula):
            if len(content.text) >= _LONGEST_FORMULA:
                message = _(
                    "a formula on «{sheet}» would be too long for Excel. List fewer solutions or program versions."
                )
                raise ProcedureError(message.format(sheet=self.title))
            self.sheet.write_formula(row, column, f"={content.text}", style, "")
        elif isinstance(content, str) and content:
            self.sheet.write_string(row, column, content, style)
        elif isinstance(content, int | float):
            self.sheet.write_number(row, column, content, style)
        else:
            self.sheet.write_blank(row, column, None, style)

    def _keep_clear_of(self, norm: str, row: int, column: int, words: Sequence[str]) -> None:
        """A value near its limit gets more digits, so that rounding never takes it across."""
        value, places = f"ABS({self.cell(column, row)})", next((_PLACES[one] for one in words if one in _PLACES), None)
        if places is None:
            gap, formats = f"ABS({value}/{norm}-1)", ((1e-5, "0.00############E+00"), (0.01, "0.00000E+00"))
        else:
            gap = f"ABS({value}-{norm})"
            formats = ((10.0 ** -(places + 3), "0.0#############"), (10.0**-places, "0." + "0" * (places + 3)))
        for near, shown in formats:
            self.highlight(self.block(row, row, column), f"{gap}<{near:.10f}".rstrip("0"), {"num_format": shown})

    def line(self, *boxes: Box | None, height: float | None = ROW_PT, shown_if: Conditions = ()) -> None:
        """Write one row from its left edge. None skips a column. With no `height` the spreadsheet fits the row."""
        column = 0
        for box in (one and self._unshrunk(one) for one in boxes):
            if box:
                self.put(self.row, column, box)
                if (
                    height
                    and self._is_printed
                    and isinstance(box.content, str)
                    and {"wrap", "head"} & {*box.style.split()}
                ):
                    height = max(height, text_height(box.content, *self._line_size(column, box)))
            column += box.span if box else 1
        if conditions := [self._conditions(one) for one in (*self._shown_if, shown_if) if one]:
            block, above = self._conditional[-1] if self._conditional else (None, None)
            if block and above == conditions and block.bottom == self.row - 1:
                self._conditional[-1] = replace(block, bottom=self.row), above
            else:
                self._conditional.append((self.block(self.row, self.row, 0, self.width - 1), [*conditions]))
        if height:
            self.sheet.set_row(self.row, height)
        self.row += 1

    @contextmanager
    def shown_if(self, conditions: Conditions) -> Iterator[None]:
        """Commands hide the rows that are written inside, unless one of the conditions holds."""
        self._shown_if.append(conditions)
        yield
        self._shown_if.pop()

    def figure(
        self,
        label: Formula | str,
        value: Content,
        unit: Formula | str = "",
        style: str = "",
        name: str = "",
        limit: str = "",
        shown_if: Conditions = (),
        title: str = "",
    ) -> None:
        """Writes a labelled number with its unit. With a `name` it is a result; without one it only repeats another
        cell.

        «Вставить поле» offers a result under its `title`, or else under its label.
        """
        column, weight = self.declared.value_column, "bold" if "bold" in style else ""
        is_judged = any(check.key == limit for check in self.form.characteristics)
        watch, title = Watch.MEASURED if name else Watch.SHOWN, title or (label if isinstance(label, str) else "")
        if "size" in style:
            self.five_digits(self.block(self.row, self.row, column))
        self.line(
            Box(label, column, f"box fit {weight}"),
            Box(value, 1, f"box center fit {style}", name, watch, limit, title=title),
            Box(
                unit,
                min(3, self.width - column - 1),
                f"box center fit {weight}",
                watch=Watch.SHOWN if is_judged else None,
            ),
            shown_if=shown_if,
        )

    def across(self, content: Content, style: str = "", height: float = ROW_PT, name: str = "") -> None:
        self.line(Box(content, self.width, style, name), height=height)

    def growing(self, content: Content, name: str = "", watch: Watch | None = None, height: float = 11) -> None:
        """A text of any length across the page."""
        self.line(Box(content, self.width, "small wrap top", name, watch, grows=True), height=height)

    def section(self, title: Content) -> None:
        self.across(title, "section", 18)

    def note(self, text: Content, lines: int = 1) -> None:
        self.line(Box(text, self.width, "small grey wrap top", grows=isinstance(text, Formula)), height=11 * lines + 1)

    def gap(self, height: float = 5) -> None:
        self.line(height=height)

    def highlight(self, block: Block, condition: str, look: dict[str, Any]) -> None:
        """Adds a conditional format. `condition` is written for the block's top left cell."""
        rule = {
            "type": "formula",
            "criteria": f"={self.renamed(condition)}",
            "format": self.binder.styles.overlay(look),
        }
        self.sheet.conditional_format(block.address(""), rule)

    def five_digits(self, block: Block) -> None:
        """Shows five significant digits in cells of the style `size`, whose values may be of any magnitude."""
        size = f"ABS(N({self.cell(block.left, block.top)}))"
        self.highlight(block, f"OR({size}<0.01,{size}>=10^8)", {"num_format": "0.0000E+00"})
        for places in range(6, 0, -1):
            self.highlight(block, f"{size}<{10 ** (5 - places)}", {"num_format": "0." + "0" * places})

    def finish(self, has_print_area: bool = True) -> None:
        rule, whole = self.declared.rule, self.block(0, self.row - 1, 0, self.width - 1)
        for block, conditions in self._conditional:
            self.binder.layout.rows[self.renamed(self.define("", block))] = conditions
        for (_row, _column, size), block in self._growing.items():
            self.binder.layout.texts[self.renamed(self.define("", block))] = size
        name = self.renamed(self.define(SHEET_PREFIX + self.declared.key, whole))
        shown, printed = (x if x is None else self._conditions(x) for x in (rule.shown_if, rule.printed_if))
        self.binder.layout.sheets[name.removeprefix(SHEET_PREFIX)] = replace(rule, shown_if=shown, printed_if=printed)
        if rule.shown_if is not None:
            self.sheet.hide()
        if has_print_area:
            self.sheet.print_area(0, 0, whole.bottom, whole.right)
