"""Makes pyOpenVBA's model of Excel quick enough for whole templates. None of this changes what the model answers."""

import zlib
from functools import cache, lru_cache

from pyopenvba._a1 import split_sheet
from pyopenvba.apps.excel import _dimensions, _engine_book, _model
from pyopenvba.formula._calc.lexer import FormulaSyntaxError
from pyopenvba.interpreter import _runtime
from pyopenvba.powerquery import _opc

_read, _FORMULAS = _engine_book.EngineBook.read, {}
_compared = _dimensions._compared
_check_absolute = cache(_engine_book._check_absolute)


def _read_once(book, formula):
    """The model would parse a name's formula at each use."""
    key = formula, *book.table_names()
    if key not in _FORMULAS:
        _FORMULAS[key] = _read(book, formula)
    return _FORMULAS[key]


@lru_cache(maxsize=4)
def _names_by_scope(workbook, _count):
    """Made anew when a name is removed, which changes the count, or when one is made or changed."""
    return {tuple(map(str.casefold, split_sheet(one.name))): one for one in reversed(workbook.names_.entries)}


def _change_name(entry, key, value):
    object.__setattr__(entry, key, value)
    _names_by_scope.cache_clear()


def _defined_name(book, name, sheet):
    """The model would go through all the names at each use of one."""
    names = _names_by_scope(book.book, len(book.book.names_.entries))
    if (entry := names.get(((sheet or "").casefold(), name.casefold()))) is None:
        return None
    _check_absolute(text := entry.refers_to.lstrip("="))
    try:
        return book.read(f"={text}")
    except FormulaSyntaxError:
        return None


def _compared_if_many(cells, along_rows, value, records):
    """The model would find the sheet's used block to compare one row's height with itself."""
    if along_rows and cells.first.rows == 1:
        return value(cells.first.top)
    return _compared(cells, along_rows, value, records)


_dimensions._compared = _compared_if_many
_engine_book.EngineBook.read = _read_once
_engine_book.EngineBook.defined_name = _defined_name
_model.NameEntry.__setattr__ = _change_name
_opc.raw_compress = lambda data: zlib.compress(data, 1, wbits=-15)  # the model's own deflate is written in Python
_runtime.parse_module = cache(_runtime.parse_module)
