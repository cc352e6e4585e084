"""Ordinary xlwings functions, for a workbook's own Python module. docs/python.md shows how to import them.

They need neither the add-in nor its templates. Times are in seconds, and every figure is in the signal's own unit.
xlwings reads a type hint as the converter of that argument, and shows a docstring in Excel's function wizard.
"""

import re
from collections.abc import Sequence
from typing import Any, cast

import numpy as np
import pandas as pd
import xlwings as xw

from pyfuncs import Trace, find_peaks, measure_noise, peak_table, store
from pyfuncs.errors import ArgumentError, MissingDataError, XlchromError
from pyfuncs.functions import Picture, call
from pyfuncs.i18n import _
from pyfuncs.layers import Record
from pyfuncs.peaks import Peak
from pyfuncs.readers.headings import parse_heading
from pyfuncs.units import seconds_per
from pyfuncs.updates import Update
from xladdin.book.record import STORE_NAME, unpacked

__all__ = ["chrom_noise", "chrom_peaks", "chrom_property", "chrom_range_noise", "chrom_range_peaks"]

_NUMBER_AS_TEXT = re.compile(r"\s*[-+−]?[\d\s.,]*\d[.,]?(?:[eE][-+]?\d+)?\s*")
_COLUMNS = ["time_s", "height", "area", "half_width_s", "start_s", "end_s", "name", "state"]


class _CallingBook:
    """What the table of functions may ask of the workbook whose cell calls. That need not be the one in front."""

    def __init__(self, caller: Any) -> None:
        self._workbook = caller.api.Worksheet.Parent

    def record(self) -> Record:
        try:
            head = self._workbook.Names.Item(STORE_NAME).RefersToRange
        except Exception:  # Excel has no other way to say that there is no such name
            raise MissingDataError(_("The workbook has no chromatograms. Load some first.")) from None
        first, column = head.Row + 1, head.Column
        last = first + max(1, store.body_cells(head.Value2)) - 1
        cells = head.Worksheet.Cells
        body = head.Worksheet.Range(cells.Item(first, column), cells.Item(last, column)).Value2
        return unpacked(head.Value2, [row[0] for row in body] if isinstance(body, tuple | list) else [body])

    def answer(self, function: str, *arguments: object) -> object:
        outcome = call(function, self, arguments)
        if outcome.problem:
            raise outcome.problem
        return outcome.value

    def author(self) -> str:
        return ""

    def show(self, position: object, picture: Picture | None) -> None:
        """None of these functions draws."""

    def update(self, update: Update) -> None:
        """None of these functions changes the workbook."""

    def warn(self, problem: XlchromError) -> None:
        """A cell has no room for a warning beside its value."""


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _numbers(*cells: Any) -> list[float]:
    """xlwings gives None both for an empty cell and for an error, so neither may stand for a default."""
    if not all(map(_is_number, cells)):
        raise ArgumentError(_("An argument is empty, an error or a text, where a number is needed."))
    return list(map(float, cells))


def _whole(cell: object) -> int:
    if not (number := _numbers(cell)[0]).is_integer():
        raise ArgumentError(_("{value:g} is not a whole number.").format(value=number))
    return int(number)


def _is_data(cell: object) -> bool:
    """A number that was pasted as text is no heading."""
    return _is_number(cell) or (isinstance(cell, str) and bool(_NUMBER_AS_TEXT.fullmatch(cell)))


def _seconds_per_time(headings: Sequence[Any]) -> float:
    """The times are seconds, unless a heading over them names another unit."""
    found = (parse_heading(text) for text in headings if isinstance(text, str) and text.strip())
    return next((seconds for one in found if (seconds := seconds_per(one.unit))), 1.0)


def _trace(times: Sequence[Any], values: Sequence[Any]) -> Trace:
    """Headings over both ranges and empty cells under both are passed over. A hole between numbers is refused."""
    if len(times) != len(values):
        raise ArgumentError(_("The ranges of times and of values must be equally long."))
    rows = list(zip(times, values, strict=True))
    used = [place for place, row in enumerate(rows) if any(map(_is_data, row))] or [0]
    for place in range(used[0], used[-1] + 1):
        if not all(map(_is_number, rows[place])):
            message = _("Row {number} of the ranges lacks a time or a value, or holds it as text.")
            raise ArgumentError(message.format(number=place + 1))
    span = slice(used[0], used[-1] + 1)
    times_s = np.array(times[span], float) * _seconds_per_time(times[: used[0]])
    return Trace.from_series(pd.Series(np.array(values[span], float), times_s))


def _table(peaks: Sequence[Peak]) -> pd.DataFrame:
    return peak_table(peaks)[_COLUMNS]


@xw.func
@xw.arg("layer", doc="Номер слоя, от 1")
@xw.arg("kind", doc="Тип шума, как в GetNoiseEx: 1 — размах, 6 — дрейф в час")
@xw.arg("caller", "raw")
def chrom_noise(
    caller: xw.Range,
    layer: float,
    kind: float,
    window_s: float = 0,
    step_s: float = 0,
    begin_s: float = 0,
    end_s: float = 0,
) -> float:
    """Шум или дрейф слоя этой книги, в единице слоя."""
    arguments = _numbers(layer, window_s, step_s, begin_s, end_s, kind)
    return cast(float, _CallingBook(caller).answer("GetNoiseEx", *arguments))


@xw.func
@xw.arg("layer", doc="Номер слоя, от 1")
@xw.arg("caller", "raw")
def chrom_peaks(caller: xw.Range, layer: float) -> pd.DataFrame:
    """Таблица пиков слоя этой книги. Высота — в единице слоя, площадь — в единице слоя × с."""
    record, number = _CallingBook(caller).record().holder(_whole(layer))
    return _table(record.layer(number).measured)


@xw.func
@xw.arg("name", doc="Имя свойства, как в SpectrumProperty: Unit, FileName, LayerCount и другие")
@xw.arg("layer", doc="Номер слоя; без него — свойство книги")
@xw.arg("caller", "raw")
@xw.ret(str)  # the converter of any plain value, a number too
def chrom_property(caller: xw.Range, name: str, layer: float = -1) -> object:
    """Свойство слоя или книги."""
    return _CallingBook(caller).answer("SpectrumProperty", name, *_numbers(layer))


@xw.func
@xw.arg("times_s", ndim=1, doc="Времена с равным шагом: в секундах или в единице из заголовка")
@xw.arg("values", ndim=1, doc="Значения сигнала")
@xw.arg("kind", doc="Тип шума, как в GetNoiseEx: 1 — размах, 6 — дрейф в час")
def chrom_range_noise(
    times_s: list[float],
    values: list[float],
    kind: float,
    window_s: float = 0,
    step_s: float = 0,
    begin_s: float = 0,
    end_s: float = 0,
) -> float:
    """Шум или дрейф сигнала, записанного в ячейках, в его единице."""
    return measure_noise(_trace(times_s, values), _whole(kind), *_numbers(window_s, step_s, begin_s, end_s))


@xw.func
@xw.arg("times_s", ndim=1, doc="Времена с равным шагом: в секундах или в единице из заголовка")
@xw.arg("values", ndim=1, doc="Значения сигнала")
def chrom_range_peaks(times_s: list[float], values: list[float]) -> pd.DataFrame:
    """Таблица пиков сигнала, записанного в ячейках. Высота — в его единице, площадь — в единице × с."""
    return _table(find_peaks(_trace(times_s, values)))
