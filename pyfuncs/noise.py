"""Baseline noise and drift.

Types 0 to 9 are UniChrom's (its verification manual, appendices А and Б); 10 and 11 are ours.
docs/methods.md gives each definition.
"""

import math
from enum import IntEnum

import numpy as np

from pyfuncs import rolling
from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.limits import MIN_POINTS
from pyfuncs.trace import Floats, Trace

SECONDS_PER_HOUR = 3600.0
_NORMAL_95 = 1.96
_LARGEST_STUDENT_WINDOW = 24


class NoiseType(IntEnum):
    """The NoiseType argument of GetNoiseEx."""

    PEAK_TO_PEAK = 0
    CHROMATEC_PEAK_TO_PEAK = 1
    RMS = 2
    STB = 3
    NOISE = 4
    NOISE_BAND = 5
    DRIFT = 6
    CHROMATEC_DRIFT = 7
    MIDDLE = 8
    AVERAGE = 9
    GREATEST_PEAK_TO_PEAK = 10
    WHOLE_PEAK_TO_PEAK = 11


WINDOWED = frozenset(NoiseType(kind) for kind in (0, 1, 2, 4, 5, 10))
AMPLITUDES = WINDOWED | {NoiseType.STB, NoiseType.WHOLE_PEAK_TO_PEAK}
"""The types that measure noise, as opposed to drift or level."""


def measure_noise(
    trace: Trace,
    kind: int = NoiseType.NOISE,
    window_s: float = 0.0,
    step_s: float = 0.0,
    begin_s: float = 0.0,
    end_s: float = 0.0,
) -> float:
    """One noise figure of a fragment, in the trace's unit (per hour for the two drifts).

    The window, its step and the fragment's limits are in seconds. A step of 0 is one sample. Begin and end both 0 mean
    the whole record. Types that have no window ignore `window_s` and `step_s`.

    Types 0 to 9 follow UniChrom's verification manual, appendices А and Б. Types 10 and 11 serve the liquid and ion
    procedures. docs/methods.md defines each.
    """
    try:
        kind = NoiseType(kind)
    except ValueError:
        raise ArgumentError(_("There is no noise type {kind}. Choose from 0 to 11.").format(kind=kind)) from None
    signal = trace.fragment(begin_s, end_s)
    if kind not in WINDOWED:
        return _of_whole(signal, kind, trace.dt_s)
    if not 0 < window_s < math.inf:
        raise ArgumentError(_("The noise window must be above zero, not {value:g}.").format(value=window_s))
    if not 0 <= step_s < math.inf:
        raise ArgumentError(_("The window's step must be zero or more, not {value:g}.").format(value=step_s))
    return _of_windows(signal, kind, *_in_samples(window_s, step_s, trace.dt_s, signal.size))


def _in_samples(window_s: float, step_s: float, dt_s: float, size: int) -> tuple[int, int]:
    return max(MIN_POINTS, round(min(window_s / dt_s, size))), max(1, round(min(step_s / dt_s, size)))


def longest_flat_s(trace: Trace) -> tuple[float, float]:
    """The begin and end, in seconds, of the longest stretch that is a straight line to the last digit.

    A long one shows a frozen or made-up signal. This check is our own.
    """
    bent = np.abs(np.diff(trace.signal, n=2)) > 8 * np.spacing(np.abs(trace.signal).max())
    corners = np.concatenate(([0], 1 + np.flatnonzero(bent), [len(trace) - 1]))
    longest = int(np.diff(corners).argmax())
    return trace.time_at(int(corners[longest])), trace.time_at(int(corners[longest + 1]))


def coverage_factor(width: int) -> float:
    """The factor from the standard deviation of `width` samples to a 95 % half-interval. It has no unit.

    It is Student's t(0.975, width − 1) up to 24 samples and 1.96 above, as in UniChrom's noise type 4.
    """
    if width > _LARGEST_STUDENT_WINDOW:
        return _NORMAL_95
    from scipy.special import stdtrit

    return float(stdtrit(width - 1, 0.975))


def _of_windows(signal: Floats, kind: NoiseType, width: int, step: int) -> float:
    if kind is NoiseType.PEAK_TO_PEAK:
        kinks = np.diff(signal, n=2)
        return float(rolling.maxima(np.abs(kinks, out=kinks), width - 2, step).mean()) / 2
    if kind is NoiseType.CHROMATEC_PEAK_TO_PEAK:
        return float(rolling.residual_ranges(signal, width, step).mean())
    if kind is NoiseType.GREATEST_PEAK_TO_PEAK:
        return float(rolling.residual_ranges(signal, width, step).max())
    squares = rolling.residual_squares(signal, width)[:: step if kind is NoiseType.RMS else 1]
    deviation = float(np.sqrt(squares, out=squares).mean()) / math.sqrt(width - 1)
    if kind is NoiseType.RMS:
        return deviation
    noise = deviation * coverage_factor(width)
    return noise if kind is NoiseType.NOISE else noise * 2 * math.sqrt(3)


def _of_whole(signal: Floats, kind: NoiseType, dt_s: float) -> float:
    match kind:
        case NoiseType.STB:
            return _NORMAL_95 * float(np.std(signal - signal[0], ddof=1))
        case NoiseType.DRIFT:
            return rolling.slope(signal) / dt_s * SECONDS_PER_HOUR
        case NoiseType.CHROMATEC_DRIFT:
            return float(np.ptp(signal)) / ((signal.size - 1) * dt_s / SECONDS_PER_HOUR)
        case NoiseType.MIDDLE:
            return float(signal.max() + signal.min()) / 2
        case NoiseType.AVERAGE:
            return float(signal.mean())
        case _:
            return float(rolling.residual_ranges(signal, signal.size, 1)[0])


def without_spike(
    trace: Trace, window_s: float, step_s: float = 0.0, begin_s: float = 0.0, end_s: float = 0.0
) -> tuple[Trace, float] | None:
    """The fragment with one spike bridged by a line, and that spike's time. None if the fragment has no spike.

    All times are in seconds. It serves the procedures that let one spike be left out (see docs/methods.md). The test is
    our own: a spike is at most a quarter of a window long, and more than doubles the noise of type 10.
    """
    whole = measure_noise(trace, NoiseType.GREATEST_PEAK_TO_PEAK, window_s, step_s, begin_s, end_s)
    part = trace.part(begin_s, end_s)
    width, step = _in_samples(window_s, step_s, part.dt_s, len(part))
    start = step * int(rolling.residual_ranges(part.signal, width, step).argmax())
    window = part.signal[start : start + width]
    at = start + int(np.abs(window - np.median(window)).argmax())
    first, last = max(0, at - max(1, width // 8)), min(len(part) - 1, at + max(1, width // 8))
    mended = part.signal.copy()
    ends = (mended[first if first < at else last], mended[last if last > at else first])
    mended[first : last + 1] = np.linspace(*ends, last - first + 1)
    rest = float(rolling.residual_ranges(mended, width, step).max())
    return (Trace(mended, part.dt_s, part.t0_s, part.unit), part.time_at(at)) if whole > 2 * rest else None
