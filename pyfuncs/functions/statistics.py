"""MedianFilter."""

import numpy as np

from pyfuncs.errors import ArgumentError, MissingDataError
from pyfuncs.functions.context import Context
from pyfuncs.functions.table import Kind, Parameter, worksheet_function
from pyfuncs.functions.values import Rows, is_number
from pyfuncs.i18n import _
from pyfuncs.selection import best_rows


@worksheet_function(
    "MedianFilter",
    "Строки диапазона, которые ближе всех к средним значениям; возвращает массив",
    Parameter("R", Kind.RANGE, "Диапазон: по одной строке на измерение"),
    Parameter("KeepRows", Kind.INTEGER, "Сколько строк оставить; отрицательное число — сколько убрать"),
    Parameter("CompareBy", Kind.INTEGERS, "Номера столбцов диапазона для сравнения, от 1; не указаны — все числовые"),
    reads_store=False,
    gives_array=True,
)
def median_filter(context: Context, rows: Rows, keep: int, compare_by: list[int]) -> Rows:
    """The rows nearest the column means, whole and in their first order. Despite the name, no median is used."""
    width = len(rows[0])
    if not all(1 <= column <= width for column in compare_by):
        raise ArgumentError(
            _("MedianFilter: the range has columns 1 to {width}. Give CompareBy within them.").format(width=width)
        )
    if keep == 0:
        raise ArgumentError(_("MedianFilter: KeepRows is 0. Give the number of rows to keep."))
    columns = sorted({column - 1 for column in compare_by}) or [
        column for column in range(width) if any(is_number(row[column]) for row in rows)
    ]
    complete = [row for row in rows if columns and all(is_number(row[column]) for column in columns)]
    count = keep if keep > 0 else len(complete) + keep
    if not complete or count < 1:
        raise MissingDataError(_("MedianFilter: no row with numbers is left. Check the range and KeepRows."))
    table = np.array([[row[column] for column in columns] for row in complete], dtype=np.float64)
    return [["" if cell is None else cell for cell in complete[row]] for row in best_rows(table, count)]
