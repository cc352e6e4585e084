"""The operations of the Book protocol on a Calc document. An area is [sheet, row, column, height, width]."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.lang import Locale
from com.sun.star.table import BorderLine2, CellAddress

from . import pictures

STORE_NAME = "xlchrom_store"
ERROR_CODES = {"#NULL!": 521, "#DIV/0!": 532, "#VALUE!": 519, "#REF!": 524, "#NAME?": 525, "#NUM!": 503, "#N/A": 32767}
_ERRORS = {code: text for text, code in ERROR_CODES.items()}
_BOLD, _TEXT = 150.0, 256  # com.sun.star.awt.FontWeight, com.sun.star.util.NumberFormat
_DIGIT, _THIN = 200, 18  # in hundredths of a millimetre
_ENGLISH = Locale("en", "US", "")
_DEEPEST_ROW = 4096


def properties(**values: object) -> tuple[Any, ...]:
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def area_of(document: Any, cells: Any) -> list[Any]:
    at = cells.getRangeAddress()
    return _area(document.Sheets.getByIndex(at.Sheet).Name, at)


def _area(title: str, at: Any) -> list[Any]:
    return [title, at.StartRow + 1, at.StartColumn + 1, at.EndRow - at.StartRow + 1, at.EndColumn - at.StartColumn + 1]


class Document:
    def __init__(self, model: Any) -> None:
        self._model = model

    def _cells(self, area: list[Any]) -> Any:
        title, row, column, height, width = area
        sheet = self._model.Sheets.getByName(title)
        return sheet.getCellRangeByPosition(column - 1, row - 1, column + width - 2, row + height - 2)

    def _scopes(self) -> list[Any]:
        return [self._model.NamedRanges, *(sheet.NamedRanges for sheet in self._model.Sheets)]

    def store_cell(self) -> Any:
        if self._model.NamedRanges.hasByName(STORE_NAME):
            cells = self._model.NamedRanges.getByName(STORE_NAME).getReferredCells()
            return cells and cells.getCellByPosition(0, 0)
        sheets = self._model.Sheets
        return sheets.getByName(STORE_NAME).getCellByPosition(0, 0) if sheets.hasByName(STORE_NAME) else None

    def names(self) -> list[str]:
        return [name for scope in self._scopes() for name in scope.ElementNames]

    def locate(self, name: str) -> list[Any] | None:
        own = self._model.NamedRanges
        scope = own if own.hasByName(name) else next((one for one in self._scopes() if one.hasByName(name)), None)
        cells = None if scope is None else scope.getByName(name).getReferredCells()
        return None if cells is None else area_of(self._model, cells)

    def sheets(self) -> list[str]:
        return list(self._model.Sheets.ElementNames)

    def read(self, area: list[Any]) -> list[list[object]]:
        cells = self._cells(area)

        def value(row: int, column: int, given: object) -> object:
            if given is None:
                return {"error": _ERRORS.get(cells.getCellByPosition(column, row).getError(), "#VALUE!")}
            return None if given == "" else given

        return [[value(r, c, given) for c, given in enumerate(row)] for r, row in enumerate(cells.getDataArray())]

    def formulas(self, area: list[Any]) -> list[list[str]]:
        rows = self._cells(area).getFormulaArray()  # a text that starts with = comes with an apostrophe
        return [[text.lstrip("{") if text.startswith(("=", "{=")) else "" for text in row] for row in rows]

    def write(self, area: list[Any], rows: list[list[object]]) -> None:
        """setDataArray never reads text as a formula or a number."""
        data = tuple(tuple(float(one) if isinstance(one, (int, float)) else one or "" for one in row) for row in rows)
        self._cells([*area[:3], len(rows), len(rows[0])]).setDataArray(data)

    def enter(self, corner: list[Any], rows: list[list[str]], number_formats: list[str], widths: list[float]) -> None:
        title, row, column = corner[:3]
        block, formats = self._cells([title, row, column, len(rows), len(rows[0])]), self._model.NumberFormats
        for place, code in enumerate(number_formats):
            cells = self._cells([title, row, column + place, len(rows), 1])
            if code:
                cells.NumberFormat = formats.addNewConverted(code, _ENGLISH, Locale())
            elif formats.getByKey(cells.NumberFormat).Type & _TEXT:  # it would take the formula for a text
                cells.NumberFormat = 0
        block.setFormulaArray(tuple(map(tuple, rows)))
        for place, width in enumerate(widths):
            own = block.Columns.getByIndex(place)
            own.Width = max(own.Width, round(width * _DIGIT))
        if widths:
            line = BorderLine2()
            line.LineWidth = _THIN
            block.IsTextWrapped = True
            block.TopBorder2 = block.BottomBorder2 = block.LeftBorder2 = block.RightBorder2 = line

    def add_sheet(self, title: str, hidden: bool) -> None:
        self._model.Sheets.insertNewByName(title, self._model.Sheets.Count)
        self._model.Sheets.getByName(title).IsVisible = not hidden

    def remove_sheet(self, title: str) -> None:
        self._model.Sheets.removeByName(title)

    def define(self, name: str, area: list[Any] | None) -> None:
        names = self._model.NamedRanges
        if area and names.hasByName(name):
            names.getByName(name).setContent(self._cells(area).AbsoluteName)
        elif area:
            names.addNewByName(name, self._cells(area).AbsoluteName, CellAddress(), 0)
        elif names.hasByName(name):
            names.removeByName(name)

    def tidy_table(self, area: list[Any]) -> None:
        self._cells([*area[:3], 1, area[4]]).CharWeight = _BOLD
        self._cells(area).Columns.OptimalWidth = True

    def raise_row(self, cell: list[Any], height_pt: float) -> None:
        row = self._cells(cell).Rows.getByIndex(0)
        if row.Height < (height := round(height_pt * 2540 / 72)) - 10:
            row.Height = height

    def hide_rows(self, area: list[Any], hidden: bool) -> None:
        rows = self._cells(area).Rows
        if any(row.IsVisible == hidden for row in rows):
            rows.IsVisible = not hidden

    def show_sheet(self, title: str) -> None:
        if not self._model.Sheets.getByName(title).IsVisible:
            self._model.Sheets.getByName(title).IsVisible = True

    def hide_sheet(self, title: str) -> None:
        if self._model.Sheets.getByName(title).IsVisible:
            self._model.Sheets.getByName(title).IsVisible = False

    def is_protected(self, title: str) -> bool:
        """Whether the sheet is protected or, with an empty title, the workbook's structure."""
        return bool((self._model.Sheets.getByName(title) if title else self._model).isProtected())

    def print_area(self, title: str) -> list[Any] | None:
        areas = self._model.Sheets.getByName(title).getPrintAreas()
        return _area(title, areas[0]) if len(areas) == 1 else None

    def set_print_area(self, area: list[Any]) -> None:
        """Calc also keeps the imported area as a name, and would save both if they differed."""
        sheet = self._model.Sheets.getByName(area[0])
        sheet.setPrintAreas((self._cells(area).getRangeAddress(),))
        for name in sheet.NamedRanges.ElementNames:
            if name.endswith("Print_Area"):
                sheet.NamedRanges.getByName(name).setContent(self._cells(area).AbsoluteName)

    def picture_rows(self, title: str) -> list[int]:
        sheet = self._model.Sheets.getByName(title)

        def row_at(depth: int) -> int:
            low, high = 0, _DEEPEST_ROW
            while low < high:
                middle = (low + high) // 2
                low, high = (
                    (middle + 1, high) if depth > sheet.getCellByPosition(0, middle).Position.Y else (low, middle)
                )
            return low

        return [row_at(shape.Position.Y + shape.Size.Height) for shape in sheet.DrawPage]

    def save(self) -> None:
        self._model.store()

    def recalculate(self) -> None:
        with pictures.all_anew(self._model):
            self._model.calculateAll()

    def path(self) -> str | None:
        url = self._model.getURL()
        return str(uno.fileUrlToSystemPath(url)) if url.startswith("file:") else None

    def active_cell(self) -> list[Any] | None:
        selection = self._model.getCurrentSelection()
        if hasattr(selection, "getRangeAddresses") and selection.Count:  # several blocks
            selection = selection.getByIndex(0)
        if not hasattr(selection, "getRangeAddress"):  # a picture
            return None
        return [*area_of(self._model, selection)[:3], 1, 1]

    def selection(self) -> list[list[Any]]:
        """The selected blocks, each cut to the part of the sheet that is in use."""
        selection = self._model.getCurrentSelection()
        if not hasattr(selection, "queryIntersection"):  # a picture
            return []
        sheet = self._model.CurrentController.ActiveSheet
        used = sheet.createCursor()
        used.gotoStartOfUsedArea(False)
        used.gotoEndOfUsedArea(True)
        return [_area(sheet.Name, at) for at in selection.queryIntersection(used.getRangeAddress()).getRangeAddresses()]

    def recalculate_cell(self, area: list[Any]) -> None:
        """Calc has no call for this, short of entering the formula again."""
        cell = self._cells(area).getCellByPosition(0, 0)
        if cell.getArrayFormula() or self.is_protected(area[0]):
            self._model.calculateAll()
        else:
            cell.setFormula(cell.getFormula())
            cell.getString()

    def show(self, area: list[Any]) -> None:
        sheet = self._model.Sheets.getByName(area[0])
        sheet.IsVisible = True
        self._model.CurrentController.setActiveSheet(sheet)
        self._model.CurrentController.select(self._cells(area))
        self._model.CurrentController.select(
            self._model.createInstance("com.sun.star.sheet.SheetCellRanges")
        )  # the cursor stays

    def export_pdf(self, path: str, omitted: list[str]) -> None:
        sheets = [sheet for sheet in self._model.Sheets if sheet.Name in omitted or not sheet.IsVisible]
        shown = [sheet.IsVisible for sheet in sheets]
        front, modified = self._model.CurrentController.ActiveSheet, self._model.isModified()
        areas = [sheet.getPrintAreas() for sheet in sheets]  # Calc prints a hidden sheet that has one
        try:
            for sheet in sheets:
                sheet.IsVisible = False
                sheet.setPrintAreas(())
            self._model.storeToURL(Path(path).as_uri(), properties(FilterName="calc_pdf_Export"))
        finally:
            for sheet, own, was_shown in zip(sheets, areas, shown):
                sheet.IsVisible = was_shown
                sheet.setPrintAreas(own)
            self._model.CurrentController.setActiveSheet(front)
            self._model.setModified(modified)

    def save_copy(self, path: str) -> None:
        self._model.storeToURL(Path(path).as_uri(), properties(FilterName="Calc MS Excel 2007 XML"))
