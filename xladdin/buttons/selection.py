"""The button that makes a layer of cells which were pasted into a sheet."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import xlsxwriter

from pyfuncs.errors import ArgumentError, ReadError
from pyfuncs.functions import Cell, CellError, Rows
from pyfuncs.i18n import _
from pyfuncs.layers import ROLES
from pyfuncs.typed import parse_number
from xladdin.book import Area, Book
from xladdin.book.record import read_record
from xladdin.buttons import loading
from xladdin.buttons.desk import Bench
from xladdin.commands.structure.plan import Plan


def load_selection(bench: Bench) -> None:
    """The cells go through the reader of tables, so their headings, units and numbers are read as a file's are."""
    blocks = bench.book().selection()
    rows = _side_by_side(bench.book(), blocks)
    bench = bench.about_one_detector()
    name = re.sub(r'[<>"|#]', "_", f"{blocks[0].sheet} {' '.join(one.address() for one in blocks)}".replace(":", "-"))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        _write(path := Path(scratch) / f"{name[:100]}.xlsx", rows)
        plan, record = Plan.of(book := bench.book()), read_record(book)
        record.properties[ROLES] = plan.text  # an empty workbook's record does not know them yet
        numbers = plan.numbers(lambda _role: True) if plan.procedure else []
        labels = [record.where(n) if n in record.layers else record.title(n) for n in numbers]
        free = next((place for place, number in enumerate(numbers) if number not in record.layers and number > 1), 0)
        options = [*labels, _("Another layer…")]
        chosen = bench.choose(_("What is this recording?"), options, free) if numbers else 0
        try:
            if chosen < len(numbers):
                loading.load_into(bench, book, numbers[chosen], [path])
            else:
                loading.load_layers(bench, [path])
        except ReadError as error:  # the user selected cells, and knows of no file
            raise ReadError(str(error).replace(str(path), name)) from None


def _side_by_side(book: Book, blocks: Sequence[Area]) -> Rows:
    are_level = len({(one.sheet, one.row, one.height) for one in blocks}) == 1
    if not (are_level and sum(one.width for one in blocks) > 1 and blocks[0].height > 2):
        raise ArgumentError(
            _("Select a column of times and a column of values, in the same rows. Their headings may be selected too.")
        )
    columns = [column for block in sorted(blocks) for column in _columns(book, block)]
    return [list(row) for row in zip(*columns, strict=True)]


def _columns(book: Book, block: Area) -> Iterator[list[Cell]]:
    """A column of numbers must be unbroken. A number that was pasted as text counts, and words are headings."""
    for right, column in enumerate(zip(*book.read(block), strict=True)):
        cells = list(map(_as_number, column))
        numbers = [down for down, cell in enumerate(cells) if isinstance(cell, float)]
        for down, cell in enumerate(cells):
            is_hole = bool(numbers) and numbers[0] < down < numbers[-1] and not isinstance(cell, float)
            if is_hole or isinstance(cell, CellError):
                message = _("The cell {cell} holds no number. Correct it, or select the rows on one side of it.")
                raise ArgumentError(message.format(cell=Area(block.sheet, block.row + down, block.column + right)))
        yield cells


def _as_number(cell: Cell) -> Cell:
    with suppress(ArgumentError):
        return parse_number(cell) if isinstance(cell, str) else cell
    return cell


def _write(path: Path, rows: Sequence[Sequence[Cell]]) -> None:
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet()
        for place, row in enumerate(rows):
            for column, cell in enumerate(row):
                if isinstance(cell, str):
                    sheet.write_string(place, column, cell)
                else:
                    sheet.write(place, column, cell)
