"""Small peaks on a flank that make no valley, or only just.

One run is too noisy to part them the same way each time, so they are sought only in the mean of a series. A lone
peak is concave in one place, at its top; a shoulder is a second dent in its curvature. Positions are sample numbers.
"""

import math
from dataclasses import replace

import numpy as np

from pyfuncs.peaks.background import Footing
from pyfuncs.peaks.estimates import Estimates
from pyfuncs.peaks.extrema import crossing, reach, turning_points
from pyfuncs.peaks.noise_levels import SIGNIFICANT, moving_mean
from pyfuncs.peaks.outline import Outline
from pyfuncs.trace import Floats

_SHARES = (0.005, 0.25)  # of the host's area: a lesser one is not worth the noise, and a greater is no shoulder
_DENT = 0.02  # of the curvature at the top
_MOST = 4  # more dents than this are ripple
_RIM = math.sqrt(3)  # a Gaussian is most convex this many deviations from its middle
_HALF_WIDTH = math.sqrt(8 * math.log(2))
_LIMIT, _STRETCH = 3.5, 1.5  # deviations


def find_shoulders(host: Outline, signal: Floats, runs: Floats, found: Estimates) -> list[Outline]:
    """The outlines of a peak's shoulders. `signal` is the mean of `runs`, and a shoulder must exceed their scatter."""
    above = host.above(signal)
    top = int(host.above(found.smooth).argmax())
    width = sum(reach(flank, above[top] / 2) for flank in (above[top:], above[top::-1]))
    radius, lag = width // 24, max(1, width // 10)
    if width < 8 or above.size < 4 * lag:
        return []

    def curvature_of(part: Floats) -> Floats:
        smooth = moving_mean(moving_mean(part, radius), radius)
        return np.pad(smooth[2 * lag :] - 2 * smooth[lag:-lag] + smooth[: -2 * lag], lag, mode="edge")

    curvature = curvature_of(above)
    variance = np.var([curvature_of(run[host.start : host.end + 1]) for run in runs], axis=0, ddof=1) / len(runs)
    error = np.sqrt(np.maximum(moving_mean(variance, width // 4), 0))
    swing = SIGNIFICANT * np.maximum(error, found.noise) - _DENT * curvature.min()
    points = turning_points(curvature, swing)
    dents = [
        (before, at, after)
        for before, at, after in zip(points, points[1:], points[2:], strict=False)
        if curvature[at] < curvature[before] and not before < top < after
    ]
    shoulders: list[Outline] = []
    for before, at, after in dents if len(dents) <= _MOST else ():
        # The rim towards the host's top is pulled about by that top, so the outer one gives the width.
        deviation = max(1.0, min(after - at if at > top else at - before, 1.3 * (after - before) / 2) / _RIM)
        shoulder = _bridged(host, signal, host.start + top, host.start + at, deviation)
        is_clear = shoulder and not (shoulders and shoulder.start < shoulders[-1].end)
        if shoulder and is_clear and _SHARES[0] < shoulder.above(signal).sum() / above.sum() < _SHARES[1]:
            shoulders.append(shoulder)
    return shoulders


def _bridged(host: Outline, signal: Floats, top: int, at: float, deviation: float) -> Outline | None:
    """A shoulder's outline, with the host's flank continued under it. Its position is refined in three rounds.

    None if it would reach the host's top: it is then part of the host's own shape, and a skim would move the apex.
    """
    dent = at
    for _round in range(3):
        if _LIMIT * deviation > abs(at - top):
            return None
        start, end = round(at - _LIMIT * deviation), round(at + _LIMIT * deviation)
        length = max(3, round(_STRETCH * deviation))
        if start < length or end + length > signal.size or end - start < 4:
            return None
        footing = Footing(np.arange(start + 1 - length, start + 1), np.arange(end, end + length), shoulder=True)
        shoulder = Outline.on(footing, signal, host.sign, start, end, host.level(at))
        above = moving_mean(shoulder.above(signal), int(deviation / 3))
        apex = int(above.argmax())
        if not above[apex] > 0:
            return None
        front, back = (crossing(flank, above[apex] / 2) for flank in (above[apex::-1], above[apex:]))
        at, deviation = start + apex + (back - front) / 2, max(1.0, min((front + back) / _HALF_WIDTH, 1.3 * deviation))
    return replace(shoulder, fused=True, rider=True) if abs(at - dent) < deviation else None
