"""Giving the texts of a lab's form the room that they need, on a copy that is printed.

A field's text changes from year to year. Left alone, a long one is cut off by its neighbour, or runs past the page.
"""

from collections.abc import Collection
from dataclasses import replace

from lxml import etree

from workbooks.text_height import text_height
from xladdin.book import Area
from xladdin.file import FileBook
from xladdin.file.cells import Place, Sheet
from xladdin.file.package import MAIN, child_of
from xladdin.file.styles import StyleTable
from xladdin.file.tables import width_of

_DIGIT_PT, _MARGIN_PT, _LINE_PER_SIZE, _USUAL_ROW_PT = 5.25, 4, 1.25, 13
_PAGE_DIGITS = 80
_AFTER_MERGES = (
    "phoneticPr", "conditionalFormatting", "dataValidations", "hyperlinks", "printOptions", "pageMargins", "pageSetup",
    "headerFooter", "rowBreaks", "colBreaks", "ignoredErrors", "drawing", "legacyDrawing", "tableParts", "extLst",
)  # fmt: skip


def fit_texts(book: FileBook, title: str, places: Collection[Place]) -> None:
    """Wrap each text that does not fit its cell, over the empty cells to its right, and make its row taller.

    A date or a number is shrunk instead, since it would be printed as ###.
    """
    sheet, styles = book.sheet(title), StyleTable(book.package, book.part)
    tags = {area: tag for tag in sheet.root.iter(f"{MAIN}mergeCell") if (area := Area.parse(tag.get("ref", ""), title))}
    blocks, edge = {(area.row, area.column): area for area in tags}, _right_edge(book, sheet)

    def needed_pt(place: Place, block: Area) -> float:
        size, text = styles.font_size(sheet.cells[place].get("s")), sheet.value(place)
        room = _DIGIT_PT * sum(width_of(sheet, block.column + n) for n in range(block.width)) - _MARGIN_PT
        return text_height(text, max(1, room / size), _LINE_PER_SIZE * size) if isinstance(text, str) else 0

    def is_free(row: int, column: int) -> bool:
        is_merged = any(0 <= row - x.row < x.height and 0 <= column - x.column < x.width for x in blocks.values())
        return column <= edge and sheet.value((row, column)) in (None, "") and not is_merged

    for place in sorted(places):
        block, cell = blocks.get(place, Area(title, *place)), sheet.cells.get(place)
        if cell is not None and isinstance(sheet.value(place), float) and styles.has_number_format(cell.get("s")):
            cell.set("s", styles.changed(cell.get("s"), alignment={"shrinkToFit": "1", "wrapText": "0"}))
        if cell is None or styles.wraps(cell.get("s")):
            continue
        while place not in blocks and needed_pt(place, block) and is_free(block.row, block.column + block.width):
            block = replace(block, width=block.width + 1)
        if needed_pt(place, block):
            cell.set("s", styles.changed(cell.get("s"), alignment={"wrapText": "1"}))
            if place not in blocks and block.width > 1:
                merges = child_of(sheet.root, "mergeCells", _AFTER_MERGES)
                etree.SubElement(merges, f"{MAIN}mergeCell", ref=block.address())
                merges.set("count", str(len(merges)))
                blocks[place] = block
    rows = {row for row, _column in places}
    for place, cell in sheet.cells.items():
        block = blocks.get(place, Area(title, *place))
        if place[0] in rows and styles.wraps(cell.get("s")) and (height_pt := needed_pt(place, block)):
            below = sum(sheet.row_height(block.row + n) or _USUAL_ROW_PT for n in range(1, block.height))
            if height_pt - below > _USUAL_ROW_PT:
                sheet.raise_row(block.row, height_pt - below)


def _right_edge(book: FileBook, sheet: Sheet) -> int:
    """The last column of the print area; or of the filled cells, but no less than a page has room for."""
    if area := book.print_area(sheet.title):
        return area.column + area.width - 1
    edge = max((column for (_row, column), cell in sheet.cells.items() if len(cell)), default=1)
    while sum(width_of(sheet, column) for column in range(1, edge + 2)) <= _PAGE_DIGITS:
        edge += 1
    return edge
