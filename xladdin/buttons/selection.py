"""The button that makes a layer of cells which were pasted into a sheet."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

import xlsxwriter

from pyfuncs.errors import ArgumentError
from pyfuncs.functions import Cell, CellError, Rows
from pyfuncs.i18n import _
from pyfuncs.layers import ROLES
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
        if chosen < len(numbers):
            loading.load_into(bench, book, numbers[chosen], [path])
        else:
            loading.load_layers(bench, [path])


def _side_by_side(book: Book, blocks: Sequence[Area]) -> Rows:
    are_level = len({(one.sheet, one.row, one.height) for one in blocks}) == 1
    if not (are_level and sum(one.width for one in blocks) > 1 and blocks[0].height > 2):
        raise ArgumentError(
            _("Select a column of times and a column of values, in the same rows. Their headings may be selected too.")
        )
    parts = [book.read(one) for one in sorted(blocks)]
    return [[cell for cells in row for cell in cells] for row in zip(*parts, strict=True)]


def _write(path: Path, rows: Sequence[Sequence[Cell]]) -> None:
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet()
        for place, row in enumerate(rows):
            for column, cell in enumerate(row):
                if isinstance(cell, str | CellError):
                    sheet.write_string(place, column, cell if isinstance(cell, str) else cell.value)
                else:
                    sheet.write(place, column, cell)
