"""Peak detection and integration with nothing to tune. The method is our own; docs/methods.md describes its steps.

The terms that these modules use:

A dip is a negative peak. A flank is a peak's front or tail, and its foot is where it meets the baseline. A rider is a
peak on the flank of another, its host. A rider is skimmed off; other peaks that touch are parted by drop lines
(perpendiculars). A chord is the straight line between the signal at a peak's limits. A swing is a rise or a fall
between two extrema. A deviation is a standard deviation, and a half-width is the full width at half height.
"""

import numpy as np

from pyfuncs.peaks.baselines import draw_baselines
from pyfuncs.peaks.estimates import Estimates, survey
from pyfuncs.peaks.limits import find_spans
from pyfuncs.peaks.measure import measure_all
from pyfuncs.peaks.model import Peak, State, bent
from pyfuncs.peaks.noise_levels import without_spikes
from pyfuncs.peaks.outline import Outline
from pyfuncs.peaks.outlining import outlines_of
from pyfuncs.peaks.settings import Integration
from pyfuncs.trace import Floats, Trace

__all__ = ["Integration", "Peak", "State", "find_peaks"]

_BROAD = 5.0  # a peak this many times the usual width may be taken in part for baseline
_MOST_OF_IT = 0.7  # of a broad peak's height: with less, the first look took its lower part for baseline
_CARRIED = 0.2  # of a hump's area
_TURN = 0.1  # of its height must a broad peak rise over both of its limits


def find_peaks(trace: Trace, settings: Integration | None = None) -> tuple[Peak, ...]:
    """Find and integrate the peaks of a chromatogram, negative ones too, in order of retention time.

    Times and widths are in seconds, heights in the trace's unit, and areas in that unit × s. The threshold and the peak
    width are estimated from the signal, and an area is the trapezoid sum over the baseline. The method is our own; see
    "Integration" in docs/methods.md.
    """
    settings = settings or Integration()
    signal = without_spikes(trace.signal)
    found = survey(signal)
    if found is None:
        return ()
    peaks = _measured(trace, outlines_of(signal, found, settings), found)
    broad = _broad_peaks(trace, signal, peaks, found, settings)
    broad = [whole for whole in broad if not _is_resolved(whole, peaks)]
    narrow = [peak for peak in peaks if not any(_is_part(peak, whole) for whole in broad)]
    return tuple(sorted(filter(settings.admits, narrow + broad), key=lambda peak: peak.time_s))


def _measured(trace: Trace, outlines: list[Outline], found: Estimates) -> list[Peak]:
    return [peak for peak in measure_all(trace, outlines, found.sample_noise) if peak]


def _broad_peaks(
    trace: Trace, signal: Floats, peaks: list[Peak], first: Estimates, settings: Integration
) -> list[Peak]:
    """A second pass, with the narrow peaks bridged over, for peaks far wider than the usual width.

    A hump under several taller peaks, or under one with a fifth of its area, is baseline and is left out.
    """
    least = _BROAD * first.width
    narrow = [peak for peak in peaks if not peak.half_width_s > least * trace.dt_s]
    rest = signal.copy()
    for peak in sorted(narrow, key=lambda peak: peak.end_s - peak.start_s):
        start, end = round(trace.position_of(peak.start_s)), round(trace.position_of(peak.end_s))
        shares = np.arange(end - start + 1) / (end - start)
        rest[start : end + 1] = bent(peak.base_start, peak.base_end, peak.bend, shares)
    found = survey(rest, least, floor=first.floor)
    if found is None:
        return []
    spans = find_spans(found, settings.sensitivity)
    if not any(span.width > least for span in spans):
        return []
    outlines = draw_baselines(spans, found, rest, settings.separation)
    return [
        peak
        for peak in _measured(Trace(rest, trace.dt_s, trace.t0_s), outlines, found)
        if peak.half_width_s > least * trace.dt_s and _turns(peak, trace, found.smooth) and not _is_under(peak, narrow)
    ]


def _is_under(hump: Peak, narrow: list[Peak]) -> bool:
    taller = [one for one in narrow if hump.start_s < one.time_s < hump.end_s and abs(one.height) > abs(hump.height)]
    return len(taller) > 1 or any(abs(one.area) > _CARRIED * abs(hump.area) for one in taller)


def _turns(peak: Peak, trace: Trace, smooth: Floats) -> bool:
    """Whether the signal rises above both of the peak's limits. A mere bend in a sloping baseline does not."""
    start, end = round(trace.position_of(peak.start_s)), round(trace.position_of(peak.end_s))
    part = np.sign(peak.height) * smooth[start : end + 1]
    return bool(part.max() - max(part[0], part[-1]) > _TURN * abs(peak.height))


def _is_part(peak: Peak, whole: Peak) -> bool:
    return whole.start_s < peak.time_s < whole.end_s and peak.half_width_s > whole.half_width_s / _BROAD


def _is_resolved(whole: Peak, peaks: list[Peak]) -> bool:
    """Whether the first pass already found this broad peak, and parted it from neighbours that the second includes."""
    is_there = any(
        abs(peak.time_s - whole.time_s) < whole.half_width_s / 2 and peak.height / whole.height > _MOST_OF_IT
        for peak in peaks
        if _is_part(peak, whole)
    )
    others = [peak for peak in peaks if abs(peak.time_s - whole.time_s) > 2 * whole.half_width_s]
    return is_there and any(
        _is_part(peak, whole)
        or (abs(peak.area) > abs(whole.area) and peak.start_s < whole.end_s and whole.start_s < peak.end_s)
        for peak in others
    )
