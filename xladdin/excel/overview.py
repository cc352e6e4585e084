"""Reading an open workbook in few calls. Each call crosses processes, and a command asks thousands of small questions.

So names, sheets and rows' heights come in bulk from vba/Overview.bas, cells come a sheet at a time, and all of it is
remembered until the command changes something.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pyfuncs.errors import InstallError
from pyfuncs.i18n import _
from xladdin.book import MAX_ROWS, Area

ADD_IN = "xlchrom.xlam"
_SPARE_ROWS, _LEAST_COLUMNS = 100, 40  # commands look this far under and beside a sheet's named cells
_MOST_CELLS = 200_000  # a larger block takes longer to fetch than the calls that it saves
_ROWS_AT_ONCE = 200


@dataclass(frozen=True)
class SheetState:
    is_visible: bool
    is_protected: bool
    picture_rows: list[int]
    print_area: Area | None


@dataclass(frozen=True)
class DefinedName:
    """A defined name and its block. A name that is local to a sheet is `spelt` as Sheet!name."""

    spelt: str
    area: Area | None

    @property
    def bare(self) -> str:
        return self.spelt.rpartition("!")[2]


def as_rows(value: object) -> list[list[Any]]:
    """A range's values as rows. For a single cell Excel returns the bare value."""
    return [list(row) for row in value] if isinstance(value, tuple | list) else [[value]]


def run_macro(application: Any, name: str, *arguments: object) -> Any:
    """Run a macro of the add-in. Its bare name is tried too, since the add-in's file may have another name."""
    with suppress(Exception):
        return application.Run(f"{ADD_IN}!{name}", *arguments)
    try:
        return application.Run(name, *arguments)
    except Exception as error:  # Excel has one error for all that it refuses
        raise InstallError(
            _(
                "The xlchrom add-in does not answer in this Excel. Start Excel from its own icon, so that it loads "
                "its add-ins. If that does not help, install xlchrom again."
            )
        ) from error


class Overview:
    def __init__(self, workbook: Any, application: Any) -> None:
        self._workbook, self._application = workbook, application
        self._names: dict[str, DefinedName] | None = None
        self._states: dict[str, SheetState] | None = None
        self._worksheets: dict[str, Any] = {}
        self._ranges: dict[Area, Any] = {}
        self._blocks: dict[tuple[str, str], list[list[Any]]] = {}
        self._heights: dict[tuple[str, int], list[float]] = {}

    def forget_cells(self) -> None:
        self._blocks.clear()
        self._heights.clear()

    def forget_sheets(self) -> None:
        self._states = None

    def forget_all(self) -> None:
        self._names = self._states = None
        self._worksheets.clear()
        self._ranges.clear()
        self.forget_cells()

    def _items(self, macro: str, *arguments: object) -> list[str]:
        return str(run_macro(self._application, macro, *arguments) or "").split("/")[1:]

    def names(self) -> dict[str, DefinedName]:
        """The defined names, by the bare name in lower case. The workbook's name wins over a sheet's local one."""
        if self._names is None:
            found = []
            for spelt, title, *numbers in (item.split(":") for item in self._items("XlchromNames", self._workbook)):
                found.append(DefinedName(spelt, Area(title, *map(int, numbers)) if len(numbers) == 4 else None))
            self._names = {one.bare.casefold(): one for one in sorted(found, key=lambda one: "!" not in one.spelt)}
        return self._names

    def sheets(self) -> dict[str, SheetState]:
        if self._states is None:
            items = (item.split(":", 4) for item in self._items("XlchromSheets", self._workbook))
            self._states = {
                title: SheetState(shown != "0", locked != "0", list(map(int, rows.split())), Area.parse(printed, title))
                for title, shown, locked, rows, printed in items
            }
        return self._states

    @cached_property
    def _collection(self) -> Any:
        return self._workbook.Worksheets

    def worksheet(self, title: str) -> Any:
        if title not in self._worksheets:
            self._worksheets[title] = self._collection.Item(title)
        return self._worksheets[title]

    def range(self, area: Area) -> Any:
        if area not in self._ranges:
            self._ranges[area] = self.worksheet(area.sheet).Range(area.address())
        return self._ranges[area]

    def cells(self, area: Area, member: str) -> list[list[Any]]:
        """The block's values or formulas, from the cached sheet if possible. `member` is Value2 or Formula."""
        bottom, right = area.row + area.height - 1, area.column + area.width - 1
        block = self._blocks.get((area.sheet, member), [])
        if len(block) < bottom or len(block[0]) < right:
            whole = self._block_around(area.sheet, bottom, right)
            if whole.height * whole.width > _MOST_CELLS:
                return as_rows(getattr(self.range(area), member))
            try:
                block = self._blocks[area.sheet, member] = as_rows(getattr(self.range(whole), member))
            except Exception:  # some other cell of the block, such as one whose formula is hidden, cannot be read
                return as_rows(getattr(self.range(area), member))
        return [row[area.column - 1 : right] for row in block[area.row - 1 : bottom]]

    def _block_around(self, title: str, bottom: int, right: int) -> Area:
        for area in (one.area for one in self.names().values() if one.area and one.area.sheet == title):
            last_row, last_column = area.row + area.height - 1, area.column + area.width - 1
            if last_row * max(last_column, _LEAST_COLUMNS) < _MOST_CELLS // 2:
                bottom, right = max(bottom, last_row), max(right, last_column)
        return Area(title, 1, 1, min(bottom + _SPARE_ROWS, MAX_ROWS), max(right + 1, _LEAST_COLUMNS))

    def row_height(self, title: str, row: int) -> float:
        """The row's height in points, or 0 if it is hidden."""
        first = row - (row - 1) % _ROWS_AT_ONCE
        if (title, first) not in self._heights:
            last = min(first + _ROWS_AT_ONCE - 1, MAX_ROWS)
            items = self._items("XlchromRowHeights", self.worksheet(title), first, last)
            self._heights[title, first] = [int(item) / 100 for item in items]
        return self._heights[title, first][row - first]
