"""What the vendors' text exports share: lines of `key, value`, and a block of numbers of a stated length."""

import math
import re
from collections.abc import Iterable

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.readers.grid import Grid, split_cells
from pyfuncs.sampling import check_limit

HEAD_LINES = 400
_MARKS = "\t;,"


def delimiter_after(key: str, lines: Iterable[str]) -> str:
    """The mark that follows this key at a line's start, or an empty text. `key` is a pattern."""
    found = (re.match(rf'"?(?:{key})"?([{_MARKS}])', line, re.IGNORECASE) for line in lines)
    return next((match[1] for match in found if match), "")


def is_blank(line: str) -> bool:
    return not line.strip(_MARKS + ' "')


def read_fields(lines: Iterable[str], delimiter: str) -> dict[str, list[str]]:
    """The cells after each key, by the key in lower case with no spaces or colon. The first of a key wins."""
    fields: dict[str, list[str]] = {}
    for key, *values in filter(None, (split_cells(line, delimiter) for line in lines)):
        fields.setdefault(re.sub(r"[\s:]", "", key.lower()), values)
    return fields


def first(fields: dict[str, list[str]], *keys: str) -> str:
    return next((fields[key][0] for key in keys if fields.get(key)), "")


def firsts(fields: dict[str, list[str]]) -> dict[str, str]:
    return {key: first(fields, key) for key in fields}


def number(text: str) -> float:
    """A header's number, whose thousands only spaces may group. NaN if it is none."""
    try:
        value = float("".join(text.split()).replace(",", "."))
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def count(text: str) -> int:
    digits = re.sub(r"[\s,.'’]", "", text)
    if not (digits.isascii() and digits.isdecimal() and len(digits) < 13):
        raise ReadError(_("its header does not state the number of points. Export the chromatogram again."))
    return int(digits)


def check_count(stated: int, found: int) -> None:
    if stated != found:
        message = _("its header states {stated} points, but it holds {found}. Copy or export it again.")
        raise ReadError(message.format(stated=stated, found=found))


def block(lines: list[str], start: int, end: int, delimiter: str, width: int, decimal: str) -> Grid:
    """Lines `start` to `end`, blank ones aside, as `width` columns."""
    check_limit(end - start - HEAD_LINES)
    while end > start and is_blank(lines[end - 1]):
        end -= 1
    if grid := Grid.plain(lines, start, end, delimiter, decimal):
        rows_width = len(grid.columns) if any(grid.columns[-1]) else len(grid.columns) - 1
        if rows_width == width:
            return grid
    numbered = [
        (place + 1, split_cells(lines[place], delimiter)) for place in range(start, end) if not is_blank(lines[place])
    ]
    return Grid.of_rows(numbered, width, delimiter, decimal)
