"""Column efficiency, tailing and resolution, as the pharmacopoeias define them. NaN is unknown."""

import math

from pyfuncs.peaks.measure import flank_widths
from pyfuncs.peaks.model import Peak
from pyfuncs.peaks.redraw import outline_of, sample_noise
from pyfuncs.trace import Trace

_GAUSSIAN = 8 * math.log(2)  # a Gaussian's squared half-width over its variance; printed as 5.54


def plates(peak: Peak, dead_time_s: float = 0.0) -> float:
    """Theoretical plates, 5.54·(t/w½)². With a dead time t₀ in seconds they are effective plates, from t − t₀."""
    known = peak.time_s > dead_time_s and peak.half_width_s > 0
    return _GAUSSIAN * ((peak.time_s - dead_time_s) / peak.half_width_s) ** 2 if known else math.nan


def resolution(first: Peak, second: Peak) -> float:
    """The resolution of two peaks, which has no unit: 1.18·Δt over the sum of their half-widths."""
    widths = first.half_width_s + second.half_width_s
    return math.sqrt(_GAUSSIAN) / 2 * (second.time_s - first.time_s) / widths if widths > 0 else math.nan


def tailing(peak: Peak, trace: Trace, share: float) -> float:
    """The tailing factor: the width at this share of the height over twice its front part.

    It is NaN if a flank ends above that height.
    """
    outline = outline_of(peak, trace)
    if outline is None or not (peak.start_s < peak.time_s < peak.end_s and abs(peak.height) > 0):
        return math.nan
    apex = trace.position_of(peak.time_s) - outline.start
    front, back = flank_widths(outline.above(trace.signal), apex, share * abs(peak.height), sample_noise(trace))
    return (front + back) / (2 * front) if front > 0 else math.nan
