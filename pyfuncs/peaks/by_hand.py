"""A verifier's corrections: other limits, a perpendicular, two peaks as one, and a baseline between two times.

Each gives new peaks and changes nothing. `others` are the layer's other peaks; those that lie wholly inside a peak
ride on it and keep their area.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.peaks.measure import measure
from pyfuncs.peaks.model import BEND_KNOTS, Peak, State
from pyfuncs.peaks.outline import Outline, bend_of
from pyfuncs.peaks.redraw import level_at, outline_of, sample_noise
from pyfuncs.trace import Floats, Trace

_LIFTED = 0.01  # a limit this share of the height over the baseline is a drop line

Baseline = Callable[[Floats], Floats]
"""A function that gives a baseline's levels at sample positions."""


def with_limits(trace: Trace, start_s: float, end_s: float, old: Peak | None, others: Sequence[Peak]) -> Peak:
    """The peak `old` integrated between these limits in seconds, or a new peak if `old` is None.

    A limit that moves inward, and a drop line, slide along the old baseline. A limit that moves outward meets the
    signal. A new peak that begins or ends at a neighbour's drop line continues that neighbour's baseline.
    """
    limits = _samples(trace, start_s, end_s)
    span, before = limits[1] - limits[0], old and outline_of(old, trace)
    levels, is_dropped = [level_at(trace, at, span) for at in limits], False
    for side, at in enumerate(limits):
        if old and before:
            is_drop = _is_drop_line(trace, old, side)
            levels[side] = before.level(at) if is_drop or before.start <= at <= before.end else levels[side]
            is_dropped = is_dropped or is_drop
        for one in () if old else others:
            theirs = outline_of(one, trace)
            if theirs and abs((theirs.end, theirs.start)[side] - at) <= 1 and _is_drop_line(trace, one, 1 - side):
                levels[side], is_dropped = theirs.level(at), True

    def baseline(at: Floats) -> Floats:
        if not (before and before.bend):
            return np.interp(at, limits, levels)
        outside = [level_at(trace, round(one), span) for one in at]  # there the signal itself is the background
        curve = np.where((at < before.start) | (at > before.end), outside, before.levels(at))
        curve[0], curve[-1] = levels
        return curve

    for one in others:
        if start_s < one.time_s < end_s and not (start_s <= one.start_s and one.end_s <= end_s):
            raise _takes_in(one)
    peak = _drawn(trace, (start_s, end_s), baseline, others, is_dropped)
    for one in others:
        if abs(one.time_s - peak.time_s) < peak.half_width_s / 4 and not is_rider(peak, one):
            raise _takes_in(one)
    return peak


def can_split(trace: Trace, peak: Peak, at_s: float) -> bool:
    """Whether a perpendicular at `at_s` seconds leaves at least two samples on each side."""
    return peak.start_s + 1.5 * trace.dt_s < at_s < peak.end_s - 1.5 * trace.dt_s


def split(trace: Trace, peak: Peak, at_s: float, others: Sequence[Peak]) -> tuple[Peak, Peak]:
    """Split a peak by a perpendicular at `at_s` seconds. The piece with the apex is first; both keep the baseline."""
    outline = _outline(peak, trace)
    if not can_split(trace, peak, at_s):
        message = _("The peak runs from {begin:g} to {end:g} s. Split it between those times, not at {time:g} s.")
        raise ArgumentError(message.format(begin=peak.start_s, end=peak.end_s, time=at_s))
    rest = _without_riders(trace, peak.start_s, peak.end_s, others)
    first, second = (
        _drawn(rest, limits_s, outline.levels, (), True, outline.sign)
        for limits_s in ((peak.start_s, at_s), (at_s, peak.end_s))
    )
    return (first, second) if peak.time_s <= at_s else (second, first)


def merged(trace: Trace, one: Peak, other: Peak, others: Sequence[Peak]) -> Peak:
    """Merge two peaks into one.

    A rider goes back into its host. Neighbours get a straight baseline between their outer limits, or keep the curved
    one that they share.
    """
    if one.area * other.area < 0:
        raise ArgumentError(_("A peak and a negative peak cannot be merged."))
    first, second = sorted((one, other), key=lambda peak: (peak.start_s, -peak.end_s))
    left, right = _outline(first, trace), _outline(second, trace)

    def baseline(at: Floats) -> Floats:
        if right.end <= left.end:
            return left.levels(at)
        if (left.bend or right.bend) and left.end == right.start:
            return np.where(at <= left.end, left.levels(at), right.levels(at))
        return np.interp(at, (left.start, right.end), (left.base_start, right.base_end))

    last = max(first, second, key=lambda peak: peak.end_s)
    is_dropped = _is_drop_line(trace, first, 0) or _is_drop_line(trace, last, 1)
    for peak in others:
        if first.end_s <= peak.time_s <= second.start_s:
            raise _takes_in(peak)
    return _drawn(trace, (first.start_s, last.end_s), baseline, others, is_dropped, left.sign)


def on_one_baseline(trace: Trace, start_s: float, end_s: float, peaks: Sequence[Peak]) -> dict[int, Peak]:
    """Integrate the peaks between two times in seconds over one line that meets the signal at both.

    The result is keyed by index in `peaks`. The outer limits move to those times; drop lines and riders stay.
    """
    limits = _samples(trace, start_s, end_s)
    first, last = (level_at(trace, at, limits[1] - limits[0]) for at in limits)
    line = Outline(1, *limits, first, last).levels
    between = [peak for peak in peaks if start_s < peak.time_s < end_s]
    standing = sorted((x for x in between if not any(is_rider(x, host) for host in between)), key=lambda x: x.time_s)
    riders, drawn = [peak for peak in between if peak not in standing], {}
    for peak in standing:
        own = (start_s if peak is standing[0] else peak.start_s, end_s if peak is standing[-1] else peak.end_s)
        drawn[peaks.index(peak)] = _drawn(trace, own, line, riders, len(standing) > 1, _outline(peak, trace).sign)
    return drawn


def is_rider(peak: Peak, host: Peak) -> bool:
    return host.start_s <= peak.start_s and peak.end_s <= host.end_s and peak is not host


def _outline(peak: Peak, trace: Trace) -> Outline:
    if (outline := outline_of(peak, trace)) is None:
        raise ArgumentError(_("give both the start and the end of the peak."))
    return outline


def _samples(trace: Trace, start_s: float, end_s: float) -> tuple[int, int]:
    if not start_s < end_s:
        message = _("The peak would begin at {begin:g} s and end at {end:g} s. Set its end after its start.")
        raise ArgumentError(message.format(begin=start_s, end=end_s))
    start, end = (round(np.clip(trace.position_of(time_s), -1, len(trace))) for time_s in (start_s, end_s))
    if start < 0 or end >= len(trace):
        message = _("A peak's limits must lie in the record, from {first:g} to {last:g} s.")
        raise ArgumentError(message.format(first=trace.t0_s, last=trace.t_last_s))
    if end - start < 2:
        raise _no_peak(start_s, end_s)
    return start, end


def _no_peak(start_s: float, end_s: float) -> ArgumentError:
    message = _("There is no peak from {begin:g} to {end:g} s. Put the limits on both sides of its top.")
    return ArgumentError(message.format(begin=start_s, end=end_s))


def _is_drop_line(trace: Trace, peak: Peak, side: int) -> bool:
    """Whether the signal stands above the baseline at the start (0) or the end (1)."""
    outline = _outline(peak, trace)
    at = (outline.start, outline.end)[side]
    return bool(abs(trace.signal[at] - outline.level(at)) > _LIFTED * abs(peak.height) + 4 * sample_noise(trace))


def _without_riders(trace: Trace, start_s: float, end_s: float, others: Sequence[Peak]) -> Trace:
    signal = trace.signal.copy()
    for one in sorted(others, key=lambda peak: peak.end_s - peak.start_s):
        if start_s <= one.start_s and one.end_s <= end_s and (rider := outline_of(one, trace)):
            signal[rider.start + 1 : rider.end] = rider.levels()[1:-1]
    return Trace(signal, trace.dt_s, trace.t0_s)


def _drawn(
    trace: Trace,
    limits_s: tuple[float, float],
    baseline: Baseline,
    others: Sequence[Peak],
    is_dropped: bool,
    sign: int = 0,
) -> Peak:
    """The peak between these limits, over this baseline. A piece of a flank takes its highest point for its apex.

    The area counts to the exact times given, since rounding a drop line to a sample would add scatter to a series.
    """
    start, end = _samples(trace, *limits_s)
    rest, levels = _without_riders(trace, *limits_s, others), baseline(np.linspace(start, end, BEND_KNOTS + 2))
    bend = bend_of(levels)
    is_curved = np.abs(bend).max() > 1e-9 * np.abs(levels).max()
    outline = Outline(1, start, end, float(levels[0]), float(levels[-1]), bend=bend if is_curved else ())
    excess = outline.above(rest.signal)
    sign = sign or (1 if excess.max() >= -excess.min() else -1)
    is_fused = is_dropped or not np.array_equal(rest.signal, trace.signal)
    peak = measure(rest, replace(outline, sign=sign, fused=is_fused), sample_noise(trace))
    if peak is None and is_dropped and sign * excess.sum() > 0:
        top, area = int((sign * excess).argmax()), float(excess.sum() - (excess[0] + excess[-1]) / 2) * trace.dt_s
        ends = trace.time_at(start), trace.time_at(end), outline.base_start, outline.base_end
        peak = Peak(
            trace.time_at(start + top), float(excess[top]), area, math.nan, *ends, "", State.FUSED, outline.bend
        )
    if peak is None:
        raise _no_peak(*limits_s)
    slivers = (peak.start_s - limits_s[0]) * excess[0] + (limits_s[1] - peak.end_s) * excess[-1]
    return replace(peak, area=peak.area + float(slivers), state=peak.state | State.MANUAL)


def _takes_in(other: Peak) -> ArgumentError:
    message = _("The limits include another peak, at {time:.1f} s. Narrow them, or delete that peak.")
    return ArgumentError(message.format(time=other.time_s))
