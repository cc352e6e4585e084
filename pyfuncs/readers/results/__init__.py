"""A table of results alone: a row for each run, with the control peak's time, height and area.

The headings name the columns and their units, as in `Время (мин);Высота (мВ);Площадь (мВ*с)`. Others may give the
half-width, the time of injection, the peak's name and the run. Rows that share a run are its several peaks. With no
such column, rows with different peaks' names are one run, as Хроматэк Аналитик copies it. A heading that comes again
starts further runs. Closing rows such as `Среднее` or `RSD` are left out.
"""

import math
import re
from dataclasses import replace
from itertools import pairwise

from pyfuncs.errors import ReadError, UnitError
from pyfuncs.header import Header
from pyfuncs.i18n import _
from pyfuncs.layers import RESULTS
from pyfuncs.limits import MAX_LAYER
from pyfuncs.peaks import Peak, State
from pyfuncs.readers.dates import Stamp, read_stamp
from pyfuncs.readers.grid import Grid, is_number, split_cells
from pyfuncs.readers.model import Injection, ReadOptions, Run, unsettled_time_unit
from pyfuncs.readers.printed import open_end
from pyfuncs.readers.results import grouping
from pyfuncs.readers.results.heading import Heading, Roles, find_heading
from pyfuncs.readers.results.rows import check_for_a_mean, run_rows
from pyfuncs.units import conversion_factor, seconds_per

_AREA_UNIT = re.compile(r"(.+?)\s*(?:[*·×∙•]|\s[xх]\s|\s|\.(?=\w+$))\s*(\w+)\.?")
_MOST_ROWS = 20 * MAX_LAYER


def recognise(lines: list[str]) -> bool:
    return find_heading(lines) is not None


def is_whole_file(lines: list[str]) -> bool:
    """Whether it is such a table, and not one within a vendor's export."""
    return len(lines) <= _MOST_ROWS and recognise(lines) and not lines[0].startswith("[")


def read(lines: list[str], options: ReadOptions) -> Run:
    if len(lines) > _MOST_ROWS:
        raise ReadError(_("it is a table of results with over {most} rows. Give one series.").format(most=_MOST_ROWS))
    headings: list[Heading] = []
    while heading := find_heading(lines, headings[-1].place + 1 if headings else 0):
        headings.append(heading)
    ends = [_end_of_block(lines, heading, following) for heading, following in pairwise(headings)] + [len(lines)]
    runs = [
        _block(lines[:end] + [""] * (end < len(lines)), one, options) for one, end in zip(headings, ends, strict=True)
    ]
    warnings = tuple(dict.fromkeys(warning for run in runs for warning in run.warnings))
    return replace(runs[0], warnings=warnings, injections=tuple(one for run in runs for one in run.injections))


def _end_of_block(lines: list[str], heading: Heading, following: Heading) -> int:
    """Lines with fewer than two numbers before the next heading are its title."""
    end = following.place
    while end > heading.place + 1 and sum(map(is_number, split_cells(lines[end - 1], heading.delimiter))) < 2:
        end -= 1
    return end


def _block(lines: list[str], heading: Heading, options: ReadOptions) -> Run:
    if "area" not in heading.roles:
        raise ReadError(_("its table of results has no column of areas. Add one, headed like Площадь (мВ*с)."))
    if heading.repeated:
        message = _("it has more than one column like «{title}». Keep those of the control peak alone.")
        raise ReadError(message.format(title=heading.repeated[0]))
    rows, roles = run_rows(lines, heading)
    if not rows:
        raise ReadError(_("its table of results has no rows."))
    grid = Grid.of_rows(rows, heading.width, heading.delimiter, options.decimal)
    unit, peaks = _peaks(grid, roles, options)
    run = _injections(grid, roles, peaks, unit, options)
    no_heights = (_("its table of results has no column of heights."),) * ("height" not in roles)
    means = check_for_a_mean(peaks, grid.line_numbers) if len(run.injections) == len(peaks) else ()
    return replace(run, warnings=run.warnings + no_heights + means + open_end(grid, lines))


def _seconds(unit: str, options: ReadOptions) -> float:
    if seconds := seconds_per(unit) or seconds_per(options.time_unit):
        return seconds
    raise unsettled_time_unit()


def _peaks(grid: Grid, roles: Roles, options: ReadOptions) -> tuple[str, list[Peak]]:
    def numbers(role: str) -> list[float]:
        return grid.numbers(roles[role][0]).tolist() if role in roles else [math.nan] * len(grid.line_numbers)

    unit, stated = roles.get("height", (0, ""))[1], roles["area"][1]
    match, area_scale = _AREA_UNIT.fullmatch(stated), 1.0
    try:
        if match and (seconds := seconds_per(match[2])):
            if "height" in roles and not unit:
                raise UnitError
            unit = unit or match[1]
            area_scale = seconds * conversion_factor(match[1], unit)
        elif stated or unit:
            raise UnitError
    except UnitError:
        raise ReadError(
            _("its heights and areas need units of one kind, the area's per s or min: Высота (мВ), Площадь (мВ*с).")
        ) from None
    time_s = _seconds(roles["time"][1], options)
    width_s = _seconds(roles["half_width"][1], options) if "half_width" in roles else 1.0
    named = roles.get("name") or roles.get("title")
    names = grid.columns[named[0]] if named else [""] * len(grid.line_numbers)
    figures = zip(*map(numbers, ("time", "height", "area", "half_width")), names, strict=True)
    peaks = [
        Peak(t * time_s, h, s * area_scale, w * width_s, name=name, state=State.VENDOR) for t, h, s, w, name in figures
    ]
    for line, peak in zip(grid.line_numbers, peaks, strict=True):
        if (
            not (0 < peak.time_s < math.inf and 0 < abs(peak.area) < math.inf)
            or peak.height == 0
            or peak.half_width_s <= 0
        ):
            raise ReadError(_("line {line} has a time, height or area that no peak can have.").format(line=line))
    return unit, [replace(one, name="") if is_number(one.name) else one for one in peaks]


def _injections(grid: Grid, roles: Roles, peaks: list[Peak], unit: str, options: ReadOptions) -> Run:
    def texts(role: str) -> list[str]:
        return grid.columns[roles[role][0]] if role in roles else [""] * len(peaks)

    # A workbook's date cell comes with midnight, and its time cell with day 0.
    pairs = zip(texts("injected"), texts("clock"), strict=True)
    moments = [f"{day.removesuffix(' 00:00:00')} {re.sub(r'^1899-12-3. ', '', clock)}" for day, clock in pairs]
    # A bare «Название» may be the sample's, and a bare «№» the peak's.
    is_named = "name" in roles or ("title" in roles and grouping.are_components(peaks))
    if not is_named and not {"title", "amount"} <= roles.keys():
        peaks = [replace(peak, name="") for peak in peaks]
    is_listing = bool({"amount", "number"} & roles.keys()) and grouping.are_apart(peaks)
    is_one_run = is_named and len({one.name for one in peaks}) == len(set(texts("run"))) == len(peaks) > 1
    injections, doubt = [], Stamp()
    for detector in dict.fromkeys(texts("detector")):
        rows = [row for row, own in enumerate(texts("detector")) if own == detector]
        own = [peaks[row] for row in rows]
        if "run" in roles and not (is_one_run and grouping.are_components(peaks)):
            groups = grouping.by_label(
                [texts("run")[row] for row in rows], own, [grid.line_numbers[row] for row in rows]
            )
        else:
            groups = grouping.by_component(own) if is_named or is_listing else [[n] for n in range(len(rows))]
        for group in groups:
            stamp = read_stamp(moments[first := rows[group[0]]], options.day_first, moments[:100])
            ordered = tuple(sorted((own[place] for place in group), key=lambda peak: peak.time_s))
            line, header = grid.line_numbers[first], Header(utc_offset_h=stamp.utc_offset_h)
            injections.append(Injection(line, unit, ordered, stamp.moment, detector=detector, header=header))
            doubt = doubt if doubt.warnings else stamp
    return Run(RESULTS, (), warnings=doubt.warnings, injections=tuple(injections), unsettled_date=doubt.unsettled)
