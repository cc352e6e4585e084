"""The Book protocol over a workbook in Excel, through its object model.

Calls from Python reach Excel in the user's locale, unlike VBA's. So nothing here reads or writes the
text of a reference, a number format or a formula to be computed, except through the add-in's VBA.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, cast

from pyfuncs.errors import WorkbookError
from pyfuncs.functions import Rows
from pyfuncs.i18n import _
from workbooks.procedures import Procedure
from xladdin.book import Area, Book
from xladdin.excel.overview import Overview, run_macro
from xladdin.excel.synced_files import local_file
from xladdin.excel.wire import from_com
from xladdin.file.templates import blank_book

_HIDDEN, _VISIBLE, _PDF = 0, -1, 0  # xlSheetHidden, xlSheetVisible, xlTypePDF
_MANUAL, _CONTINUOUS = -4135, 1  # xlCalculationManual, xlContinuous
_ROWS_AT_ONCE, _TALLEST_ROW_PT = 500, 409


def area_of(cells: Any) -> Area:
    return Area(cells.Worksheet.Name, cells.Row, cells.Column, cells.Rows.Count, cells.Columns.Count)


def _protected(title: str) -> WorkbookError:
    return WorkbookError(_("The sheet «{title}» is protected. Unprotect it.").format(title=title))


class ExcelBook:
    """A workbook in Excel. Use it for one command only, since it caches what it reads. It skips needless changes."""

    def __init__(self, workbook: Any) -> None:
        self._workbook, self._application = workbook, workbook.Application
        self._seen = Overview(workbook, self._application)
        self._range, self._sheet = self._seen.range, self._seen.worksheet

    def names(self) -> list[str]:
        return [name.bare for name in self._seen.names().values()]

    def locate(self, name: str) -> Area | None:
        found = self._seen.names().get(name.casefold())
        return found.area if found else None

    def sheets(self) -> list[str]:
        return list(self._seen.sheets())

    def read(self, area: Area) -> Rows:
        return cast(Rows, from_com(self._seen.cells(area, "Value2")))

    def formulas(self, area: Area) -> list[list[str]]:
        both = zip(self._seen.cells(area, "Formula"), self._seen.cells(area, "Value2"), strict=True)
        pairs = (zip(*rows, strict=True) for rows in both)
        # A text that starts with = is its own "formula".
        return [[text if str(text).startswith("=") and text != value else "" for text, value in row] for row in pairs]

    def write(self, corner: Area, rows: Rows) -> None:
        whole = replace(corner, height=len(rows), width=len(rows[0]))
        if self._is_protected(corner.sheet) and self._range(whole).Locked is not False:  # None if only some are locked
            raise _protected(corner.sheet)
        self._seen.forget_cells()
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            # Without the apostrophe Excel would read text as if it were typed: a formula, a date or a number.
            block = [
                [f"'{cell}" if isinstance(cell, str) else cell for cell in row] for row in rows[start:][:_ROWS_AT_ONCE]
            ]
            self._range(replace(whole, row=corner.row + start, height=len(block))).Value2 = block

    def enter(
        self, corner: Area, rows: Sequence[Sequence[str]], number_formats: Sequence[str], widths: Sequence[float]
    ) -> None:
        if self._is_protected(corner.sheet):
            raise _protected(corner.sheet)
        self._seen.forget_cells()
        self._seen.forget_sheets()  # a formula may draw
        block = Area(corner.sheet, corner.row, corner.column, len(rows), len(rows[0]))
        for cell, formula in zip(block.cells(), chain.from_iterable(rows), strict=True):
            number_format = number_formats[cell.column - block.column]
            run_macro(self._application, "XlchromEnter", self._range(cell), f"={formula}", number_format)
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
        if title.casefold() in (str(one.Name).casefold() for one in sheets):  # a chart's sheet, which `sheets` omits
            raise WorkbookError(
                _(
                    "The workbook has a chart sheet «{title}», and xlchrom needs that name for a sheet of its own. "
                    "Rename the chart sheet."
                ).format(title=title)
            )
        self._seen.forget_all()
        sheet = sheets.Add(None, sheets.Item(sheets.Count))  # late binding loses a lone named After
        sheet.Name = title
        sheet.Visible = _HIDDEN if hidden else _VISIBLE
        with suppress(Exception):  # a workbook with a hidden window has no sheet in front
            front.Activate()

    def remove_sheet(self, title: str) -> None:
        alerts, self._application.DisplayAlerts = self._application.DisplayAlerts, False
        try:
            self._sheet(title).Delete()
        finally:
            self._seen.forget_all()
            self._application.DisplayAlerts = alerts

    def define(self, name: str, area: Area | None) -> None:
        if area == self.locate(name) and area:
            return
        if area:
            self._range(area).Name = name
        elif found := self._seen.names().get(name.casefold()):
            self._workbook.Names.Item(found.spelt).Delete()
        self._seen.forget_all()

    def tidy_table(self, area: Area) -> None:
        with suppress(Exception):  # this is only formatting, which a protected sheet may refuse
            self._range(replace(area, height=1)).Font.Bold = True
            self._range(area).EntireColumn.AutoFit()

    def _is_protected(self, title: str) -> bool:
        return title in self._seen.sheets() and self._seen.sheets()[title].is_protected

    def raise_row(self, cell: Area, height_pt: float) -> None:
        """Make the row at least this tall, within Excel's rounding to pixels.

        A hidden row is left, or it would show.
        """
        height_pt = min(height_pt, _TALLEST_ROW_PT)
        if 0 < self._seen.row_height(cell.sheet, cell.row) < height_pt - 1 and not self._is_protected(cell.sheet):
            self._range(cell).RowHeight = height_pt
            self._seen.forget_cells()

    def hide_rows(self, area: Area, hidden: bool) -> None:
        heights = (self._seen.row_height(area.sheet, row) for row in range(area.row, area.row + area.height))
        if not self._is_protected(area.sheet) and any((height == 0) != hidden for height in heights):
            with suppress(Exception):  # Excel refuses to hide rows if that would push a note off the sheet
                self._range(area).EntireRow.Hidden = hidden
            self._seen.forget_cells()

    def _set_visible(self, title: str, is_visible: bool) -> None:
        if self._seen.sheets()[title].is_visible != is_visible:
            with suppress(Exception):  # the structure may be protected, and the last visible sheet cannot be hidden
                self._sheet(title).Visible = _VISIBLE if is_visible else _HIDDEN
            self._seen.forget_sheets()

    def show_sheet(self, title: str) -> None:
        self._set_visible(title, True)

    def hide_sheet(self, title: str) -> None:
        self._set_visible(title, False)

    def blank(self, procedure: Procedure, detectors: Sequence[str] = ()) -> Book:
        return blank_book(procedure, detectors)

    def print_area(self, title: str) -> Area | None:
        """The sheet's print area. It may be unreadable with R1C1 references switched on, or on a PC with no printer."""
        return self._seen.sheets()[title].print_area

    def set_print_area(self, area: Area) -> None:
        with suppress(Exception):  # a PC with no printer refuses
            self._sheet(area.sheet).PageSetup.PrintArea = area.address("$")
        self._seen.forget_sheets()

    def picture_rows(self, title: str) -> list[int]:
        return self._seen.sheets()[title].picture_rows

    def recalculate(self) -> None:
        """Excel cannot know that our functions depend on the store, so every formula must be computed again.

        CalculateFull would do that in all open workbooks. Switching a sheet's calculation off and on marks only its
        own formulas, and Calculate takes those that are marked.
        """
        mode, self._application.Calculation = self._application.Calculation, _MANUAL
        try:
            for sheet in map(self._sheet, self.sheets()):
                sheet.EnableCalculation = False
                sheet.EnableCalculation = True
            self._application.Calculate()
        finally:
            self._seen.forget_cells()
            self._seen.forget_sheets()  # formulas draw pictures
            self._application.Calculation = mode

    def save(self) -> None:
        self._workbook.Save()
        self._seen.forget_all()  # the add-in hears of a save, and may note something

    def close(self) -> None:
        self._workbook.Close(False)

    def key(self) -> str:
        return str(self._workbook.Name)

    def path(self) -> Path | None:
        return local_file(str(self._workbook.FullName))

    def active_cell(self) -> Area | None:
        with suppress(Exception):  # a chart's sheet has none
            return area_of(self._application.ActiveCell)
        return None

    def selection(self) -> list[Area]:
        with suppress(Exception):  # a picture or a chart is selected
            used = self._workbook.ActiveSheet.UsedRange
            blocks = (self._application.Intersect(one, used) for one in self._application.Selection.Areas)
            return [area_of(one) for one in blocks if one is not None]
        return []

    def recalculate_cell(self, cell: Area) -> None:
        cells = self._range(cell)
        (cells.CurrentArray if cells.HasArray else cells).Calculate()
        self._seen.forget_cells()

    def show(self, cell: Area) -> None:
        self.show_sheet(cell.sheet)
        with suppress(Exception):  # the sheet may have stayed hidden, and a protected one may allow no selection
            self._sheet(cell.sheet).Activate()
            self._range(cell).Select()

    def export_pdf(self, path: Path, omitted: Sequence[str]) -> None:
        """Print all visible sheets but `omitted`.

        If the structure is protected, none can be hidden, so all are printed.
        """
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
            if sheets:
                front.Activate()
            self._workbook.Saved = saved

    def save_copy(self, path: Path) -> None:
        self._workbook.SaveCopyAs(str(path))
