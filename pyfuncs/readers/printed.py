"""What the printed digits of a column tell: how finely it is rounded, and whether its last number is whole."""

import re

import numpy as np

from pyfuncs.i18n import _
from pyfuncs.readers.containers import damaged
from pyfuncs.readers.grid import Grid, is_number
from pyfuncs.readers.model import Channel
from pyfuncs.trace import Trace

_TAIL = 50


def last_digit(cells: list[str]) -> float:
    """The size of the last digit printed in a column; its end has the fewest if digits are limited."""
    sizes = []
    for cell in cells[-_TAIL:]:
        match = re.search(r"(?:[.,](\d*))?(?:[eE]([+-]?\d{1,2}))?$", cell[-60:])
        sizes.append(10.0 ** (int(match[2] or 0) - len(match[1] or "")) if match else 1.0)
    return min(sizes, default=1.0)


def check_ending(grid: Grid, column: int, lines: list[str]) -> None:
    """Refuse a file cut off inside its last number: it has no line end, and that number is too short or far off."""
    if not grid.line_numbers or grid.line_numbers[-1] < len(lines):
        return
    cells = grid.columns[column][-_TAIL:]
    *others, last = (len(re.sub(r"^[^.,]*", "", cell)) for cell in cells[-20:])
    if len(set(others)) == 1 and len(others) > 5 and last < others[0]:
        raise damaged()
    if len(cells) == _TAIL and all(map(is_number, cells)) and len(cells[-1]) < len(cells[-2]):
        steps = np.abs(np.diff(grid.numbers(column)[-_TAIL:]))
        if steps[-1] > 10 * max(steps[:-1].max(), last_digit(cells)):
            raise damaged()


def open_end(grid: Grid, lines: list[str]) -> tuple[str, ...]:
    """A warning for formats with no point count, where a missing line end is the only sign of a cut."""
    if grid.line_numbers[-1] < len(lines):
        return ()
    warning = _("its last line, {line}, has no line end, so it may be cut short. Check that the table ends there.")
    return (warning.format(line=len(lines)),)


def trace_in_minutes(grid: Grid, column: int, unit: str, multiplier: float = 1.0) -> Trace:
    """A trace from a block of numbers whose first column is the time in minutes."""
    with np.errstate(over="ignore"):
        return Trace.from_times(
            60 * grid.numbers(0), multiplier * grid.numbers(column), unit, 60 * last_digit(grid.columns[0])
        )


def scans_in_minutes(name: str, grid: Grid, unit: str, multiplier: float = 1.0) -> Channel:
    """A mass detector's channel from a block with minutes in its first column and the signal in its second."""
    with np.errstate(over="ignore"):
        times_s, signal = 60 * grid.numbers(0), multiplier * grid.numbers(1)
        return Channel.of_scans(name, times_s, signal, unit, 60 * last_digit(grid.columns[0]))
