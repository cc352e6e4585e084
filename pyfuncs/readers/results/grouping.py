"""Which rows of a table of results make one run."""

from collections.abc import Sequence

import numpy as np

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.peaks import Peak

_SAME_TIME = 0.01
_OTHER_PEAK = 0.1  # of the time


def by_label(labels: Sequence[str], peaks: Sequence[Peak], lines: Sequence[int]) -> list[list[int]]:
    """Where a column names the run."""
    runs: dict[str, list[int]] = {}
    for row, label in enumerate(labels):
        if not label:
            raise ReadError(_("line {line} names no run. Fill it in, or delete the line.").format(line=lines[row]))
        runs.setdefault(label, []).append(row)
    for rows in runs.values():
        times = np.sort([peaks[row].time_s for row in rows])
        if np.any(np.diff(times) < _SAME_TIME * times[1:]):
            message = _("line {line} repeats a run's name or number. Give each run its own.")
            raise ReadError(message.format(line=lines[rows[-1]]))
    return list(runs.values())


def by_component(peaks: Sequence[Peak]) -> list[list[int]]:
    """Where a column names the peak. A run ends where a peak comes again, or where rising times fall back."""
    runs: list[list[int]] = []
    is_rising = len(peaks) > 1 and peaks[1].time_s > (1 + _SAME_TIME) * peaks[0].time_s
    for row, peak in enumerate(peaks):
        last = [peaks[other] for other in runs[-1]] if runs else []
        is_again = any(
            peak.name.casefold() == one.name.casefold() if peak.name else abs(one.time_s / peak.time_s - 1) < _SAME_TIME
            for one in last
        )
        is_back = (
            is_rising and len(runs) > 1 and peak.time_s < last[-1].time_s and _is_sorted([peaks[n] for n in runs[0]])
        )
        if not last or is_again or is_back:
            runs.append([])
        runs[-1].append(row)
    return runs


def _is_sorted(peaks: Sequence[Peak]) -> bool:
    return bool((np.diff([peak.time_s for peak in peaks]) > 0).all())


def are_apart(peaks: Sequence[Peak]) -> bool:
    """Whether their times differ as no peak's does between injections."""
    return max(peak.time_s for peak in peaks) > 1.5 * min(peak.time_s for peak in peaks)


def are_components(peaks: Sequence[Peak]) -> bool:
    """Whether the names are of different peaks, not of one peak in several samples."""
    times = sorted({peak.name: peak.time_s for peak in peaks}.values())
    return (
        len(times) > 1
        and times[-1] > (1 + _OTHER_PEAK) * times[0]
        and bool(np.median(np.diff(times) / times[1:]) > 2 * _SAME_TIME)
    )
