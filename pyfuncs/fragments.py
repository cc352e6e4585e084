"""Figures of a stretch of signal that is no peak of its own: a blank between two times, a valley between two peaks."""

import numpy as np

from pyfuncs.errors import MissingDataError
from pyfuncs.filters import moving_average
from pyfuncs.i18n import _
from pyfuncs.peaks import Peak
from pyfuncs.trace import Floats, Trace

_ENDS = 0.1
"""The share of a fragment, at each end, whose mean the line under it passes through."""


def whole_part(trace: Trace, begin_s: float, end_s: float) -> Trace:
    """The fragment as a trace. Unlike `Trace.part`, this refuses a fragment that the record covers only in part."""
    if begin_s < trace.t0_s - trace.dt_s or end_s > trace.t_last_s + trace.dt_s or end_s <= begin_s:
        raise trace.outside(begin_s, end_s)
    return trace.part(begin_s, end_s)


def chord(part: Trace) -> Floats:
    """The straight line through the fragment's two ends, at each of its samples."""
    count, last = max(1, round(_ENDS * len(part))), len(part) - 1
    before, after = part.signal[:count].mean(), part.signal[-count:].mean()
    centre = (count - 1) / 2
    return np.asarray(before + (after - before) * (np.arange(len(part)) - centre) / (last - 2 * centre))


def area_over_chord(part: Trace) -> float:
    """The area between a fragment and the straight line through its ends, in the signal's unit × s."""
    return float((part.signal - chord(part)).sum() * part.dt_s)


def apexes_and_valley(trace: Trace, one: Peak, other: Peak) -> tuple[float, float, float]:
    """The heights of two peaks' apexes, and of the lowest point between them, above the line under the pair."""
    left, right = min(one, other, key=lambda peak: peak.start_s), max(one, other, key=lambda peak: peak.end_s)
    are_drawn = all(x.start_s <= x.time_s <= x.end_s and np.isfinite(x.base_start + x.base_end) for x in (one, other))
    if one.time_s == other.time_s or not are_drawn:
        raise MissingDataError(_("This value cannot be known from the layer's data."))
    part = trace.part(left.start_s, right.end_s)
    line = np.interp(part.times_s, (left.start_s, right.end_s), (left.base_start, right.base_end))
    above = np.sign(one.height) * (part.signal - line)
    heights = moving_average(above, max(1, np.fmin(one.half_width_s, other.half_width_s) / 10 / trace.dt_s), 1)
    places = [min(len(part) - 1, round(part.position_of(peak.time_s))) for peak in (one, other)]
    return float(heights[places[0]]), float(heights[places[1]]), float(heights[min(places) : max(places) + 1].min())


def peak_to_valley(trace: Trace, one: Peak, other: Peak, noise: float) -> float:
    """The peak-to-valley ratio: the height of the lower apex over the height of the valley between two peaks.

    `noise` is a standard deviation in the trace's unit. A valley lower than the noise counts as that high, so the ratio
    of fully resolved peaks is a lower bound.
    """
    *apexes, valley = apexes_and_valley(trace, one, other)
    return min(apexes) / max(valley, noise) if max(valley, noise) > 0 else float("nan")
