"""Peaks whose limits are already given: by the vendor, or by the signal before a filter."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pyfuncs.peaks.measure import measure
from pyfuncs.peaks.model import Peak, State
from pyfuncs.peaks.noise_levels import quiet_deviation
from pyfuncs.peaks.outline import Outline
from pyfuncs.trace import Trace

_LEVEL_SHARE = 0.02  # of the span, on each side of a limit, is averaged for the baseline's level there


def sample_noise(trace: Trace) -> float:
    """The standard deviation of a trace's baseline noise, in its unit. It is 0 for a record too short to tell."""
    return quiet_deviation(trace.signal) if len(trace) > 8 else 0.0


def level_at(trace: Trace, at: int, span: int) -> float:
    """The signal at sample `at`, averaged over 2 % of the peak's `span` on each side."""
    radius = min(int(_LEVEL_SHARE * span), at, len(trace) - 1 - at)
    return float(trace.signal[at - radius : at + radius + 1].mean())


def outline_of(peak: Peak, trace: Trace) -> Outline | None:
    """A peak's outline in this trace, or None if it has no limits.

    A vendor's peak has no baseline, and gets a chord.
    """
    if not math.isfinite(peak.start_s + peak.end_s):
        return None
    start, end = (round(trace.position_of(time_s)) for time_s in (peak.start_s, peak.end_s))
    if not 0 <= start < end - 1 < len(trace) - 1:
        return None
    levels = [peak.base_start, peak.base_end]
    if not math.isfinite(sum(levels)):
        levels = [level_at(trace, at, end - start) for at in (start, end)]
    return Outline(-1 if peak.height < 0 else 1, start, end, levels[0], levels[1], bend=peak.bend)


def after_filter(peak: Peak, raw: Trace, filtered: Trace, noise: float) -> Peak:
    """The peak measured on the filtered signal, over the same baseline.

    It keeps its flags, since a filter would hide a clipped top.
    """
    outline = outline_of(peak, raw)
    seen = outline and measure(filtered, outline, noise)
    if not (outline and seen):
        return replace(peak, height=math.nan, area=math.nan, half_width_s=math.nan)
    shift = filtered.signal[outline.start : outline.end + 1] - raw.signal[outline.start : outline.end + 1]
    gained = (float(shift.sum()) - float(shift[0] + shift[-1]) / 2) * raw.dt_s
    peak = replace(peak, area=peak.area + gained, other_area=peak.other_area + gained)
    return replace(peak, time_s=seen.time_s, height=seen.height, half_width_s=seen.half_width_s)


def from_vendor(theirs: Sequence[Peak], ours: Sequence[Peak]) -> tuple[Peak, ...]:
    """The vendor's time, height and area, with the half-width and the state of our peak at that time."""
    peaks = []
    for peak in sorted(theirs, key=lambda peak: peak.time_s):
        near = [one for one in ours if abs(one.time_s - peak.time_s) <= one.half_width_s / 2]
        if own := min(near, key=lambda one: abs(one.time_s - peak.time_s), default=None):
            height, area = (math.copysign(value, own.height) for value in (peak.height, peak.area))
            peak = replace(peak, height=height, area=area, half_width_s=own.half_width_s, state=own.state)
        peaks.append(replace(peak, state=peak.state | State.VENDOR))
    return tuple(peaks)
