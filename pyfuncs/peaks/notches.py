"""Negative peaks on another peak's tail.

Such a dip may never get under the baseline, and the signal's return from it looks like a peak. It is told
from a valley by its surroundings: beyond both of its steep sides the signal goes on gently, one way.
"""

from dataclasses import replace

import numpy as np

from pyfuncs.peaks.background import Footing
from pyfuncs.peaks.curved import curved
from pyfuncs.peaks.estimates import Estimates
from pyfuncs.peaks.extrema import reach, turning_points
from pyfuncs.peaks.ground import Ground
from pyfuncs.peaks.limits import Span
from pyfuncs.peaks.noise_levels import SIGNIFICANT
from pyfuncs.peaks.outline import Outline
from pyfuncs.trace import Floats

_EDGE = 3.5  # a dip has ended this many times as far out as the middle of its side
_GENTLE = 0.25  # of the sides' steepness
_CLEAR = 5  # times the usual threshold, so that no ripple on a tail is taken for a dip
_EVEN = 0.05  # falls before and after that differ by less than this share are a mere slope's


def find_notches(signal: Floats, found: Estimates, sensitivity: float, runs: Floats | None = None) -> list[Outline]:
    smooth, threshold = found.smooth, _CLEAR * SIGNIFICANT * found.noise / sensitivity
    points = turning_points(smooth, np.maximum(threshold, found.ripple / sensitivity))
    notches: list[Outline] = []
    for before, low, after in zip(points, points[1:], points[2:], strict=False):
        # The side that climbs against the tail is the one that is all the dip's own.
        rim = min((before, after), key=lambda top: smooth[top])
        depth, way = float(smooth[rim] - smooth[low]), 1 if rim > low else -1
        if depth <= 0:
            continue
        half = reach(-smooth[low::way][: abs(rim - low) + 1], -(smooth[low] + depth / 2))
        edge = round(_EDGE * half) + 1
        if low < 2 * edge or low + 2 * edge >= smooth.size or (notches and low - edge <= notches[-1].end):
            continue
        far, near, _low, rim_level, beyond = smooth[low + way * edge * np.arange(-2, 3)]
        falls = (far - near, (near - rim_level) / 2, rim_level - beyond)
        on_tail = min(falls) > threshold / _CLEAR and max(falls) < 3 * min(falls)
        drift = found.trend[low - way * edge] - found.trend[low + way * edge]
        if abs(falls[0] - falls[2]) < _EVEN * falls[1] and abs(drift - 2 * falls[1]) < 2 * _EVEN * falls[1]:
            continue  # on a mere slope, a dip is found as any peak is
        under = (near + rim_level) / 2 - smooth[low]
        if on_tail and under > threshold and max(falls) / edge < _GENTLE * under / half:
            start, end = low - edge, low + edge
            radius = int(found.width / 10)
            chord = Outline.on(Footing.around(start, end, (radius, radius), signal.size), signal, -1, start, end)
            ground, span = Ground.of(found, signal, runs, []), Span(-1, low, start, end, 2 * half, float(under))
            room = max(0, low - 4 * edge), min(signal.size - 1, low + 4 * edge)
            notch = curved(ground, [span], chord, room) or chord
            if notch.above(smooth).min() > -_GENTLE * under:  # else it is the valley before a rider
                notches.append(replace(notch, fused=True, rider=True))
    return notches
