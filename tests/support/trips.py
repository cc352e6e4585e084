"""A workbook's calls of our functions, as the closed-file host meets them, made again through the add-in's VBA."""

from unittest import mock

from pyfuncs.functions import FUNCTIONS, CellError, Kind, Omitted, call
from xladdin.book.record import read_record, write_record
from xladdin.excel.book import ExcelBook
from xladdin.excel.wire import from_com
from xladdin.file import FileBook


def calls_of(path):
    """Each as its name, its arguments and its value."""
    calls = []

    def noted(name, context, arguments):
        outcome = call(name, context, arguments)
        calls.append((FUNCTIONS[name.upper()], list(arguments), outcome.value))
        return outcome

    with mock.patch("xladdin.file.engine.call", noted):
        FileBook.open(path).recalculate()
    return calls


def opened(excel, path):
    """A cell of a new workbook with this file's store."""
    workbook = excel.application.Workbooks.Add()
    write_record(ExcelBook(workbook), read_record(FileBook.open(path)))
    return workbook.Worksheets.Item(1).Range("A1")


def replayed(excel, path, calls, cell=None):
    """Gives the calls whose values differ. A picture is asked for with no place to draw it, which is one trip too."""
    cell, differing = cell or opened(excel, path), []
    for function, arguments, wanted in calls:
        if any(isinstance(one, CellError) for one in arguments):
            continue
        kinds = [one.kind for one in function.parameters]
        given = [False if kind is Kind.POSITION else one for one, kind in zip(arguments, kinds, strict=False)]
        given += arguments[len(kinds) :] + [Omitted.ARGUMENT] * (len(kinds) - len(arguments)) * (
            not function.is_variadic
        )
        got = from_com(excel.formula(cell, function.name, *given))
        if (
            got != wanted
            and Kind.POSITION not in kinds
            and not (isinstance(got, float) and abs(got - wanted) <= 1e-9 * abs(got))
        ):
            differing.append((function.name, arguments, got, wanted))
    return differing
