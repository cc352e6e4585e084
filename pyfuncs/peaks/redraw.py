"""Peaks whose limits are already given: by the verifier, by the vendor, or by the signal before a filter."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.peaks.measure import measure
from pyfuncs.peaks.model import BEND_KNOTS, Peak, State
from pyfuncs.peaks.outline import Outline, bend_of
from pyfuncs.peaks.roughness import quiet_deviation
from pyfuncs.trace import Trace

_LEVEL_SHARE = 0.02  # of the span, on each side of a limit, is averaged for the baseline's level there
_LIFTED = 0.01  # a limit this share of the height over the baseline is a drop line


def sample_noise(trace: Trace) -> float:
    return quiet_deviation(trace.signal, 16) if len(trace) > 8 else 0.0


def _level(trace: Trace, at: int, span: int) -> float:
    radius = min(int(_LEVEL_SHARE * span), at, len(trace) - 1 - at)
    return float(trace.signal[at - radius : at + radius + 1].mean())


def outline_of(peak: Peak, trace: Trace) -> Outline | None:
    """None for a peak with no limits. A vendor's has no baseline, so it gets a chord."""
    if not math.isfinite(peak.start_s + peak.end_s):
        return None
    start, end = (round(trace.position_of(time_s)) for time_s in (peak.start_s, peak.end_s))
    if not 0 <= start < end - 1 < len(trace) - 1:
        return None
    levels = [peak.base_start, peak.base_end]
    if not math.isfinite(sum(levels)):
        levels = [_level(trace, at, end - start) for at in (start, end)]
    return Outline(-1 if peak.height < 0 else 1, start, end, levels[0], levels[1], bend=peak.bend)


def after_filter(peak: Peak, raw: Trace, filtered: Trace, noise: float) -> Peak:
    """The peak over the same baseline. Its state stays, since a filter would hide a clipped top."""
    outline = outline_of(peak, raw)
    seen = outline and measure(filtered, outline, noise)
    if not (outline and seen):
        return replace(peak, height=math.nan, area=math.nan, half_width_s=math.nan)
    shift = filtered.signal[outline.start : outline.end + 1] - raw.signal[outline.start : outline.end + 1]
    gained = (float(shift.sum()) - float(shift[0] + shift[-1]) / 2) * raw.dt_s
    peak = replace(peak, area=peak.area + gained, other_area=peak.other_area + gained)
    return replace(peak, time_s=seen.time_s, height=seen.height, half_width_s=seen.half_width_s)


def between(trace: Trace, start_s: float, end_s: float, old: Peak | None, others: Sequence[Peak]) -> Peak:
    """The peak between these limits. Those of `others` that lie wholly inside ride on it and keep their area.

    The baseline meets the signal at each limit, except where `old` had the same limit, or a drop line.
    A curved one keeps its curve.
    """
    if not start_s < end_s:
        message = _("The peak would begin at {begin:g} s and end at {end:g} s. Set its end after its begin.")
        raise ArgumentError(message.format(begin=start_s, end=end_s))
    start, end = (round(np.clip(trace.position_of(time_s), -1, len(trace))) for time_s in (start_s, end_s))
    if start < 0 or end >= len(trace):
        message = _("A peak's limits must lie in the record, from {first:g} to {last:g} s.")
        raise ArgumentError(message.format(first=trace.t0_s, last=trace.t_last_s))
    noise, before = sample_noise(trace), old and outline_of(old, trace)
    levels, dropped = [_level(trace, at, end - start) for at in (start, end)], False
    for side, (at, was) in enumerate(zip((start, end), (before.start, before.end), strict=True) if before else ()):
        assert old and before
        lifted = abs(trace.signal[was] - before.level(was)) > _LIFTED * abs(old.height) + 4 * noise
        levels[side] = before.level(at) if lifted or at == was else levels[side]
        dropped |= bool(lifted)
    outline = Outline(1, start, end, levels[0], levels[1], bend=_kept_bend(trace, before, start, end) if before else ())
    above = outline.above(trace.signal)
    outline = replace(outline, sign=1 if above.max() >= -above.min() else -1)
    inside = [one for one in others if start_s <= one.start_s and one.end_s <= end_s and one.area * outline.sign > 0]
    outline = replace(outline, fused=dropped or bool(inside))
    peak = measure(trace, outline, noise, sum(one.area for one in inside)) if end - start > 1 else None
    for other in others:
        carries = other.start_s <= start_s and end_s <= other.end_s and not start_s < other.time_s < end_s
        same_top = peak and abs(other.time_s - peak.time_s) < peak.half_width_s / 4
        if not carries and (same_top or (start_s < other.time_s < end_s and other not in inside)):
            message = _("The limits take in another peak, at {time:.1f} s. Narrow them, or delete that peak.")
            raise ArgumentError(message.format(time=other.time_s))
    if peak is None:
        message = _("There is no peak from {begin:g} to {end:g} s. Put the limits on both sides of its top.")
        raise ArgumentError(message.format(begin=start_s, end=end_s))
    return replace(peak, state=peak.state | State.MANUAL)


def _kept_bend(trace: Trace, old: Outline, start: int, end: int) -> tuple[float, ...]:
    """The old curve between new limits. Beyond the old ones the signal itself is the background."""
    if not old.bend or end - start < 2:
        return ()
    at = np.linspace(start, end, BEND_KNOTS + 2)
    outside = [_level(trace, round(one), end - start) for one in at]
    return bend_of(np.where((at < old.start) | (at > old.end), outside, old.levels(at)))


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
