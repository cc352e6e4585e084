"""Which rows of a block make one run. Rows are given by their index, and each has a peak or ABSENT."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.peaks import Peak
from pyfuncs.readers.results.title import Title

ABSENT = Peak(math.nan, math.nan, math.nan)
"""Stands for a component that was not found."""

SAME_TIME = 0.01
"""One peak's time repeats within this share between injections."""
_OTHER_PEAK = 0.1  # of the time
_FAR_APART = 1.5  # no peak's time changes so many times between injections

Key = tuple[str, ...]


def _grouped(rows: Iterable[int], keys: Sequence[Key]) -> list[list[int]]:
    runs: dict[Key, list[int]] = {}
    for row in rows:
        runs.setdefault(keys[row], []).append(row)
    return list(runs.values())


def _is_again(one: Peak, other: Peak) -> bool:
    if one.name and other.name:
        return one.name.casefold() == other.name.casefold()
    return abs(one.time_s / other.time_s - 1) < SAME_TIME


def repeated_row(rows: Iterable[int], keys: Sequence[Key], peaks: Sequence[Peak]) -> int:
    """The last row of a run that has one peak twice, or 0. The first row cannot be it."""
    for run in _grouped(rows, keys):
        found = sorted((peaks[row] for row in run if math.isfinite(peaks[row].time_s)), key=lambda peak: peak.time_s)
        if any(a.time_s > (1 - SAME_TIME) * b.time_s and _is_again(a, b) for a, b in pairwise(found)):
            return run[-1]
    return 0


def by_key(rows: Sequence[int], keys: Sequence[Key], peaks: Sequence[Peak], lines: Sequence[int]) -> list[list[int]]:
    """Group the rows into runs by the columns that name the run."""
    for row in rows:
        if not keys[row][0]:
            raise ReadError(_("line {line} names no run. Fill it in, or delete the line.").format(line=lines[row]))
    if row := repeated_row(rows, keys, peaks):
        raise ReadError(_("line {line} repeats a run's name or number. Give each run its own.").format(line=lines[row]))
    return _grouped(rows, keys)


def by_component(rows: Sequence[int], peaks: Sequence[Peak]) -> list[list[int]]:
    """Group rows that list peaks into runs. A run ends where a peak comes again, or where rising times fall back."""
    runs: list[list[int]] = []
    is_rising = _is_rising([peaks[row] for row in rows[:2]])
    is_one_run = _times([peaks[row] for row in rows]) == sorted(_times([peaks[row] for row in rows]))
    is_one_run = is_one_run and are_apart([peaks[row] for row in rows]) and not any(peaks[row].name for row in rows)
    for row in rows:
        last = [peaks[other] for other in runs[-1]] if runs else []
        is_again = any(_is_again(one, peaks[row]) for one in last if one.name or not peaks[row].name)
        is_back = is_rising and len(runs) > 1 and peaks[row].time_s < last[-1].time_s
        is_back = is_back and _times([peaks[n] for n in runs[0]]) == sorted(_times([peaks[n] for n in runs[0]]))
        if not last or (not is_one_run and (is_again or is_back)):
            runs.append([])
        runs[-1].append(row)
    return runs


def _times(peaks: Iterable[Peak]) -> list[float]:
    return [peak.time_s for peak in peaks if math.isfinite(peak.time_s)]


def _is_rising(peaks: Sequence[Peak]) -> bool:
    times = _times(peaks)
    return len(times) > 1 and all(later > (1 + SAME_TIME) * earlier for earlier, later in pairwise(times))


def are_apart(peaks: Sequence[Peak]) -> bool:
    return max(_times(peaks), default=0) > _FAR_APART * min(_times(peaks), default=0)


def is_peak_list(peaks: Sequence[Peak], are_numbered: bool, title: Title) -> bool:
    """Whether rows with no names are the peaks of a run, and not one peak in several runs."""
    times = _times(peaks)
    is_report = bool(title.keys() & {"injected", "file", "detector"})
    if are_apart(peaks) and (are_numbered or (is_report and times == sorted(times))):
        return True
    return is_report and _is_rising(peaks)


def are_components(peaks: Sequence[Peak]) -> bool:
    """Whether the names are of different peaks, not of one peak in several samples."""
    times = sorted(_times({peak.name: peak for peak in peaks}.values()))
    return (
        len(times) > 1
        and times[-1] > (1 + _OTHER_PEAK) * times[0]
        and bool(np.median(np.diff(times) / times[1:]) > 2 * SAME_TIME)
    )
