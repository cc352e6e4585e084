"""One worksheet's cells in its XML."""

import bisect
import re
from collections.abc import Iterator, Sequence
from datetime import datetime

from lxml import etree

from pyfuncs.errors import WorkbookError
from pyfuncs.functions import Cell, CellError
from pyfuncs.i18n import _
from pyfuncs.typed import to_serial
from xladdin.book import Area, column_letters
from xladdin.file.package import MAIN, Element, Package, damaged

Place = tuple[int, int]

C, F, V = f"{MAIN}c", f"{MAIN}f", f"{MAIN}v"
_T = f"{MAIN}t"
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_LONGEST_TEXT = 32_767
_COLUMNS = {column_letters(number): number for number in range(1, 128)}


def escaped(text: str) -> str:
    """Text as a workbook's XML holds it, with what XML cannot carry as `_xHHHH_`."""
    if text.isprintable() and "_x" not in text:  # as the store is
        return text
    return _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def rich_text(element: Element) -> str:
    """The text of a shared or inline string, without its phonetic hints."""
    if len(element) == 1 and element[0].tag == _T:
        return unescaped(element[0].text or "")
    parts = [*element.findall(f"{MAIN}t"), *element.findall(f"{MAIN}r/{MAIN}t")]
    return unescaped("".join(part.text or "" for part in parts))


def _stored(cell: Element) -> str | None:
    """As `findtext`, which takes three times as long."""
    for child in cell:
        if child.tag == V:
            return child.text or ""
    return None


def index_cells(root: Element) -> tuple[dict[int, Element], dict[Place, Element]]:
    """Rows and cells by number. Those that leave their place implicit get it written in."""
    rows: dict[int, Element] = {}
    cells: dict[Place, Element] = {}
    number = 0
    for row in root.iterfind(f"{MAIN}sheetData/{MAIN}row"):
        stated = row.get("r", "")
        number, column = int(stated) if stated.isdecimal() and len(stated) < 8 else number + 1, 0
        row.set("r", str(number))
        rows[number], suffix = row, str(number)
        for cell in row.iterchildren(C):
            address = cell.get("r", "")
            if known := address.endswith(suffix) and _COLUMNS.get(address[: -len(suffix)]):
                column = known
            else:
                area = Area.parse(address or f"{column_letters(column + 1)}{number}")
                if area is None or area.row != number:
                    raise damaged()
                column = area.column
                cell.set("r", area.address())
            cells[number, column] = cell
    return rows, cells


class Sheet:
    def __init__(self, package: Package, part: str, title: str, strings: Sequence[str]) -> None:
        self.package, self.part, self.title = package, part, title
        self.root = package.tree(part)
        self._strings = strings
        self._rows, self.cells = index_cells(self.root)
        self._row_numbers = sorted(self._rows)
        found = {formula.getparent(): formula for formula in self.root.iter(F)}
        self._formulas = {place: found[cell] for place, cell in self.cells.items() if cell in found}
        self._values: dict[Place, Cell] = {}

    def value(self, place: Place) -> Cell:
        """It is read from the XML once, so a cell's content is changed only by `write` and `keep_result`."""
        if place not in self.cells:
            return None
        if place not in self._values:
            self._values[place] = self._parsed(self.cells[place])
        return self._values[place]

    def _parsed(self, cell: Element) -> Cell:
        if not len(cell):
            return None
        kind, text = cell.get("t", "n"), _stored(cell)
        if kind == "inlineStr" and (inline := cell.find(f"{MAIN}is")) is not None:
            return rich_text(inline)
        if text is None or (not text and kind != "str"):
            return None
        try:
            match kind:
                case "n":
                    return float(text)
                case "s":
                    return self._strings[int(text)]
                case "b":
                    return text.strip() in ("1", "true")
                case "e":
                    return next((error for error in CellError if error.value == text), CellError.VALUE)
                case "d":
                    return to_serial(datetime.fromisoformat(text).replace(tzinfo=None))
                case _:
                    return unescaped(text)
        except (ValueError, IndexError) as error:
            raise damaged() from error

    def row_height(self, number: int) -> float:
        """In points; 0 if the sheet does not say."""
        row = self._rows.get(number)
        return 0 if row is None else float(row.get("ht") or 0)

    def raise_row(self, number: int, height_pt: float) -> None:
        if self.row_height(number) < height_pt:
            self.package.touch(self.part)
            self._row(number).attrib.update({"ht": f"{height_pt:g}", "customHeight": "1"})

    def hide_rows(self, numbers: range, hidden: bool) -> None:
        for row in map(self._rows.get, numbers):
            if row is not None and (row.get("hidden") in ("1", "true")) != hidden:
                self.package.touch(self.part)
                row.attrib.pop("hidden", "")
                row.attrib.update({"hidden": "1"} if hidden else {})

    def formula_cells(self) -> Iterator[tuple[Place, Element]]:
        return iter(list(self._formulas.items()))

    def freeze(self) -> None:
        """Put each formula's value in its place."""
        for place, formula in self.formula_cells():
            formula.attrib.pop("ref", "")
            self.write(place, self.value(place))

    def formula(self, place: Place) -> str:
        """A cell that shares another's formula gives that one's text, with its references not moved."""
        formula = self._formulas.get(place)
        if formula is None:
            return ""
        if not formula.text and formula.get("t") == "shared":
            sharers = (other for _place, other in self.formula_cells() if other.get("si") == formula.get("si"))
            return "=" + next((other.text for other in sharers if other.text), "")
        return f"={formula.text or ''}"

    def write(self, place: Place, value: Cell) -> None:
        """Make the cell a constant, keeping its format."""
        if value is None and place not in self.cells:
            return
        if isinstance(value, str) and len(value) > _LONGEST_TEXT:
            raise WorkbookError(_("A cell holds at most 32,767 characters. Shorten the text."))
        cell = self._cell(place)
        if (formula := self._formulas.get(place)) is not None and ":" in formula.get("ref", ""):
            raise WorkbookError(
                _("{cell} holds a formula that other cells share, so it cannot be overwritten.").format(
                    cell=Area(self.title, *place)
                )
            )
        self.package.touch(self.part)
        self._formulas.pop(place, None)
        self._values.pop(place, None)
        cell[:] = []
        for attribute in ("t", "cm", "vm"):
            cell.attrib.pop(attribute, "")
        if isinstance(value, str):
            cell.set("t", "inlineStr")
            etree.SubElement(etree.SubElement(cell, f"{MAIN}is"), f"{MAIN}t", {_SPACE: "preserve"}).text = escaped(
                value
            )
        elif value is not None:
            self.keep_result(place, value)

    def put_formula(self, place: Place, formula: str) -> Element:
        """Without its `=`. Gives the cell."""
        self.write(place, None)
        self.package.touch(self.part)
        self._formulas[place] = etree.SubElement(self._cell(place), F)
        self._formulas[place].text = formula
        return self._cell(place)

    def keep_result(self, place: Place, value: Cell) -> None:
        """Store the value that a viewer shows until it recalculates."""
        cell = self._cell(place)
        if isinstance(value, bool):
            kind, text = "b", str(int(value))
        elif isinstance(value, CellError):
            kind, text = "e", value.value
        elif isinstance(value, str):
            kind, text = "str", escaped(value)
        else:
            kind, text = "n", repr(float(value or 0)).removesuffix(".0")
        old_kind = cell.get("t", "n")
        if (old_kind, _stored(cell)) == (kind, text):
            return
        self.package.touch(self.part)
        self._values.pop(place, None)
        for child in list(cell):
            if child.tag != F:
                cell.remove(child)
        if kind != old_kind:
            cell.attrib.pop("t", "")
            cell.attrib.update({} if kind == "n" else {"t": kind})
        etree.SubElement(cell, V, {_SPACE: "preserve"} if text != text.strip() else {}).text = text

    def _cell(self, place: Place) -> Element:
        if place not in self.cells:
            number, column = place
            row = self._row(number)
            row.attrib.pop("spans", "")
            cell = self.cells[place] = etree.Element(f"{MAIN}c", r=f"{column_letters(column)}{number}")
            if style := self._inherited_style(row, column):
                cell.set("s", style)
            before = [area for other in row if (area := Area.parse(other.get("r", ""))) and area.column < column]
            row.insert(len(before), cell)
            for stale in self.root.findall(f"{MAIN}dimension"):
                self.root.remove(stale)
        return self.cells[place]

    def _inherited_style(self, row: Element, column: int) -> str | None:
        if row.get("customFormat") in ("1", "true"):
            return row.get("s")
        for span in self.root.iterfind(f"{MAIN}cols/{MAIN}col"):
            ends = [int(end) for end in (span.get("min", ""), span.get("max", "")) if end.isdecimal()]
            if len(ends) == 2 and ends[0] <= column <= ends[1]:
                return span.get("style")
        return None

    def _row(self, number: int) -> Element:
        if number not in self._rows:
            data = self.root.find(f"{MAIN}sheetData")
            if data is None:
                raise damaged()
            row = self._rows[number] = etree.Element(f"{MAIN}row", r=str(number))
            position = bisect.bisect(self._row_numbers, number)
            if position:
                self._rows[self._row_numbers[position - 1]].addnext(row)
            else:
                data.insert(0, row)
            self._row_numbers.insert(position, number)
        return self._rows[number]
