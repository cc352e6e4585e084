"""Text, tables and JSON on the terminal. Text from files is never taken for markup or control codes."""

import json
import math
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from itertools import chain, repeat, zip_longest

import click

from pyfuncs.text import readable
from pyfuncs.typed import digits_for

EXIT_CODES = {"pass": 0, "fail": 1, "error": 2, "incomplete": 3}

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_GAP = "   "
_WIDE = 200  # a pipe or a log has no width to wrap at


def say(text: str = "") -> None:
    print(_CONTROL.sub("�", readable(text)))


def complain(text: str) -> None:
    print(_CONTROL.sub("�", readable(text)), file=sys.stderr)


def _finite(value: object) -> object:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(value: object) -> None:
    """Print JSON, with null for an unknown number. Where the output is not UTF-8, letters are escaped."""
    print(json.dumps(_finite(value), ensure_ascii=(sys.stdout.encoding or "").lower() != "utf-8", indent=2))


def figure(value: object, limit: object = None) -> str:
    if isinstance(value, float):
        return f"{value:.{digits_for(value, limit, 6)}g}" if math.isfinite(value) else "—"
    return value if isinstance(value, str) and value else "—"


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], colors: Iterable[str] = ()) -> None:
    """Print a table, wrapping the widest columns until it fits the terminal. `colors` has one for each row."""
    table = [[_CONTROL.sub("�", readable(cell)) for cell in row] for row in (headings, *rows)]
    widths = [max(1, *map(len, column)) for column in zip_longest(*table, fillvalue="")]
    room = (shutil.get_terminal_size().columns - 1 if sys.stdout.isatty() else _WIDE) - len(_GAP) * (len(widths) - 1)
    while sum(widths) > max(room, len(widths)):
        widths[widths.index(max(widths))] -= 1
    table.insert(1, ["─" * width for width in widths])
    for row, color in zip(table, chain(("", ""), colors, repeat("")), strict=False):
        folded = (textwrap.wrap(cell, width) for cell, width in zip(row, widths, strict=False))
        for line in zip_longest(*folded, fillvalue=""):
            text = _GAP.join(map(str.ljust, line, widths)).rstrip()
            if color and sys.stdout.isatty():
                click.secho(text, fg=color)
            else:
                print(text)
