"""Plain tables: a column of time and one or more of signal.

The headings carry the units, as in `Time (s),Signal (nA)` or `Время, мин;Сигнал, мВ`. Lines above them
may give `Sample: …`, `Injected: …`, `Injection volume: …`, `Wavelength: …`, `Instrument: …` and `Simulated: yes`.

A table that names no time unit is read as minutes only when its step gives that away: 0.0016667 is a
round interval in minutes and an odd one in seconds. Otherwise the unit must be given. A channel may end before
another does.
"""

import re
from dataclasses import replace

import numpy as np

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.limits import MIN_POINTS
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.fields import number
from pyfuncs.readers.grid import SPACES, Grid, is_number, read_grid, spaced_headings, split_cells
from pyfuncs.readers.headings import (
    HERTZ,
    ColumnContent,
    ColumnHeading,
    is_service_log,
    is_service_trace,
    is_unit_row,
    parse_heading,
    stated_time_unit,
)
from pyfuncs.readers.model import Channel, DataFile, ReadOptions, no_detector_signal, unsettled_time_unit
from pyfuncs.readers.printed import check_ending, last_digit, open_end
from pyfuncs.sampling import check_length
from pyfuncs.trace import Floats, Trace
from pyfuncs.units import parse_unit, seconds_per

_FACTS = {
    "sample": r"sample(?: name)?|проба|образец",
    "injected": r"injected|injection (?:date|time)|acquired|date|дата(?: ввода| анализа)?|время ввода",
    "clock": r"time|время(?: анализа)?",
    "filter": r"filter",
    "simulated": r"simulated",
}
_LOG_HEAD_LINES = 30
_FIELD = re.compile(r'[#"\s]*([^:=;,\t"]+(?:, [^\W\d]{2,3}\b)?)"?\s*[:=;,\t]+(.*)')


def read(lines: list[str], options: ReadOptions) -> DataFile:
    try:
        return _read(lines, options)
    except ReadError:
        if is_service_log(lines[:_LOG_HEAD_LINES]):
            raise no_detector_signal() from None
        raise


def _read(lines: list[str], options: ReadOptions) -> DataFile:
    grid = read_grid(lines, options.decimal)
    check_ending(grid, len(grid.columns) - 1, lines)
    check_length(len(grid.line_numbers))
    headings = _headings(grid)
    numeric = [
        column
        for column, cells in enumerate(grid.columns)
        if any(map(is_number, cells[:20])) and headings[column].role is not ColumnContent.AUXILIARY
    ]
    timed = [column for column in numeric if headings[column].role is ColumnContent.TIME]
    if not timed and len(numeric) > 2 and _is_numbered(grid, *numeric[:2]):
        del numeric[0]
    time = (timed or numeric or [0])[0]
    signals = [column for column in numeric if column != time and headings[column].role is ColumnContent.SIGNAL]
    stated = headings[time].unit or stated_time_unit(grid.preamble)
    _check_is_time(headings[time])
    if signals[1:] and not headings[signals[0]].unit and (stepped := _unit_by_step(grid, time, signals[0])):
        stated, signals = stated or stepped, signals[1:]
    if not signals:
        raise no_detector_signal()
    lengths = {column: _filled(grid.columns[column]) for column in signals}
    if max(lengths.values()) < len(grid.line_numbers):  # then no channel runs on, and a value is simply missing
        lengths = dict.fromkeys(signals, len(grid.line_numbers))
    times = grid.head(_filled(grid.columns[time])).numbers(time)
    seconds, warnings = _time_unit(stated, times, options)
    channels = []
    for column in signals:
        own = max((other for other in timed if other < column), default=time)  # tables of time and signal pairs
        scale, rows = seconds_per(headings[own].unit) or seconds, grid.head(lengths[column])
        trace = Trace.from_times(
            (times if (own, lengths[column]) == (time, times.size) else rows.numbers(own)) * scale,
            rows.numbers(column),
            headings[column].unit,
            last_digit(rows.columns[own]) * scale,
        )
        channels.append(Channel(headings[column].name or "signal", trace))
    if len({channel.name for channel in channels}) < len(channels):
        channels = [replace(channel, name=f"{channel.name} {n}") for n, channel in enumerate(channels, 1)]
    facts = _facts(grid)
    stamp = read_stamp(facts.get("injected", ""), options.day_first)
    warnings += open_end(grid, lines)
    if facts.get("filter"):
        warnings += (
            _(
                "its signal is already filtered ({kind}), which lowers its noise. "
                "To measure the true noise, load the unfiltered file."
            ).format(kind=facts["filter"]),
        )
    simulated = facts.get("simulated", "no").lower() not in ("no", "нет", "false", "0")
    named = (_FIELD.fullmatch(line[:300]) for line in grid.preamble)
    fields = {match[1]: match[2].strip('"\t;, ') for match in named if match}
    file = DataFile.of_one_run("table", channels, facts.get("sample", ""), stamp, fields, warnings)
    others = (
        one.name for one in headings if one.role is ColumnContent.AUXILIARY and is_service_trace(one.name, one.unit)
    )
    return replace(file, simulated=simulated, left_out=tuple(others))


def _check_is_time(heading: ColumnHeading) -> None:
    is_signal = heading.role is not ColumnContent.TIME and parse_unit(heading.unit) and not seconds_per(heading.unit)
    if heading.role is ColumnContent.AXIS or is_signal or heading.unit.lower() in HERTZ:
        title = ", ".join(filter(None, (heading.name, heading.unit)))
        raise ReadError(
            _("its first column, «{title}», is not time. Export the signal against time.").format(title=title)
        )


def _filled(cells: list[str]) -> int:
    """How far a column reaches; at least as far as a signal must."""
    return max(MIN_POINTS, next((len(cells) - row for row, cell in enumerate(reversed(cells)) if cell), 0))


def _unit_by_step(grid: Grid, time: int, column: int) -> str:
    """Chromeleon has the step in seconds after the time, and no first step. That shows the time's unit."""
    cells = grid.columns[column][:200]
    steps = np.array([number(cell) for cell in cells[1:]])
    gaps = np.diff(grid.head(len(cells)).numbers(time))
    is_step = np.isfinite(steps).all() and (steps > 0).all() and (not is_number(cells[0]) or np.ptp(steps) == 0)
    return next(
        (
            unit
            for unit, seconds in (("min", 60), ("s", 1))
            if is_step and np.isclose(seconds * gaps.sum(), steps.sum(), 0.01, 0)
        ),
        "",
    )


def _is_numbered(grid: Grid, first: int, second: int) -> bool:
    """Whether the first column counts the rows, and the second grows as time does."""
    grid = grid.head(min(_filled(grid.columns[first]), _filled(grid.columns[second])))
    return bool((np.diff(grid.numbers(first)) == 1).all() and (np.diff(grid.numbers(second)) > 0).all())


def _cells_of_heading(line: str, grid: Grid) -> list[str]:
    if grid.delimiter != SPACES:
        return split_cells(line, grid.delimiter)
    wide, narrow = spaced_headings(line)
    return wide if len(wide) == len(grid.columns) else narrow


def _is_field(cells: list[str]) -> bool:
    """Whether a row right above the numbers is a field, such as `Vial,3` or `Time unit,s`, and not their headings."""
    is_dated = len(cells) == 2 and re.fullmatch(r"(?i)[\d./-]* ?\d\d?:\d\d[:.\d]*( ?[ap]m)?", cells[1])
    return bool(is_dated or stated_time_unit([",".join(cells)]))


def _headings(grid: Grid) -> list[ColumnHeading]:
    count = len(grid.columns)
    rows = [cells for line in grid.preamble if (cells := _cells_of_heading(line, grid)) and line.strip("-=_ \t;,|")]
    units: list[str] = []
    if len(rows) > 1 and is_unit_row(rows[-1]) and len(rows[-2]) == count and not stated_time_unit(grid.preamble[-1:]):
        units = rows.pop()
    if not rows or len(rows[-1]) < 2 or _is_field(rows[-1]):
        return [ColumnHeading("", "", ColumnContent.SIGNAL)] * count
    headings = [parse_heading(cell, unit) for cell, unit in zip(rows[-1], units + [""] * len(rows[-1]), strict=False)]
    timed = any(heading.role in (ColumnContent.TIME, ColumnContent.AXIS) for heading in headings)
    if len(headings) < count and timed:
        raise ReadError(
            _(
                "it has {headings} headings over {columns} columns, as when commas are both decimal marks and "
                "delimiters. Save it with semicolons or tabs between the columns."
            ).format(headings=len(headings), columns=count)
        )
    if len(headings) != count and not timed:  # a title, not headings
        return [ColumnHeading("", "", ColumnContent.SIGNAL)] * count
    if not rows[-1][0] and timed:  # row numbers under an empty corner
        headings[0] = ColumnHeading("", "", ColumnContent.AUXILIARY)
    return headings


def _facts(grid: Grid) -> dict[str, str]:
    facts: dict[str, str] = {}
    for line in grid.preamble:
        for key, names in _FACTS.items():
            if match := re.fullmatch(rf'[#"\s]*(?:{names})"?\s*[:=;,\t]+\s*(.*)', line, re.IGNORECASE):
                value = match[1].strip('"\t;, ')
                if key in ("injected", "clock") and re.fullmatch(
                    r"(?i)\d\d?:\d\d[:.\d]*( ?[ap]m)?( ?[+-][\d:]+)?", value
                ):
                    facts.setdefault("clock", value)
                elif key != "clock":
                    facts.setdefault(key, value)
    if ":" not in facts.get("injected", ":"):
        facts["injected"] += " " + facts.get("clock", "")
    return facts


def _time_unit(stated: str, stamps: Floats, options: ReadOptions) -> tuple[float, tuple[str, ...]]:
    if seconds := seconds_per(stated) or seconds_per(options.time_unit):
        return seconds, ()
    step = float(stamps[-1] - stamps[0]) / (stamps.size - 1)
    # Longer steps in minutes are rare, and equal those of 8, 15 or 30 Hz in seconds; 80 and 160 Hz are in use too.
    is_usual = 0 < step * 60 < 1.01 and round(1 / max(step, 1e-9)) not in (80, 160)
    if not stated and is_usual and _is_round(step * 60) and not _is_round(step):
        warning = _(
            "it names no time unit, so its times are read as minutes, which gives a step of {step:g} s. "
            "If that is wrong, write the unit into the heading, or give --time-unit."
        )
        return 60.0, (warning.format(step=float(f"{step * 60:.3g}")),)
    raise unsettled_time_unit()


def _is_round(value: float) -> bool:
    return bool(np.isclose(value, float(f"{value:.1e}"), rtol=1e-3, atol=0))
