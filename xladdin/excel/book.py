"""The Book protocol over a workbook in Excel, through its object model.

Calls from Python reach Excel in the user's locale, unlike VBA's. So nothing here reads or writes the
text of a reference, a number format or a formula to be computed, except through the add-in's VBA.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any, cast

from pyfuncs.errors import WorkbookError
from pyfuncs.functions import Rows
from pyfuncs.i18n import _
from workbooks.procedures import Procedure
from xladdin.book import Area, Book
from xladdin.excel.wire import from_com
from xladdin.file.templates import blank_book

_HIDDEN, _VISIBLE, _PDF = 0, -1, 0  # xlSheetHidden, xlSheetVisible, xlTypePDF
_MANUAL, _CONTINUOUS = -4135, 1  # xlCalculationManual, xlContinuous
_ROWS_AT_ONCE = 500


def area_of(cells: Any) -> Area:
    return Area(cells.Worksheet.Name, cells.Row, cells.Column, cells.Rows.Count, cells.Columns.Count)


def _rows(value: object) -> list[list[Any]]:
    """Excel gives a single cell's content bare."""
    return [list(row) for row in value] if isinstance(value, tuple | list) else [[value]]


class ExcelBook:
    """For the length of one command: it remembers the names that it has looked up."""

    def __init__(self, workbook: Any) -> None:
        self._workbook, self._application = workbook, workbook.Application
        self._names: dict[str, tuple[str, Any]] | None = None

    def _defined(self) -> dict[str, tuple[str, Any]]:
        if self._names is None:
            found = [(str(name.Name), name) for name in self._workbook.Names]
            # A sheet's own name is spelt Sheet!name, and gives way to the workbook's.
            ordered = [
                (text.rpartition("!")[2], name) for text, name in sorted(found, key=lambda one: "!" not in one[0])
            ]
            self._names = {text.casefold(): (text, name) for text, name in ordered}
        return self._names

    def _range(self, area: Area) -> Any:
        return self._workbook.Worksheets.Item(area.sheet).Range(area.address())

    def names(self) -> list[str]:
        return [text for text, _name in self._defined().values()]

    def locate(self, name: str) -> Area | None:
        if name.casefold() not in self._defined():
            return None
        try:
            cells = self._defined()[name.casefold()][1].RefersToRange
        except Exception:  # Excel has no other way to say that a name is no range
            return None
        own = cells.Areas.Count == 1 and cells.Worksheet.Parent.Name == self._workbook.Name
        return area_of(cells) if own else None

    def sheets(self) -> list[str]:
        return [sheet.Name for sheet in self._workbook.Worksheets]

    def read(self, area: Area) -> Rows:
        return cast(Rows, from_com(_rows(self._range(area).Value2)))

    def formulas(self, area: Area) -> list[list[str]]:
        cells = self._range(area)
        pairs = (zip(*rows, strict=True) for rows in zip(_rows(cells.Formula), _rows(cells.Value2), strict=True))
        # A text that starts with = is its own "formula".
        return [[text if str(text).startswith("=") and text != value else "" for text, value in row] for row in pairs]

    def write(self, corner: Area, rows: Rows) -> None:
        if self._workbook.Worksheets.Item(corner.sheet).ProtectContents and self._range(corner.corner).Locked:
            raise WorkbookError(_("The sheet «{title}» is protected. Unprotect it.").format(title=corner.sheet))
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            # Without the apostrophe Excel would read text as if it were typed: a formula, a date or a number.
            block = [
                [f"'{cell}" if isinstance(cell, str) else cell for cell in row] for row in rows[start:][:_ROWS_AT_ONCE]
            ]
            self._range(Area(corner.sheet, corner.row + start, corner.column, len(block), len(block[0]))).Value2 = block

    def enter(
        self, corner: Area, rows: Sequence[Sequence[str]], number_formats: Sequence[str], widths: Sequence[float]
    ) -> None:
        if self._is_protected(corner.sheet):
            raise WorkbookError(_("The sheet «{title}» is protected. Unprotect it.").format(title=corner.sheet))
        block = Area(corner.sheet, corner.row, corner.column, len(rows), len(rows[0]))
        for cell, formula in zip(block.cells(), chain.from_iterable(rows), strict=True):
            self._application.Run(
                "XlchromEnter", self._range(cell), f"={formula}", number_formats[cell.column - block.column]
            )
        for column, width in enumerate(widths, block.column):
            if (cells := self._range(Area(block.sheet, block.row, column))).ColumnWidth < width:
                cells.ColumnWidth = width
        if widths:
            self._range(block).WrapText = True
            self._range(block).Borders.LineStyle = _CONTINUOUS

    def add_sheet(self, title: str, hidden: bool) -> None:
        if self._workbook.ProtectStructure:
            raise WorkbookError(_("The workbook's structure is protected, so no sheet can be added. Unprotect it."))
        front, sheets = self._workbook.ActiveSheet, self._workbook.Sheets
        sheet = sheets.Add(None, sheets.Item(sheets.Count))  # late binding loses a lone named After
        sheet.Name = title
        sheet.Visible = _HIDDEN if hidden else _VISIBLE
        front.Activate()

    def remove_sheet(self, title: str) -> None:
        alerts, self._application.DisplayAlerts = self._application.DisplayAlerts, False
        try:
            self._workbook.Worksheets.Item(title).Delete()
        finally:
            self._application.DisplayAlerts = alerts

    def define(self, name: str, area: Area | None) -> None:
        if area:
            self._range(area).Name = name
        elif name.casefold() in self._defined():
            self._defined()[name.casefold()][1].Delete()
        self._names = None

    def tidy_table(self, area: Area) -> None:
        self._range(Area(area.sheet, area.row, area.column, 1, area.width)).Font.Bold = True
        self._range(area).EntireColumn.AutoFit()

    def _is_protected(self, title: str) -> bool:
        return bool(self._workbook.Worksheets.Item(title).ProtectContents)

    def raise_row(self, cell: Area, height_pt: float) -> None:
        cells = self._range(cell)
        if cells.RowHeight < height_pt - 1 and not self._is_protected(cell.sheet):  # Excel rounds a height to pixels
            cells.RowHeight = height_pt

    def hide_rows(self, area: Area, hidden: bool) -> None:
        rows = self._range(area).EntireRow
        if not self._is_protected(area.sheet) and (area.height > 1 or rows.Hidden != hidden):
            rows.Hidden = hidden

    def show_sheet(self, title: str) -> None:
        sheet = self._workbook.Worksheets.Item(title)
        if sheet.Visible != _VISIBLE and not self._workbook.ProtectStructure:
            sheet.Visible = _VISIBLE

    def hide_sheet(self, title: str) -> None:
        sheet = self._workbook.Worksheets.Item(title)
        if sheet.Visible == _VISIBLE and not self._workbook.ProtectStructure:
            sheet.Visible = _HIDDEN

    def blank(self, procedure: Procedure, detectors: Sequence[str] = ()) -> Book:
        return blank_book(procedure, detectors)

    def print_area(self, title: str) -> Area | None:
        """With R1C1 references switched on, or on a PC with no printer, there may be none that we can read."""
        with suppress(Exception):
            return Area.parse(str(self._workbook.Worksheets.Item(title).PageSetup.PrintArea or ""), title)
        return None

    def set_print_area(self, area: Area) -> None:
        self._workbook.Worksheets.Item(area.sheet).PageSetup.PrintArea = area.address("$")

    def picture_rows(self, title: str) -> list[int]:
        return [int(shape.BottomRightCell.Row) for shape in self._workbook.Worksheets.Item(title).Shapes]

    def recalculate(self) -> None:
        """Excel cannot know that our functions depend on the store, so every formula must be computed again.

        CalculateFull would do that in all open workbooks. Switching a sheet's calculation off and on marks only its
        own formulas, and Calculate takes those that are marked.
        """
        mode, self._application.Calculation = self._application.Calculation, _MANUAL
        try:
            for sheet in self._workbook.Worksheets:
                sheet.EnableCalculation = False
                sheet.EnableCalculation = True
            self._application.Calculate()
        finally:
            self._application.Calculation = mode

    def save(self) -> None:
        self._workbook.Save()

    def close(self) -> None:
        self._workbook.Close(False)

    def key(self) -> str:
        return str(self._workbook.Name)

    def path(self) -> Path | None:
        path = Path(self._workbook.FullName)
        return path if path.is_absolute() else None  # a new workbook has a bare name, and one in the cloud a URL

    def active_cell(self) -> Area | None:
        cell = self._application.ActiveCell
        return None if cell is None else area_of(cell)

    def recalculate_cell(self, cell: Area) -> None:
        cells = self._range(cell)
        (cells.CurrentArray if cells.HasArray else cells).Calculate()

    def show(self, cell: Area) -> None:
        sheet = self._workbook.Worksheets.Item(cell.sheet)
        self.show_sheet(cell.sheet)
        if sheet.Visible == _VISIBLE:
            sheet.Activate()
            with suppress(Exception):  # a protected sheet may allow no selection
                self._range(cell).Select()

    def export_pdf(self, path: Path, omitted: Sequence[str]) -> None:
        """In a workbook whose structure is protected no sheet can be hidden, so all are printed."""
        titles = () if self._workbook.ProtectStructure else omitted
        sheets = [sheet for title in titles if (sheet := self._workbook.Worksheets.Item(title)).Visible == _VISIBLE]
        front, saved = self._workbook.ActiveSheet, self._workbook.Saved
        try:
            for sheet in sheets:
                sheet.Visible = _HIDDEN
            self._workbook.ExportAsFixedFormat(_PDF, str(path))
        finally:
            for sheet in sheets:
                sheet.Visible = _VISIBLE
            front.Activate()
            self._workbook.Saved = saved

    def save_copy(self, path: Path) -> None:
        self._workbook.SaveCopyAs(str(path))
