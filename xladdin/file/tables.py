"""The cell formats that commands change: a listing's bold heading and fitting columns, and a percentage."""

import copy
import re

from lxml import etree

from xladdin.book import Area
from xladdin.file.cells import Sheet
from xladdin.file.package import MAIN, Element, remove
from xladdin.file.styles import place_of

_NARROWEST, _USUAL_WIDTH, _WIDEST = 7, 9.1, 70
_PERCENTAGES: dict[str | None, str] = {"9": "0%", "10": "0.00%"}


def tidy_table(sheet: Sheet, area: Area, styles: str | None) -> None:
    """Give a table a bold first row and columns that fit. `styles` is the name of the styles part."""
    root = sheet.package.touch(sheet.part)
    for old in root.findall(f"{MAIN}cols"):
        remove(old)
    columns = etree.Element(f"{MAIN}cols")
    corner = sheet.cells.get((area.row, area.column + area.width - 1))
    is_plain = styles and corner is not None and not _is_bold(corner, sheet.package.tree(styles))
    bold = _bold_style(sheet.package.touch(styles)) if styles and is_plain else None
    for column in range(area.column, area.column + area.width):
        values = [sheet.value((row, column)) for row in range(area.row, area.row + area.height)]
        longest = max(len(f"{value:.10g}" if isinstance(value, float) else str(value or "")) for value in values)
        width = min(_WIDEST, max(_NARROWEST, 1.15 * longest + 2))
        etree.SubElement(columns, f"{MAIN}col", min=str(column), max=str(column), width=f"{width:.1f}", customWidth="1")
        if bold and (area.row, column) in sheet.cells:
            sheet.cells[area.row, column].set("s", bold)
    next(root.iter(f"{MAIN}sheetData")).addprevious(columns)


def width_of(sheet: Sheet, column: int) -> float:
    """A column's width in digits of the default font; 0 if it is hidden."""
    span = _span_of(sheet, column)
    if span is not None and span.get("hidden") in ("1", "true"):
        return 0
    return _USUAL_WIDTH if span is None else float(span.get("width") or _USUAL_WIDTH)


def _span_of(sheet: Sheet, column: int) -> Element | None:
    spans = sheet.root.iterfind(f"{MAIN}cols/{MAIN}col")
    return next((one for one in spans if int(one.get("min", 0)) <= column <= int(one.get("max", 0))), None)


def widen(sheet: Sheet, column: int, width: float) -> None:
    """Make a column at least this wide."""
    if width_of(sheet, column) >= width:
        return
    root, span = sheet.package.touch(sheet.part), _span_of(sheet, column)
    if (columns := root.find(f"{MAIN}cols")) is None:
        next(root.iter(f"{MAIN}sheetData")).addprevious(columns := etree.Element(f"{MAIN}cols"))
    if span is None:
        span = etree.SubElement(columns, f"{MAIN}col", min=str(column), max=str(column))
    for first, last in ((int(span.get("min", 0)), column - 1), (column + 1, int(span.get("max", 0)))):
        if first <= last:
            columns.append(rest := copy.copy(span))
            rest.attrib.update({"min": str(first), "max": str(last)})
    span.attrib.update({"min": str(column), "max": str(column), "width": f"{width:g}", "customWidth": "1"})
    columns[:] = sorted(columns, key=lambda one: int(one.get("min", 0)))


def has_percent_format(sheet: Sheet, area: Area, styles: str) -> bool:
    cell, root = sheet.cells.get((area.row, area.column)), sheet.package.tree(styles)
    formats, place = root.findall(f"{MAIN}cellXfs/{MAIN}xf"), "" if cell is None else cell.get("s", "")
    if not (place.isdecimal() and int(place) < len(formats)):
        return False
    own = root.iterfind(f"{MAIN}numFmts/{MAIN}numFmt")  # those of conditional formats may have the same ids
    codes = {one.get("numFmtId"): one.get("formatCode", "") for one in own} | _PERCENTAGES
    return "%" in re.sub(r'"[^"]*"|\\.', "", codes.get(formats[int(place)].get("numFmtId"), ""))


def drop_percent_format(sheet: Sheet, area: Area, styles: str) -> bool:
    if not has_percent_format(sheet, area, styles):
        return False
    cell, formats = sheet.cells[area.row, area.column], next(sheet.package.tree(styles).iter(f"{MAIN}cellXfs"))
    for part in (styles, sheet.part):
        sheet.package.touch(part)
    style = copy.deepcopy(formats[int(cell.get("s", ""))])
    style.set("numFmtId", "0")
    cell.set("s", place_of(style, formats))
    return True


def _is_bold(cell: Element, styles: Element) -> bool:
    formats, fonts = styles.findall(f"{MAIN}cellXfs/{MAIN}xf"), styles.findall(f"{MAIN}fonts/{MAIN}font")
    try:
        return fonts[int(formats[int(cell.get("s", 0))].get("fontId", 0))].find(f"{MAIN}b") is not None
    except (ValueError, IndexError):
        return False


def _bold_style(styles: Element) -> str | None:
    """The number of a cell format that is the default one in bold, added if there is none."""
    fonts, formats = styles.find(f"{MAIN}fonts"), styles.find(f"{MAIN}cellXfs")
    if fonts is None or formats is None or not (len(fonts) and len(formats)):
        return None
    font, style = copy.deepcopy(fonts[0]), copy.deepcopy(formats[0])
    font[:] = [etree.Element(f"{MAIN}b"), *(part for part in font if part.tag != f"{MAIN}b")]
    style.set("fontId", place_of(font, fonts))
    style.set("applyFont", "1")
    return place_of(style, formats)
