"""The rows under one heading, of one component or of all, as runs with their peaks."""

import math
import re
from dataclasses import dataclass, replace

from pyfuncs.errors import ReadError, UnitError
from pyfuncs.i18n import _
from pyfuncs.peaks import Peak
from pyfuncs.readers.grid import Grid, is_number
from pyfuncs.readers.model import ReadOptions, unsettled_time_unit
from pyfuncs.readers.printed import open_end
from pyfuncs.readers.results import grouping
from pyfuncs.readers.results.heading import Columns, TableHeading
from pyfuncs.readers.results.rows import check_for_a_mean, is_without_peak, run_rows
from pyfuncs.readers.results.title import Title
from pyfuncs.units import conversion_factor, seconds_per

_AREA_UNIT = re.compile(r"(.+?)\s*(?:[*·×∙•]|\s[xх]\s|\s|\.(?=\w+$))\s*(\w+)\.?")


@dataclass(frozen=True)
class RunResults:
    """What one block says of one channel of one run.

    `key` is what the run's row calls it, and is empty if the table has no such column. `facts` are as in a Title.
    `place` is where it stands, as people read it. `components` are the names that were looked for, found or not.
    """

    key: tuple[str, ...]
    place: str
    facts: Title
    unit: str
    peaks: tuple[Peak, ...]
    components: frozenset[str]


def read_block(
    lines: list[str], heading: TableHeading, columns: Columns, title: Title, sheet: str, options: ReadOptions
) -> tuple[list[RunResults], list[str]]:
    """The results of each run in a block, and any warnings."""
    rows = run_rows(lines, heading, columns)
    if not rows:
        return [], []
    grid = Grid.of_rows(rows, len(heading.columns), heading.delimiter, options.decimal)
    found = [row for row in rows if not is_without_peak(row[1], columns)]
    unit, figures = _peaks(
        Grid.of_rows(found, len(heading.columns), heading.delimiter, options.decimal), columns, options
    )
    peaks = dict(zip((line for line, _cells in found), figures, strict=True))

    def texts(role: str) -> list[str]:
        return grid.columns[columns[role].place] if role in columns else [""] * len(rows)

    names = ["" if is_number(name) else name for name in (texts("name") if "name" in columns else texts("title"))]
    listed = [
        replace(peaks.get(line, grouping.ABSENT), name=name)
        for line, name in zip(grid.line_numbers, names, strict=True)
    ]
    is_of_one_run = len(rows) == 1 and bool(title.keys() & {"detector", "injected", "file"})
    # A bare «Название» may be the sample's, and a bare «№» the peak's.
    is_named = "name" in columns or ("title" in columns and (grouping.are_components(listed) or is_of_one_run))
    if not is_named and not {"title", "amount"} <= columns.keys():
        listed = [replace(peak, name="") for peak in listed]
    keys = _run_keys(grid, heading, columns, listed, is_named)
    is_listing = is_named or grouping.is_peak_list(listed, bool(columns.keys() & {"amount", "number"}), title)
    component = "" if is_named else columns["area"].component or title.get("component", "")
    # A workbook's date cell comes with midnight, and its time cell with day 0.
    pairs = zip(texts("injected"), texts("clock"), strict=True)
    moments = [f"{day.removesuffix(' 00:00:00')} {re.sub(r'^1899-12-3. ', '', clock)}".strip() for day, clock in pairs]
    groups = []
    for detector in dict.fromkeys(texts("detector")):
        own = [row for row, its in enumerate(texts("detector")) if its == detector]
        if keys:
            groups += grouping.by_key(own, keys, listed, grid.line_numbers)
        else:
            groups += grouping.by_component(own, listed) if is_listing else [[row] for row in own]
    is_one_run = len(groups) == len(set(texts("detector")))
    entries = []
    for first, *others in groups:
        members = [replace(listed[row], name=component or listed[row].name) for row in (first, *others)]
        stated = {
            "detector": texts("detector")[first] or columns["area"].channel,
            "sample": texts("sample")[first],
            "injected": moments[first],
        }
        shared = {key: text for key, text in title.items() if is_one_run or key not in ("injected", "file")}
        entries.append(
            RunResults(
                keys[first] if keys else (),
                f"{sheet}, строка {grid.line_numbers[first]}".removeprefix(", "),
                shared | {key: text for key, text in stated.items() if text},
                unit,
                tuple(peak for peak in members if math.isfinite(peak.time_s)),
                frozenset(peak.name.casefold() for peak in members),
            )
        )
    warnings = [] if "height" in columns else [_("its table of results has no column of heights.")]
    if len(groups) == len(rows) and figures:
        warnings += check_for_a_mean(figures, list(peaks))
    return entries, [*warnings, *open_end(grid, lines)]


def _run_keys(
    grid: Grid, heading: TableHeading, columns: Columns, peaks: list[Peak], is_named: bool
) -> list[tuple[str, ...]]:
    """For each row, the cells that tell its run from the others. Empty if no column does."""
    replicates = [one for one in heading.columns if one.role == "run" and re.search("(?i)inj|ввод", one.title)]
    others = [*replicates[:1], *(columns[role] for role in ("sample", "vial") if role in columns)]
    filled = [grid.columns[one.place] for one in others if all(grid.columns[one.place])]
    if "run" not in columns:
        keys = list(zip(*filled, strict=True))
        return keys if keys and not grouping.repeated_row(range(len(keys)), keys, peaks) else []
    labels = grid.columns[columns["run"].place]
    is_one_run = is_named and len({one.name for one in peaks}) == len(set(labels)) == len(peaks) > 1
    if is_one_run and grouping.are_components(peaks):
        return []
    return list(zip(labels, *filled, strict=True))


def _seconds(unit: str, options: ReadOptions) -> float:
    if seconds := seconds_per(unit) or seconds_per(options.time_unit):
        return seconds
    raise unsettled_time_unit()


def _units(columns: Columns) -> tuple[str, float]:
    """The unit of heights, and the factor that takes areas to that unit × s."""
    unit, stated = columns["height"].unit if "height" in columns else "", columns["area"].unit
    match = _AREA_UNIT.fullmatch(stated)
    try:
        if match and (seconds := seconds_per(match[2])) and (unit or "height" not in columns):
            return unit or match[1], seconds * conversion_factor(match[1], unit or match[1])
        if not (stated or unit):
            return "", 1.0
    except UnitError:
        pass
    raise ReadError(
        _(
            "its heights and areas need units of one kind. "
            "Head the columns like Высота (мВ) and Площадь (мВ*с) or Площадь (мВ*мин)."
        )
    )


def _peaks(grid: Grid, columns: Columns, options: ReadOptions) -> tuple[str, list[Peak]]:
    def numbers(role: str) -> list[float]:
        if role not in columns or not grid.line_numbers:
            return [math.nan] * len(grid.line_numbers)
        return list(grid.numbers(columns[role].place).tolist())

    unit, area_scale = _units(columns)
    time_s = _seconds(columns["time"].unit, options)
    width_s = _seconds(columns["half_width"].unit, options) if "half_width" in columns else 1.0
    figures = zip(*map(numbers, ("time", "height", "area", "half_width")), strict=True)
    peaks = [Peak(time * time_s, height, area * area_scale, width * width_s) for time, height, area, width in figures]
    for line, peak in zip(grid.line_numbers, peaks, strict=True):
        is_possible = 0 < peak.time_s < math.inf and 0 < abs(peak.area) < math.inf
        if not is_possible or peak.height == 0 or peak.half_width_s <= 0:
            raise ReadError(
                _(
                    "line {line} has a time, height or area that no peak can have. Correct the line, or delete it."
                ).format(line=line)
            )
    return unit, peaks
