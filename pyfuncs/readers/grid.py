"""Lines of delimited text to columns of numbers, however they were saved.

The delimiter is a tab, semicolon, comma, bar or spaces; a `sep=` line may declare it. The decimal mark
is told by the numbers themselves: `0,5` or `1234,567` can only be decimal, while `1,234` alone might
be a thousand, and is refused unless the rest of the table or an option settles it.
"""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import ge, methodcaller

import numpy as np

from pyfuncs.errors import ReadError, UnsettledError
from pyfuncs.i18n import _
from pyfuncs.readers.headings import ColumnContent, parse_heading
from pyfuncs.readers.model import ForeignError
from pyfuncs.sampling import check_limit
from pyfuncs.trace import Floats

SPACES = " "
_DELIMITERS = ("\t", ";", "|", ",", SPACES)
_GROUPING = " \u00a0\u202f\u2009'’"
_NUMBER = re.compile(rf"[+\-−]?(?:\d[\d{_GROUPING}.,]*|[.,]\d+)(?:[eEеЕ][+\-−]?\d+)?")
_CLEAN = str.maketrans("−еЕ", "-ee", _GROUPING)
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*', re.IGNORECASE)
_BARE = b"0123456789.,+-eEna"  # Chromeleon's first step is n.a.
_PROBE_LINES = 60
_HEAD_LINES = 400
_MAX_COLUMNS = 1000


class NoTableError(ForeignError):
    """The text has no table of numbers at all."""

    def __init__(self) -> None:
        super().__init__(
            _(
                "it is not a chromatogram in a known format, and holds no table with plain numbers for both time and "
                "signal. "
                "Export the run as AIA (.cdf) or as text."
            )
        )


@dataclass(frozen=True)
class Grid:
    """A table's cells: the lines above its numbers, and its body by columns."""

    preamble: list[str]
    delimiter: str
    columns: list[list[str]]
    line_numbers: Sequence[int]
    decimal: str

    @classmethod
    def plain(cls, lines: list[str], start: int, end: int, delimiter: str, decimal: str) -> "Grid | None":
        """A grid read quickly from lines that all have the same number of unquoted cells. None for any other lines."""
        body = lines[start:end]
        counts = set(map(methodcaller("count", delimiter), body))
        text = delimiter.join(body)
        if (
            len(counts) != 1
            or not 0 <= (width := counts.pop() + 1) <= _MAX_COLUMNS
            or not text.isascii()
            or not all(body)
        ):
            return None
        if text.encode().translate(None, _BARE + delimiter.encode(errors="replace")):
            return None
        cells = text.split(delimiter)
        columns = [cells[column::width] for column in range(width)]
        return cls(lines[:start], delimiter, columns, range(start + 1, end + 1), decimal) if all(columns[0]) else None

    @classmethod
    def of_rows(cls, rows: Sequence[tuple[int, list[str]]], width: int, delimiter: str, decimal: str) -> "Grid":
        """A grid from each line's number and cells. A row wider than the table is refused."""
        for line, cells in rows:
            if len(cells) > width:
                raise _too_wide(line)
        columns = [[cells[column] if column < len(cells) else "" for _line, cells in rows] for column in range(width)]
        return cls([], delimiter, columns, [line for line, _cells in rows], decimal)

    def head(self, rows: int) -> "Grid":
        if rows >= len(self.line_numbers):
            return self
        return replace(self, columns=[cells[:rows] for cells in self.columns], line_numbers=self.line_numbers[:rows])

    def numbers(self, column: int) -> Floats:
        """One column's values. Any cell that is not a number is refused by its line."""
        cells = self.columns[column]
        text = "\n".join(cells)
        mark = self._mark(column, text)
        other = "." if mark == "," else ","
        misgrouped = rf"[{other}{_GROUPING}](?!\d{{3}}(?!\d))|{re.escape(mark)}\d*[{other}{_GROUPING}]|_"
        if any(sign in text for sign in other + _GROUPING + "_") and (match := re.search(misgrouped, text)):
            raise self._not_a_number(column, text.count("\n", 0, match.start()))
        is_bare = text.isascii() and not any(sign in text for sign in " ',") and mark == "."
        plain = cells if is_bare else text.translate(_CLEAN).replace(other, "").replace(mark, ".").split("\n")
        try:
            values = np.array(plain, dtype=np.float64)
        except ValueError:
            row = next((row for row, cell in enumerate(plain) if not _is_float(cell)), 0)
            raise self._not_a_number(column, row) from None
        if not np.isfinite(values).all():
            raise self._not_a_number(column, int(np.argmin(np.isfinite(values))))
        return values

    def _mark(self, column: int, text: str) -> str:
        """A mark is taken to group thousands only where some number proves it, or the user says so."""
        used = [mark for mark in ".," if mark in text]
        own = _decimal_mark(text)
        if not used or used == [own]:
            return own or "."
        probes = [text, *("\n".join(filter(is_number, cells[:1000])) for cells in self.columns)]
        grouping = [mark for mark in used if any(re.search(rf"[{mark}]\d{{3}}[.,]\d", probe) for probe in probes)]
        if grouping:
            return own or ("." if grouping[0] == "," else ",")
        if len(used) > 1:  # both marks, and never in one number
            rare = min(used, key=text.count)
            raise self._not_a_number(column, text.count("\n", 0, text.index(rare)))
        shown = set(map(_decimal_mark, probes)) - {""}
        if shown == set(used) or (used == ["."] and not shown and not self.decimal):
            return used[0]
        if self.decimal:
            return self.decimal
        raise UnsettledError(
            _(
                "the comma or point in «{text}» may be decimal or may group thousands. "
                "Say which is the decimal mark with --decimal comma or --decimal point."
            ).format(text=next(cell for cell in text.split("\n") if used[0] in cell)),
            "decimal",
            [",", "."],
        )

    def _not_a_number(self, column: int, row: int) -> ReadError:
        return ReadError(
            _("line {line}, column {column}: «{text}» is not a number. Correct the line or export again.").format(
                line=self.line_numbers[row], column=column + 1, text=self.columns[column][row][:40]
            )
        )


def _too_wide(line: int) -> ReadError:
    message = _("line {line} has more columns than the lines above it. Correct the line or export again.")
    return ReadError(message.format(line=line))


def _is_float(cell: str) -> bool:
    try:
        float(cell)
    except ValueError:
        return False
    return True


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def _decimal_mark(text: str) -> str:
    """The mark that some number in `text` can only be using as its decimal one, or "" if none does."""
    for mark, other in (".,", ",."):
        if mark not in text:
            continue
        m, o = re.escape(mark), re.escape(other)
        if re.search(rf"{m}(?!\d{{3}}(?![\deE]))|(?<!\d)0?{m}|\d{{4}}{m}|[{o}{_GROUPING}]\d{{3}}{m}", text):
            return mark
    return next((other for mark, other in (".,", ",.") if re.search(rf"[{mark}]\d{{3}}[{mark}]", text)), "")


def split_cells(line: str, delimiter: str) -> list[str]:
    """One line's cells, trimmed, without the empty ones at its end."""
    if delimiter == SPACES:
        cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^ \t]+', line)]
    elif '"' in line and len(line) < csv.field_size_limit() and "\0" not in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    else:
        cells = line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def spaced_headings(line: str) -> tuple[list[str], list[str]]:
    """The two ways to read headings that spaces part: at wide gaps only, or at any but before a unit."""
    line = line.lstrip("# ")
    wide = [cell.strip('"') for cell in re.split(r"\s{2,}|\t", line.strip())]
    return wide, split_cells(re.sub(r"\s+(?=[(\[])|(?<=,)\s+", "", line), SPACES)


def _is_data(cells: list[str]) -> bool:
    return sum(map(is_number, cells[:_MAX_COLUMNS])) >= 2


def _delimiter(lines: list[str]) -> str:
    if declared := _DECLARED.fullmatch(lines[0].strip(" ")):
        return declared[1]
    middle = lines[len(lines) // 2 :][: 2 * _PROBE_LINES]
    filled = [line for line in (middle if len(lines) > _HEAD_LINES and all(middle) else lines) if line.strip(" \t;,|")]
    probe = filled[len(filled) // 2 :][:_PROBE_LINES]

    def votes(mark: str) -> int:
        return sum(_is_data(split_cells(line, mark)) for line in probe)

    # "0,1 5,2" splits into numbers at its commas too; a space between digits gives it away.
    bare = (re.sub(r'"[^"]*"', '""', line) for line in probe)
    is_spaced = sum(bool(re.search(r"\d +[-+−]?\d", line)) for line in bare) > len(probe) / 2 and votes(SPACES)
    marks = (mark for mark in _DELIMITERS if not (is_spaced and mark == ","))
    best = next((mark for mark in marks if votes(mark) > len(probe) / 2), None)
    if best is None:
        raise NoTableError
    return best


def _plain_grid(lines: list[str], delimiter: str, decimal: str) -> Grid | None:
    head = [
        (number, cells) for number, line in enumerate(lines[:_HEAD_LINES]) if (cells := split_cells(line, delimiter))
    ]
    if len(lines) <= _HEAD_LINES or not head or not all(_is_data(cells) for _number, cells in head[len(head) // 2 :]):
        return None
    end = len(lines) if lines[-1] else len(lines) - 1
    grid = Grid.plain(lines, head[_body_start(head)][0], end, delimiter, decimal)
    return grid if grid and all(map(all, grid.columns)) else None


def read_grid(lines: list[str], decimal: str = "") -> Grid:
    """Find the block of numbers in `lines`. Empty rows, a preamble and a footer of text are allowed."""
    check_limit(len(lines) - _HEAD_LINES)
    delimiter = _delimiter(lines)
    if grid := _plain_grid(lines, delimiter, decimal):
        return replace(grid, preamble=_undeclared(grid.preamble))
    rows = [(number, cells) for number, line in enumerate(lines) if (cells := split_cells(line, delimiter))]
    start = _body_start(rows)
    body = rows[start : _body_end(rows, start)]
    check_limit(len(body))
    width = max(len(cells) for _number, cells in body[: _PROBE_LINES // 2])
    for number, cells in body:
        if len(cells) > min(width, _MAX_COLUMNS) and any(map(is_number, cells[width:])):
            raise _too_wide(number + 1)
    columns = [
        [cells[column] if column < len(cells) else "" for _number, cells in body]
        for column in range(min(width, _MAX_COLUMNS))
    ]
    return Grid(
        _undeclared(lines[: rows[start][0]]), delimiter, columns, [number + 1 for number, _cells in body], decimal
    )


def _undeclared(lines: list[str]) -> list[str]:
    return [line for line in lines if not _DECLARED.fullmatch(line.strip(" "))]


def _body_end(rows: list[tuple[int, list[str]]], start: int) -> int:
    """Where a footer begins: lines of text, or a few such as «Итого;12;34». Spoiled rows stay, to be refused."""
    end, labels = len(rows), set()
    while end > start + 1:
        label, *others = cells = rows[end - 1][1]
        if label[:1].isdigit() or is_number(label):
            break
        if any(map(is_number, others)):
            is_word = label[:1].isalpha() and not re.fullmatch(r"(?i)nan?|inf|n[./]a\.?|н/д|null", label)
            if not is_word or label in labels or (_is_data(cells) and not is_number(rows[start][1][0])):
                break
            labels.add(label)
        end -= 1
    return end


def _body_start(rows: list[tuple[int, list[str]]]) -> int:
    """The first row of the numbers; a title that merely holds numbers is not it."""

    def shape(cells: list[str]) -> list[bool]:
        return [is_number(cell) for cell in cells[:_MAX_COLUMNS]]

    middle = next((cells for _number, cells in rows[len(rows) // 2 :] + rows if _is_data(cells)), None)
    if middle is None:
        raise NoTableError
    usual = shape(middle)
    lead = usual.index(True)

    def is_row(cells: list[str]) -> bool:
        """It may have more than the usual row has, from a channel that ends early."""
        return all(map(ge, [*shape(cells), *[False] * len(usual)], usual))

    for position, (_number, cells) in enumerate(rows):
        here = shape(cells)
        # A damaged first row still belongs to the body, so that it is refused and not skipped.
        following = rows[position + 1][1] if position + 1 < len(rows) else []
        above = rows[position - 1][1] if position else []
        headed = any(parse_heading(cell).role is ColumnContent.TIME for cell in above[:_MAX_COLUMNS])
        begun = here[lead : lead + 1] == [True] or (headed and any(here))
        if here == usual or (begun and len(cells) > 1 and is_row(following)):
            return position
    raise AssertionError("the middle row has the usual shape")
