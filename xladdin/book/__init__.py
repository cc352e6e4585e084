"""The Book protocol: all that commands need of a workbook. Each host implements it (see docs/architecture.md)."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, lru_cache
from itertools import groupby
from typing import TYPE_CHECKING, Protocol

import workbooks.functions  # noqa: F401  (every host must know CheckData)
from pyfuncs.functions import Cell, Rows
from pyfuncs.typed import LAST_DAY, from_serial

if TYPE_CHECKING:
    from workbooks.form.procedure import Procedure

MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384

_CELL = r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})"
_REFERENCE = re.compile(rf"=?(?:(?:'((?:[^']|'')+)'|([^'!\s(),:\[\]]+))!)?{_CELL}(?::{_CELL})?")


def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


@cache
def column_letters(number: int) -> str:
    return column_letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number else ""


@dataclass(frozen=True, order=True)
class Area:
    """A block of cells. Rows and columns count from 1."""

    sheet: str
    row: int
    column: int
    height: int = 1
    width: int = 1

    @classmethod
    @lru_cache(maxsize=10_000)
    def parse(cls, text: str, sheet: str = "") -> "Area | None":
        """Parse a reference such as `Лист!$A$1:$B$2`. Returns None for anything but one plain block."""
        match = _REFERENCE.fullmatch(text.strip())
        if match is None:
            return None
        rows = sorted((int(match[4]), int(match[6] or match[4])))
        columns = sorted((column_number(match[3]), column_number(match[5] or match[3])))
        if rows[0] < 1 or rows[1] > MAX_ROWS or columns[1] > MAX_COLUMNS:
            return None
        title = match[1].replace("''", "'") if match[1] else match[2] or sheet
        return cls(title, rows[0], columns[0], rows[1] - rows[0] + 1, columns[1] - columns[0] + 1)

    def address(self, mark: str = "") -> str:
        """`A1:B2`, or `$A$1:$B$2` with a `mark` of `$`."""
        first = f"{mark}{column_letters(self.column)}{mark}{self.row}"
        last = f"{mark}{column_letters(self.column + self.width - 1)}{mark}{self.row + self.height - 1}"
        return first if first == last else f"{first}:{last}"

    def reference(self) -> str:
        return "'" + self.sheet.replace("'", "''") + "'!" + self.address("$")

    def __str__(self) -> str:
        return f"{self.sheet}!{self.address()}"

    @property
    def corner(self) -> "Area":
        return Area(self.sheet, self.row, self.column)

    def cells(self) -> Iterator["Area"]:
        for row in range(self.row, self.row + self.height):
            for column in range(self.column, self.column + self.width):
                yield Area(self.sheet, row, column)


class Book(Protocol):
    def names(self) -> list[str]:
        """All defined names."""

    def locate(self, name: str) -> Area | None:
        """The block that a name, in any letter case, stands for. None if it is absent or broken."""

    def sheets(self) -> list[str]: ...

    def read(self, area: Area) -> Rows:
        """Values as last computed. A date is its day number."""

    def formulas(self, area: Area) -> list[list[str]]:
        """Each cell's formula, starting with `=`, or an empty text."""

    def write(self, corner: Area, rows: Rows) -> None:
        """Write constants. Text stays text whatever it starts with; None empties a cell."""

    def add_sheet(self, title: str, hidden: bool) -> None: ...

    def remove_sheet(self, title: str) -> None:
        """Remove a sheet that `add_sheet` made."""

    def define(self, name: str, area: Area | None) -> None:
        """Make a name stand for a block. None deletes the name."""

    def tidy_table(self, area: Area) -> None:
        """Give a block a bold first row and columns wide enough."""

    def raise_row(self, cell: Area, height_pt: float) -> None:
        """Make the cell's row at least this tall."""

    def hide_rows(self, area: Area, hidden: bool) -> None: ...

    def show_sheet(self, title: str) -> None:
        """Unhide the sheet."""

    def hide_sheet(self, title: str) -> None: ...

    def print_area(self, title: str) -> Area | None:
        """The sheet's print area, or None unless that is a single block."""

    def set_print_area(self, area: Area) -> None: ...

    def picture_rows(self, title: str) -> list[int]:
        """The row in which each of the sheet's pictures and shapes ends."""

    def recalculate(self) -> None: ...

    def blank(self, procedure: "Procedure", detectors: Sequence[str] = ()) -> "Book":
        """An empty workbook in memory, to compare this one with."""


def value_of(book: Book, name: str) -> Cell:
    """The value in a name's first cell; None if there is no such name."""
    area = book.locate(name)
    return book.read(area.corner)[0][0] if area else None


def text_of(book: Book, name: str) -> str:
    """A named cell's content as text. A number, such as a serial number, is given as its digits."""
    value = value_of(book, name)
    return f"{value:.15g}" if isinstance(value, float) else value.strip() if isinstance(value, str) else ""


def date_of(book: Book, name: str) -> date | None:
    value = value_of(book, name)
    return from_serial(value).date() if isinstance(value, float) and 1 <= value <= LAST_DAY else None


def values_of(book: Book, name: str) -> list[Cell]:
    area = book.locate(name)
    return [cell for row in book.read(area) for cell in row] if area else []


def free_title(book: Book, wanted: str) -> str:
    """`wanted`, numbered if a sheet already has that title."""
    taken = {title.casefold() for title in book.sheets()}
    titles = (wanted if number == 1 else f"{wanted} {number}" for number in range(1, len(taken) + 2))
    return next(title for title in titles if title.casefold() not in taken)


def show_rows(book: Book, corner: Area, shown: Iterable[bool | None]) -> None:
    """Show or hide the rows from `corner` down, one for each item of `shown`. None leaves a row as it is."""
    row = corner.row
    for is_shown, run in groupby(shown):
        height = len(list(run))
        if is_shown is not None:
            book.hide_rows(Area(corner.sheet, row, 1, height), not is_shown)
        row += height
