"""Which rows of a table of results are runs. A mean taken for a run would lower the RSD."""

import re
from collections.abc import Sequence

import numpy as np

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.peaks import Peak
from pyfuncs.readers.fields import is_blank, number
from pyfuncs.readers.grid import is_number, split_cells
from pyfuncs.readers.results.heading import FIGURES, NOT_FOUND, Columns, TableHeading, is_rule

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_SUMMARY = re.compile(
    r"(средн(ее|яя|ий)?|ср|сред|[xх] ?ср)\.?( ?(знач|арифм)\w*\.?)*|сумма|итого?|всего|о?ско(сз)?|"
    r"мин(имум)?|макс(имум)?|размах|медиана|норма|mean|average|avg|sum|totals?|min(imum)?|max(imum)?|median|"
    r"r?s\.?d|cv|σ|x̄|(rel\w*\.? ?)?(std?\.?|standard) ?dev\w*",
    re.IGNORECASE,
)
_SAME_PEAK = 0.1  # of the time


def _is_summary(cells: list[str]) -> bool:
    return any(_SUMMARY.fullmatch(re.sub(r"\(.*\)", "", cell[:60]).strip(" %:.,")) for cell in cells)


def _doubtful(line: int) -> ReadError:
    message = _(
        "line {line} may be a run or a summary. List the runs first, and put any row such as Среднее below them."
    )
    return ReadError(message.format(line=line))


def end_of_block(lines: list[str], heading: TableHeading, limit: int) -> int:
    """Where the lines after a heading stop being its table. The next heading, or the file's end, is at `limit`.

    A rule or a field such as `Signal:` under the last row of figures ends it. So does the next heading's title.
    """
    rows = {n: split_cells(lines[n], heading.delimiter) for n in range(heading.body, limit)}
    places = [one.place for one in heading.columns if one.role in ("time", "area")]

    def is_field(cells: list[str]) -> bool:
        return bool(re.match(r"[^\W\d][^:]{0,40}:(?![\\\d])", next(filter(None, cells), ""))) and not _is_summary(cells)

    def has_figures(cells: list[str]) -> bool:
        filled = [cells[n] for n in places if n < len(cells)]
        return sum(bool(is_number(cell) or NOT_FOUND.fullmatch(cell)) for cell in filled) > 1

    last = max((n for n, cells in rows.items() if has_figures(cells) and not is_rule(lines[n])), default=-1)
    end = next((n for n, cells in rows.items() if n > last and (is_rule(lines[n]) or is_field(cells))), limit)
    while limit < len(lines) and end > max(last + 1, heading.body) and sum(map(is_number, rows[end - 1])) < 2:
        end -= 1
    return end


def run_rows(lines: list[str], heading: TableHeading, columns: Columns) -> list[Row]:
    """The rows of runs, each at least as wide as the heading."""
    rows, time_at = [], columns["time"].place
    for line, text in enumerate(lines[heading.body :], heading.body + 1):
        cells = split_cells(text, heading.delimiter)
        if cells[len(heading.columns) :][:1] == [""]:  # a remark or a calculation stands apart, beside the table
            cells = cells[: len(heading.columns)]
        if any(cells) and not (is_blank(text) or is_rule(text)):
            rows.append((line, cells + [""] * (len(heading.columns) - len(cells))))
    while rows and sum(map(bool, rows[-1][1])) == 1 and not re.search(r"\d", "".join(rows[-1][1])):  # a footer
        rows.pop()
    end = next((place for place, (_line, cells) in enumerate(rows) if place and _is_summary(cells)), len(rows))
    runs, times = rows[:end], [number(cells[time_at]) for _line, cells in rows[:end]]
    for line, cells in rows[end:]:
        if not _is_summary(cells) and any(abs(number(cells[time_at]) - one) < _SAME_PEAK * one for one in times):
            raise _doubtful(line)
    if "run" in columns and runs and runs[0][1][columns["run"].place].isdecimal():
        for line, cells in runs:
            if not re.search(r"\d|^$", cells[columns["run"].place]) and not is_without_peak(cells, columns):
                raise _doubtful(line)
    return runs


def is_without_peak(cells: list[str], columns: Columns) -> bool:
    """Whether a row says that its component was not found: by «n.a.», or by zeros or blanks beside the component."""
    time, *sizes = (cells[columns[role].place] for role in FIGURES if role in columns)
    if all(NOT_FOUND.fullmatch(cell) for cell in sizes):
        return True
    marks = [cells[columns[role].place] for role in ("name", "title", "number") if role in columns]
    is_expected = bool(columns["area"].component) or any(mark and not is_number(mark) for mark in marks)
    is_nought = all(number(cell or "0") == 0 for cell in sizes)
    return is_nought and (is_expected or number(time) == 0) and (all(sizes) or not time or bool(marks))


def check_for_a_mean(peaks: list[Peak], lines: Sequence[int]) -> tuple[str, ...]:
    """Warn of a last row that equals the mean of the others. If it also stands apart from them, refuse it."""
    figures = np.array([(peak.time_s, peak.height, peak.area) for peak in peaks])
    above, last = figures[:-1], figures[-1]
    with np.errstate(over="ignore", invalid="ignore"):
        if len(above) < 3 or not np.ptp(above[:, 2]) > 0:
            return ()
        if (np.abs(last - above.mean(axis=0)) > (0.5, 0.1, 0.1) * above.std(axis=0) + 1e-12 * np.abs(last)).any():
            return ()
    if lines[-1] - lines[-2] > lines[-2] - lines[-3]:
        raise _doubtful(lines[-1])
    return (
        _("line {line} equals the mean of the lines above it. If it is not a run, delete it.").format(line=lines[-1]),
    )
