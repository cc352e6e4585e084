"""Text, tables and JSON on the terminal. Text from files is never taken for markup or control codes."""

import json
import math
import re
import sys
from collections.abc import Iterable, Sequence

from pyfuncs.typed import digits_for

EXIT_CODES = {"pass": 0, "fail": 1, "error": 2, "incomplete": 3}

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_WIDE = 200  # a pipe or a log has no width to wrap at


def say(text: str = "") -> None:
    print(_CONTROL.sub("�", text))


def complain(text: str) -> None:
    print(_CONTROL.sub("�", text), file=sys.stderr)


def _finite(value: object) -> object:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(value: object) -> None:
    """An unknown number is null. Where the output is not UTF-8, letters are escaped rather than lost."""
    print(json.dumps(_finite(value), ensure_ascii=(sys.stdout.encoding or "").lower() != "utf-8", indent=2))


def figure(value: object, limit: object = None) -> str:
    if isinstance(value, float):
        return f"{value:.{digits_for(value, limit, 6)}g}" if math.isfinite(value) else "—"
    return value if isinstance(value, str) and value else "—"


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], styles: Iterable[str] = ()) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for heading in headings:
        table.add_column(Text(heading), overflow="fold")
    looks = iter(styles)
    for row in rows:
        table.add_row(*(Text(_CONTROL.sub("�", cell)) for cell in row), style=next(looks, ""))
    Console(width=None if sys.stdout.isatty() else _WIDE).print(table)
