"""Our functions in pyOpenVBA's formula engine, which its makers hold to Excel's own results; and its Russian locale."""

from contextlib import contextmanager
from dataclasses import replace
from unittest import mock

from pyopenvba.formula._calc import evaluator, functions, registry, values  # noqa: F401  (functions fills the registry)
from pyopenvba.formula._calc.nodes import Missing

from pyfuncs.functions import FUNCTIONS, CellError, Kind, Omitted
from xladdin.book.open_books import OpenBooks, StoreWanted

_BOOKS = OpenBooks()
_RUSSIAN = str.maketrans({".": ",", ",": "\xa0"})


def _ours(value):
    if isinstance(value, values.Array):
        return [list(map(_ours, row)) for row in value.rows]
    if isinstance(value, values.CellError):
        return CellError(value.code)
    return None if isinstance(value, values.Empty) else value


def _theirs(value):
    if isinstance(value, list):
        return values.Array([list(map(_theirs, row)) for row in value])
    return values.CellError(value.value) if isinstance(value, CellError) else "" if value is None else value


def _argument(context, node, kind):
    if isinstance(node, Missing) or kind is Kind.POSITION:
        return Omitted.ARGUMENT if isinstance(node, Missing) else True
    value = context.evaluate(node)
    return _ours(context.grid(value) if isinstance(value, values.Reference) else value)


def _implementation(function):
    kinds = [one.kind for one in function.parameters]

    def call(context, *nodes):
        given = [_argument(context, node, kinds[min(at, len(kinds) - 1)]) for at, node in enumerate(nodes)]
        book, name = context.book, context.book.defined_name("xlchrom_store", None)
        store = context.evaluate(name).area if name else None
        head = book.cell(store.sheet, store.top, store.left) if store else ""
        if isinstance(answer := _BOOKS.answer(book.name, head, "", function.name, given), StoreWanted):
            cells = [book.cell(store.sheet, store.top + 1 + at, store.left) for at in range(answer.cells)]
            _BOOKS.take_store(book.name, head, cells)
            answer = _BOOKS.answer(book.name, head, "", function.name, given)
        return _theirs(answer.value)

    return call


for _name, _function in FUNCTIONS.items():
    registry.function(_name, registry.LAZY, minimum=0, maximum=255)(_implementation(_function))


@contextmanager
def decimal_comma():
    """Numbers become text, and text becomes numbers, as in a Russian Excel."""
    number_text, text_to_number, fixed = values.number_text, evaluator.text_to_number, registry.FUNCTIONS["FIXED"]

    def from_text(text, *arguments, **named):
        return None if "." in text else text_to_number(text.replace(",", "."), *arguments, **named)

    in_russian = replace(fixed, implementation=lambda *given: fixed.implementation(*given).translate(_RUSSIAN))
    with (
        mock.patch.object(values, "number_text", lambda value: number_text(value).translate(_RUSSIAN)),
        mock.patch.object(evaluator, "text_to_number", from_text),
        mock.patch.dict(registry.FUNCTIONS, FIXED=in_russian),
    ):
        yield
