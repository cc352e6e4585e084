"""The rows of the two series, as their sheets show them."""

import math
from dataclasses import dataclass
from datetime import datetime

from pyfuncs.functions import Cell
from pyfuncs.limits import MOST_CONTROL_PEAKS
from pyfuncs.rules.runs import SeriesPlan
from pyfuncs.typed import YES
from xladdin.book import Area, Book, value_of, values_of
from xladdin.book.record import read_record
from xladdin.commands.structure.description import is_described
from xladdin.commands.structure.detectors import detectors_in, label_of
from xladdin.commands.structure.plan import Plan

_FIGURES = [
    column.key
    for peaks in (1, MOST_CONTROL_PEAKS)
    for column in SeriesPlan(2, 2, 2, peaks=peaks, with_heights=True).columns
]


@dataclass(frozen=True)
class RunRow:
    """One run's row.

    `series` is series or repeat, and `number` counts within it. Heights and areas are in thousandths.
    """

    series: str
    number: int
    layer: int
    file: str
    injected: datetime | None
    used: bool
    note: str
    figures: dict[str, float]
    detector: str = ""


def read_runs(book: Book) -> list[RunRow]:
    """The rows of the runs that have a file or a typed figure, detector by detector."""
    return [run for detector in detectors_in(book) for run in _runs(detector)]


def _figures(book: Book, series: str, key: str) -> list[Cell]:
    """One figure of every run in a series. In formats 1 and 2 they are found in the column of their mean."""
    if is_described(book):
        factor = value_of(book, f"{key.partition('_')[0]}_factor")
        cells = values_of(book, f"{series}_runs_{key}")
        return [x / factor if isinstance(x, float) and isinstance(factor, float) and factor else x for x in cells]
    block, mean = book.locate(f"{series}_layers"), book.locate(f"{series}_mean_{key}")
    if not (block and mean and mean.sheet == block.sheet):
        return []
    return [row[0] for row in book.read(Area(block.sheet, block.row, mean.column, block.height))]


def _runs(book: Book) -> list[RunRow]:
    layers, rows = read_record(book).layers, []
    for series in (role.key for role in Plan.of(book).series):
        columns = {
            f"{key}_s" if key.startswith("time") else key: own
            for key in _FIGURES
            if (own := _figures(book, series, key))
        }
        names = ("layers", "runs_used" if is_described(book) else "used", "notes")
        cells = zip(*(values_of(book, f"{series}_{name}") for name in names), strict=False)
        listed = [(place, int(n), used, note) for place, (n, used, note) in enumerate(cells) if isinstance(n, float)]
        for number, (place, layer, used, note) in enumerate(listed, 1):
            figures = {key: x if isinstance(x := own[place], float) else math.nan for key, own in columns.items()}
            source = layers[layer].source if layer in layers else None
            if source or any(map(math.isfinite, figures.values())):
                file, injected = (source.file, source.injected) if source else ("", None)
                row = series, number, layer, file, injected, used in (1, YES), str(note or ""), figures
                rows.append(RunRow(*row, label_of(book)))
    return rows
