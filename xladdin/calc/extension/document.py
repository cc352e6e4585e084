"""The operations of the Book protocol on a Calc document. An area is [sheet, row, column, height, width]."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.table import CellAddress

from . import pictures

STORE_NAME = "xlchrom_store"
ERROR_CODES = {"#NULL!": 521, "#DIV/0!": 532, "#VALUE!": 519, "#REF!": 524, "#NAME?": 525, "#NUM!": 503, "#N/A": 32767}
_ERRORS = {code: text for text, code in ERROR_CODES.items()}
_BOLD = 150.0


def properties(**values: object) -> tuple[Any, ...]:
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def area_of(document: Any, cells: Any) -> list[Any]:
    at = cells.getRangeAddress()
    title = document.Sheets.getByIndex(at.Sheet).Name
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
        row.Height = max(row.Height, round(height_pt * 2540 / 72))

    def recalculate(self) -> None:
        with pictures.all_anew(self._model):
            self._model.calculateAll()

    def path(self) -> str | None:
        url = self._model.getURL()
        return str(uno.fileUrlToSystemPath(url)) if url.startswith("file:") else None

    def active_cell(self) -> list[Any] | None:
        selection = self._model.getCurrentSelection()
        return (
            area_of(self._model, selection.getCellByPosition(0, 0)) if hasattr(selection, "getRangeAddress") else None
        )

    def recalculate_cell(self, area: list[Any]) -> None:
        """Calc has no call for this, short of entering the formula again."""
        cell = self._cells(area)
        if cell.getArrayFormula():
            self._model.calculateAll()
        else:
            cell.setFormula(cell.getFormula())
            cell.getString()

    def show(self, area: list[Any]) -> None:
        sheet = self._model.Sheets.getByName(area[0])
        sheet.IsVisible = True
        self._model.CurrentController.setActiveSheet(sheet)

    def export_pdf(self, path: str, omitted: list[str]) -> None:
        sheets = [sheet for sheet in self._model.Sheets if sheet.Name in omitted and sheet.IsVisible]
        front, modified = self._model.CurrentController.ActiveSheet, self._model.isModified()
        areas = [sheet.getPrintAreas() for sheet in sheets]  # Calc prints a hidden sheet that has one
        try:
            for sheet in sheets:
                sheet.IsVisible = False
                sheet.setPrintAreas(())
            self._model.storeToURL(Path(path).as_uri(), properties(FilterName="calc_pdf_Export"))
        finally:
            for sheet, own in zip(sheets, areas):
                sheet.IsVisible = True
                sheet.setPrintAreas(own)
            self._model.CurrentController.setActiveSheet(front)
            self._model.setModified(modified)

    def save_copy(self, path: str) -> None:
        self._model.storeToURL(Path(path).as_uri(), properties(FilterName="Calc MS Excel 2007 XML"))
