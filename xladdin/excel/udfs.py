"""What the add-in calls: an xlwings UDF for each function of the table, and a few services.

A function's first argument is (workbook's name, head of its store, author). Arguments come as plain
values, so a worksheet function never calls back into Excel.
"""

import inspect
from collections.abc import Callable, Sequence
from typing import Any, cast

from pyfuncs.functions import FUNCTIONS, Function, Omitted
from pyfuncs.layers import Record
from xladdin.book.open_books import OpenBooks, StoreWanted
from xladdin.excel.lean_xlwings import xlwings
from xladdin.excel.prefetch import SIBLINGS, key_of
from xladdin.excel.wire import from_com, to_com

Udf = Callable[..., list[list[object]]]

BOOKS = OpenBooks()
_DONE: list[list[object]] = [[True]]


def _raw(udf: Udf) -> Udf:
    """Register with no conversion: xlwings' own would make errors and empty cells alike into None."""
    for name in inspect.signature(udf).parameters:
        udf = xlwings.arg(name, "raw")(udf)
    return xlwings.func(xlwings.ret("raw")(udf))


def _udf(function: Function) -> Udf:
    def udf(where, *arguments):  # type: ignore[no-untyped-def]  # xlwings takes type hints for converters
        key, head, author = (str(part or "") for part in where)
        return to_com(BOOKS.answer(key, head, author, function.name, [from_com(one) for one in arguments]))

    # xlwings allows no default beside *args; there an omitted argument comes as an empty cell does.
    default = inspect.Parameter.empty if function.is_variadic else Omitted.ARGUMENT
    parameters = [inspect.Parameter("where", inspect.Parameter.POSITIONAL_OR_KEYWORD)] + [
        inspect.Parameter(one.name, inspect.Parameter.VAR_POSITIONAL)
        if one.kind.is_variadic
        else inspect.Parameter(one.name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=default)
        for one in function.parameters
    ]
    udf.__name__, udf.__doc__ = function.name, function.help
    cast(Any, udf).__signature__ = inspect.Signature(parameters)
    return _raw(udf)


globals().update({function.name: _udf(function) for function in FUNCTIONS.values()})


@_raw
def with_siblings(where, first, second=Omitted.ARGUMENT, third=Omitted.ARGUMENT):  # type: ignore[no-untyped-def]
    """Answer a call and those likely to follow it, as rows of a key and an answer, with this call's own first.

    The last part of `where` is the function's name.
    """
    key, head, name = (str(part or "") for part in where)
    arguments = [from_com(one) for one in (first, second, third)][: len(FUNCTIONS[name.upper()].parameters)]
    answer = BOOKS.answer(key, head, "", name, arguments)
    if isinstance(answer, StoreWanted):
        return to_com(answer)
    rows, book = [["", *to_com(answer)[0]]] * 2, BOOKS[key]  # two rows, or xlwings would not send a table
    if isinstance(book.record, Record) and not book.is_explaining:
        reasons = dict(book.reasons)
        for others in SIBLINGS[name](book.record, arguments):
            if own := key_of(name, others):
                rows.append([own, *to_com(BOOKS.answer(key, head, "", name, others))[0]])
        book.reasons = reasons
    return rows


def _service(body: Callable[..., None]) -> Udf:
    def udf(*arguments):  # type: ignore[no-untyped-def]
        body(*arguments)
        return _DONE

    udf.__name__ = body.__name__
    return _raw(udf)


@_service
def take_store(key: str, head: str, cells: Sequence[Sequence[object]] | str | None) -> None:
    BOOKS.take_store(key, head, [row[0] for row in cells] if isinstance(cells, tuple | list) else [cells])


@_service
def forget_book(key: str) -> None:
    BOOKS.forget(key)


@_service
def press_button(button_id: str, application: object) -> None:
    from xladdin.buttons import press
    from xladdin.excel.desk import ExcelDesk

    press(button_id, ExcelDesk(application), BOOKS)


@_service
def before_save(key: str, application: Any) -> None:
    if BOOKS[key].is_in_use:
        from xladdin import buttons
        from xladdin.excel.book import ExcelBook
        from xladdin.excel.desk import ExcelDesk

        buttons.before_save(ExcelBook(application.Workbooks.Item(key)), ExcelDesk(application), BOOKS)
