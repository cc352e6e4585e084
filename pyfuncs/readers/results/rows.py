"""Which rows of a table of results are runs. A mean taken for a run would lower the RSD."""

import re
from collections.abc import Sequence

import numpy as np

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.peaks import Peak
from pyfuncs.readers.fields import is_blank, number
from pyfuncs.readers.grid import is_number, split_cells
from pyfuncs.readers.results.heading import Heading, Roles
from pyfuncs.units import seconds_per

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_SUMMARY = re.compile(
    r"(средн(ее|яя|ий)?|ср|сред|[xх] ?ср)\.?( ?(знач|арифм)\w*\.?)*|сумма|итого?|всего|о?ско(сз)?|"
    r"мин(имум)?|макс(имум)?|размах|медиана|норма|mean|average|avg|sum|total|min(imum)?|max(imum)?|median|"
    r"r?s\.?d|cv|σ|x̄|(rel\w*\.? ?)?(std?\.?|standard) ?dev\w*",
    re.IGNORECASE,
)
_NO_VALUE = re.compile(r"(?i)n[./]?[ad]\.?|nan|н/д|#.*")
_SAME_PEAK = 0.1  # of the time


def _is_summary(cells: list[str]) -> bool:
    return any(_SUMMARY.fullmatch(re.sub(r"\(.*\)", "", cell[:60]).strip(" %:.,")) for cell in cells)


def _doubtful(line: int) -> ReadError:
    message = _("line {line} may be a run or a summary. Keep only runs, with any row such as Среднее under them all.")
    return ReadError(message.format(line=line))


def run_rows(lines: list[str], heading: Heading) -> tuple[list[Row], Roles]:
    """The runs' rows, each as wide as the heading; and the roles, with any units from a row under the heading."""
    rows, roles, time_at = [], heading.roles, heading.roles["time"][0]
    for line, text in enumerate(lines[heading.place + 1 :], heading.place + 2):
        cells = split_cells(text, heading.delimiter)
        if not is_blank(text):
            rows.append((line, cells + [""] * (heading.width - len(cells))))
    while rows and sum(map(bool, rows[-1][1])) == 1 and not re.search(r"\d", "".join(rows[-1][1])):  # a footer
        rows.pop()
    while rows and not any(is_number(cell) or _NO_VALUE.fullmatch(cell) for cell in rows[0][1]):
        units = [cell.strip("()[]") for cell in rows.pop(0)[1]]  # or Chromeleon's rows of peak and channel names
        if seconds_per(units[time_at]):
            roles = {role: (column, unit or units[column]) for role, (column, unit) in roles.items()}
    end = next((place for place, (_line, cells) in enumerate(rows) if place and _is_summary(cells)), len(rows))
    runs, times = rows[:end], [number(cells[time_at]) for _line, cells in rows[:end]]
    for line, cells in rows[end:]:
        if not _is_summary(cells) and any(abs(number(cells[time_at]) - one) < _SAME_PEAK * one for one in times):
            raise _doubtful(line)
    if "run" in roles and runs and runs[0][1][roles["run"][0]].isdecimal():
        for line, cells in runs:
            if not re.search(r"\d|^$", cells[roles["run"][0]]):
                raise _doubtful(line)
    return runs, roles


def check_for_a_mean(peaks: list[Peak], lines: Sequence[int]) -> tuple[str, ...]:
    """A last row that is the mean of the others: refused if it stands apart, and else a warning."""
    figures = np.array([(peak.time_s, peak.height, peak.area) for peak in peaks])
    above, last = figures[:-1], figures[-1]
    with np.errstate(over="ignore", invalid="ignore"):
        if len(above) < 3 or not np.ptp(above[:, 2]) > 0:
            return ()
        if (np.abs(last - above.mean(axis=0)) > (0.5, 0.1, 0.1) * above.std(axis=0) + 1e-12 * np.abs(last)).any():
            return ()
    if lines[-1] - lines[-2] > lines[-2] - lines[-3]:
        raise _doubtful(lines[-1])
    return (_("line {line} equals the mean of the lines above it. If it is no run, delete it.").format(line=lines[-1]),)
