"""Extremes of sliding windows.

Overlapping windows are taken in groups that share a core of samples. Their lines differ little, so only a
sample near the core's extreme can be any window's extreme, and only those few are tried in each window.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pyfuncs.arrays import Floats
from pyfuncs.rolling.line import CHUNK, centred_ramp, ramp_squares

_LEAST_GROUP, _MOST_GROUP = 4, 128
_MOST_TRIED = 0.25  # of a group's samples; on a flat signal there are more, and all are tried plainly


def residual_ranges(signal: Floats, width: int, step: int) -> Floats:
    """Each window's greatest residual less its least."""
    windows = sliding_window_view(signal, width)[::step]
    group = min(_MOST_GROUP, 1 + 3 * width // (4 * step), len(windows), max(signal.size, 8 * CHUNK) // width)
    if group < _LEAST_GROUP or width < 64:
        return _plain_ranges(windows)
    length = width + (group - 1) * step
    spans = sliding_window_view(signal, length)[:: group * step]
    weights, own = np.zeros((group, length)), centred_ramp(width) / ramp_squares(width)
    for place in range(group):
        weights[place, place * step : place * step + width] = own
    rows = max(1, 4 * CHUNK // length)
    parts = []
    for row in range(0, len(spans), rows):
        part = spans[row : row + rows]
        ranges = _grouped_ranges(part, weights, width, step)
        parts.append(_plain_ranges(windows[row * group : (row + len(part)) * group]) if ranges is None else ranges)
    return np.concatenate([*parts, _plain_ranges(windows[len(spans) * group :])])


def _plain_ranges(windows: Floats) -> Floats:
    width = windows.shape[1]
    ramp = centred_ramp(width)
    weights = ramp / ramp_squares(width)
    result = np.empty(len(windows))
    rows = max(1, 2 * CHUNK // width)
    for row in range(0, len(windows), rows):
        part = windows[row : row + rows]
        residuals = part - part[:, :1]
        residuals -= (residuals @ weights)[:, None] * ramp
        result[row : row + rows] = np.ptp(residuals, axis=1)
    return result


def _grouped_ranges(spans: Floats, weights: Floats, width: int, step: int) -> Floats | None:
    """A row of `spans` holds a group's samples, and a row of `weights` gives one of its windows' slope."""
    group, length = weights.shape
    core = slice(length - width, width)
    ramp = centred_ramp(length)
    levels = spans - spans[:, core.start, None]
    slopes = levels @ weights.T
    middle = (slopes.max(axis=1, keepdims=True) + slopes.min(axis=1, keepdims=True)) / 2
    levels -= middle * ramp
    slopes -= middle
    tilt = 1.001 * np.abs(slopes).max(axis=1, keepdims=True)  # the most that a window's own line adds, per sample
    is_near = levels >= levels[:, core].max(axis=1, keepdims=True) - tilt * width
    is_near |= levels <= levels[:, core].min(axis=1, keepdims=True) + tilt * width
    # An extreme is also a turning point, unless it is a window's first or last sample.
    rises, starts = np.diff(levels, axis=1), step * np.arange(group)[:, None]
    up, down = rises > tilt, rises < -tilt
    is_passing = np.zeros_like(is_near)
    is_passing[:, 1:-1] = (up[:, :-1] & up[:, 1:]) | (down[:, :-1] & down[:, 1:])
    is_passing[:, starts] = is_passing[:, starts + width - 1] = False
    tried = np.flatnonzero(is_near > is_passing)
    if tried.size > _MOST_TRIED * levels.size or not np.isfinite(tilt).all():
        return None
    rows, places = np.divmod(tried, length)
    residuals = levels.reshape(-1)[tried] - slopes.T[:, rows] * ramp[places]
    residuals[(places < starts) | (places >= starts + width)] = np.nan
    firsts = np.searchsorted(rows, np.arange(len(spans)))
    ranges: Floats = np.fmax.reduceat(residuals, firsts, axis=1) - np.fmin.reduceat(residuals, firsts, axis=1)
    return ranges.T.reshape(-1)


def maxima(values: Floats, width: int, step: int = 1) -> Floats:
    """Each window's greatest value. Here `width` may be as small as 1."""
    if step >= 16:
        whole, rest = divmod(width, step)
        count = (values.size - width) // step + 1
        result = np.full(count, -np.inf)
        if whole:
            result = maxima(sliding_window_view(values, step)[::step].max(axis=1), whole)[:count]
        if rest:
            result = np.maximum(result, sliding_window_view(values[whole * step :], rest)[::step].max(axis=1))
        return result
    covered = 1
    while covered < width:
        shift = min(covered, width - covered)
        values = np.maximum(values[:-shift], values[shift:])
        covered += shift
    return values[::step]
