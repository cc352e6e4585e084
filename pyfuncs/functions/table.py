"""The one table of worksheet functions, and the one way to call them.

Every host and the reference page derive from `FUNCTIONS`. Help texts are Russian because they are
shown in the function wizard.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, TypeVar

from pyfuncs.errors import ArgumentError, MissingDataError, StoreError, XlchromError
from pyfuncs.functions.context import Context
from pyfuncs.functions.values import Cell, CellError, Omitted, Rows
from pyfuncs.i18n import _
from pyfuncs.typed import parse_number

Body = TypeVar("Body", bound=Callable[..., Any])


class Kind(Enum):
    INTEGER = auto()
    NUMBER = auto()
    TEXT = auto()
    VALUE = auto()
    """A number, a text or a logical value, as it is."""
    RANGE = auto()
    POSITION = auto()
    """A reference whose place matters and whose value does not. Each host has its own form for it."""
    INTEGERS = auto()
    """Any number of further arguments, each an integer or a range of them."""
    RANGES = auto()
    """Any number of further arguments, each taken as a range."""

    @property
    def is_variadic(self) -> bool:
        return self in (Kind.INTEGERS, Kind.RANGES)


@dataclass(frozen=True)
class Parameter:
    """A worksheet function's parameter. One with a `default` is optional."""

    name: str
    kind: Kind
    help: str
    default: int | None = None


@dataclass(frozen=True)
class Function:
    """A worksheet function. `help` is its Russian help, and `summary` its English line on the reference page."""

    name: str
    help: str
    summary: str
    parameters: tuple[Parameter, ...]
    body: Callable[..., Cell | int | Rows]
    reads_store: bool
    gives_array: bool = False

    @property
    def is_variadic(self) -> bool:
        return any(parameter.kind.is_variadic for parameter in self.parameters)


@dataclass(frozen=True)
class Outcome:
    """A call's value, and the fault behind it when it is one of our errors."""

    value: Cell | Rows
    problem: XlchromError | None = None


FUNCTIONS: dict[str, Function] = {}
"""The worksheet functions, by name in upper case."""

LAYER = Parameter("LayIndex", Kind.INTEGER, "Номер слоя: 1, 2, 3…; 0 — текущий слой")


def worksheet_function(
    name: str, help: str, *parameters: Parameter, reads_store: bool = True, gives_array: bool = False
) -> Callable[[Body], Body]:
    """Enter a function in the table. It takes the context, then its arguments converted to their kinds."""

    def enter(body: Body) -> Body:
        summary = " ".join((body.__doc__ or "").split("\n\n")[0].split())
        FUNCTIONS[name.upper()] = Function(name, help, summary, parameters, body, reads_store, gives_array)
        return body

    return enter


class _PassedError(Exception):
    """An argument is an error value, which becomes the result as it does for built-in functions."""

    def __init__(self, value: CellError) -> None:
        self.value = value


def call(name: str, context: Context, arguments: Sequence[object]) -> Outcome:
    """Call a function as a cell does. Missing data gives #N/A and a wrong argument #VALUE!."""
    function = FUNCTIONS[name.upper()]
    try:
        value = function.body(context, *_convert(function, arguments))
    except _PassedError as passed:
        return Outcome(passed.value)
    except (MissingDataError, StoreError) as error:
        return Outcome(CellError.NA, error)
    except XlchromError as error:
        return Outcome(CellError.VALUE, error)
    if isinstance(value, float) and not math.isfinite(value):
        return Outcome(CellError.NA, MissingDataError(_("This value cannot be known from the layer's data.")))
    return Outcome(float(value) if isinstance(value, int | float) and not isinstance(value, bool) else value)


def _convert(function: Function, arguments: Sequence[object]) -> list[object]:
    if len(arguments) > len(function.parameters) and not function.is_variadic:
        raise ArgumentError(
            _("{function} takes at most {count} arguments.").format(
                function=function.name, count=len(function.parameters)
            )
        )
    converted: list[object] = []
    for position, parameter in enumerate(function.parameters):
        value = arguments[position] if position < len(arguments) else Omitted.ARGUMENT
        try:
            if parameter.kind is Kind.INTEGERS:
                cells = [cell for rest in arguments[position:] for row in _rows(rest) for cell in row]
                converted.append(
                    [_one(cell, Kind.INTEGER) for cell in cells if cell not in (None, "", Omitted.ARGUMENT)]
                )
            elif parameter.kind is Kind.RANGES:
                converted.append([_one(rest, Kind.RANGE) for rest in arguments[position:]])
            elif value is not Omitted.ARGUMENT:
                converted.append(_one(value, parameter.kind))
            elif parameter.default is not None:
                converted.append(parameter.default)
            else:
                raise ArgumentError(_("It is required."))
        except ArgumentError as error:
            where = _("{function}, argument {argument}:").format(function=function.name, argument=parameter.name)
            raise ArgumentError(f"{where} {error}") from None
    return converted


def _rows(value: object) -> list[list[object]]:
    if not isinstance(value, list | tuple):
        return [[value]]
    return [list(row) for row in value] if value and isinstance(value[0], list | tuple) else [list(value)]


def _one(value: object, kind: Kind) -> object:
    if kind is Kind.POSITION and not isinstance(value, CellError):
        return value
    rows = _rows(value)
    if len(rows) == 1 and len(rows[0]) == 1:
        value = rows[0][0]
    elif kind is not Kind.RANGE:
        raise ArgumentError(_("Give one cell, not a range."))
    if isinstance(value, CellError):
        raise _PassedError(value)
    if kind is Kind.RANGE:
        return rows
    if kind is Kind.VALUE:
        return "" if value is None else value
    if kind is Kind.TEXT:
        return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
    if isinstance(value, bool):
        raise ArgumentError(_("Give a number, not a logical value."))
    # An empty cell counts as 0, as it did in Unichrom.xla and does in any formula.
    number = 0.0 if value is None else float(value) if isinstance(value, int | float) else parse_number(str(value))
    if kind is Kind.NUMBER:
        return number
    if not number.is_integer():
        raise ArgumentError(_("Give a whole number, not {value:g}.").format(value=number))
    return int(number)
