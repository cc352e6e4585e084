"""Where peaks are, and where each begins and ends. Positions are sample numbers."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pyfuncs.peaks.estimates import Estimates
from pyfuncs.peaks.extrema import reach, turning_points
from pyfuncs.peaks.noise_levels import SIGNIFICANT
from pyfuncs.trace import Floats

FLAT = 1e-4
"""A flank has ended when it falls by less than this share of the height in one peak width."""

_WIDE = 2.5  # times the usual width
_SHOULDER = 0.2  # a shoulder's greatest height against its peak's, and its valley's depth against its height
_CLOSE = 6  # times the half-width of its host's flank: a bump further out is a peak of its own
_BEND = 0.1  # of its height: a swing that rises less over the quiet signal on one side does not come back
_SLIGHT = 0.02  # of a swing: a dip under the baseline, or a further fall, that is smaller is no part of it
_LONGEST = 60  # half-widths: not even a solvent's tail is followed further
_ALONE = 4  # half-widths of room beyond a flank mean that no neighbour is near


@dataclass(frozen=True)
class Span:
    """One peak before its baseline is drawn. `sign` is 1 for a peak and -1 for a dip."""

    sign: int
    apex: int
    start: int
    end: int
    width: int
    height: float


def find_spans(found: Estimates, sensitivity: float) -> list[Span]:
    """Every peak and dip, in order of time. Neighbours of one sign that touch share a limit."""
    level = found.smooth - found.trend
    excess = found.smooth - found.baseline
    threshold = SIGNIFICANT * found.noise / sensitivity
    points = turning_points(level, np.maximum(threshold, found.ripple / sensitivity))
    apexes = []
    for before, apex, after in zip(points, points[1:], points[2:], strict=False):
        sign = 1 if level[apex] > level[before] else -1
        swing = min(sign * (level[apex] - level[before]), sign * (level[apex] - level[after]))
        least_depth = max(threshold, _SLIGHT * swing, found.unrest[apex] / sensitivity)
        if excess[apex] > threshold if sign > 0 else _depth(apex, found, level) > least_depth:
            apexes.append((apex, sign))
    spans = _spans(_without_shoulders(apexes, level, excess), found, level, excess)
    if bends := [span.apex for span in spans if _is_bend(span, found)]:
        spans = _spans([(span.apex, span.sign) for span in spans if span.apex not in bends], found, level, excess)
    return _closed_up(spans, found)


def _is_bend(span: Span, found: Estimates) -> bool:
    """Whether a wide swing stands out only against the trend, and so is a bend in the baseline and not a peak."""
    if span.width < _WIDE * found.width:
        return False
    after = int(np.searchsorted(found.anchors, span.apex))
    sides = found.smooth[found.anchors[max(0, after - 1) : after + 1]]
    return bool((span.sign * (found.smooth[span.apex] - sides)).min() < _BEND * span.height)


def _spans(apexes: list[tuple[int, int]], found: Estimates, level: Floats, excess: Floats) -> list[Span]:
    fences = _fences(apexes, found, excess)
    spans = []
    for (apex, sign), left, right in zip(apexes, fences, fences[1:], strict=False):
        if not left < apex < right:
            continue
        height = sign * float(excess[apex])
        front, tail = sign * level[left : apex + 1][::-1], sign * level[apex : right + 1]
        halves = [max(1, reach(flank, flank[0] - min(height, flank[0] - flank.min()) / 2)) for flank in (front, tail)]
        width = sum(halves)
        tolerance = max(2 * found.noise, FLAT * height)
        start = apex - _flank_length(front, halves[0], width, tolerance)
        end = apex + _flank_length(tail, halves[1], width, tolerance)
        spans.append(Span(sign, apex, start, end, width, height))
    return spans


def _depth(apex: int, found: Estimates, level: Floats) -> float:
    """How far a minimum lies under the baseline on both sides. A valley between peaks does not."""
    after = int(np.searchsorted(found.anchors, apex))
    sides = found.anchors[max(0, after - 1) : after + 1]
    return min(float(level[sides].min() - level[apex]), float(found.baseline[apex] - found.smooth[apex]))


def _without_shoulders(apexes: list[tuple[int, int]], level: Floats, excess: Floats) -> list[tuple[int, int]]:
    """The apexes without small, barely parted bumps close on a peak's flank, which stay part of that peak."""
    shoulders = set()
    for (first, sign), (second, next_sign) in pairwise(apexes):
        small, tall = sorted((first, second), key=lambda apex: abs(excess[apex]))
        if sign != next_sign or abs(excess[small]) > _SHOULDER * abs(excess[tall]):
            continue
        between = (sign * level[first : second + 1])[:: 1 if tall == first else -1]
        close = between.size < _CLOSE * reach(between, between[0] - abs(excess[tall]) / 2)
        if close and between[-1] - between.min() < _SHOULDER * abs(excess[small]):
            shoulders.add(small)
    return [(apex, sign) for apex, sign in apexes if apex not in shoulders]


def _valley(first: int, second: int, sign: int, found: Estimates) -> int:
    """The lowest point between two apexes. On a slope that leaves no minimum, the trend is subtracted first.

    The trend is not always subtracted, because among tailing peaks most of the signal falls, and so does the trend.
    """
    between = sign * found.smooth[first : second + 1]
    if min(between[0], between[-1]) - between.min() < SIGNIFICANT * found.noise:
        between = between - sign * found.trend[first : second + 1]
    return first + 1 + int(between[1:-1].argmin()) if between.size > 2 else first


def _fences(apexes: list[tuple[int, int]], found: Estimates, excess: Floats) -> list[int]:
    """The bounds that no peak crosses: valleys, and the baseline crossing between a peak and a dip."""
    fences = [0]
    for (first, sign), (second, next_sign) in pairwise(apexes):
        if sign == next_sign:
            fences.append(_valley(first, second, sign, found))
        else:
            falling = reach(sign * excess[first : second + 1], 0.0)
            rising = reach(next_sign * excess[first : second + 1][::-1], 0.0)
            fences.append((first + falling + second - rising) // 2)
    return [*fences, excess.size - 1]


def _flank_length(flank: Floats, half: int, width: int, tolerance: float) -> int:
    """How far `flank`, which runs from the apex to the fence, still belongs to the peak."""
    last = flank.size - 1
    at = np.arange(min(2 * half, last), min(last, _LONGEST * width) + 1, max(1, width // 10))
    if at.size == 0:
        return last
    near, far = np.minimum(at + width, last), np.minimum(at + 2 * width, last)
    fall = flank[at] - flank[near]
    level = fall < tolerance * (near - at) / width
    # On a slope that the trend missed, the flank has ended where it stops bending.
    bend = np.abs(fall - (flank[near] - flank[far]))
    straight = (bend < tolerance / 2) & (at + 2 * width <= last) & (fall < _SLIGHT * (flank[0] - flank[at]))
    ended = np.flatnonzero(level | straight)
    if ended.size == 0:
        return last if last <= _LONGEST * width else int(at[-1])
    stop = int(at[ended[0]])
    # Noise hides the last of a flank; the lowest point a little further on is nearer its true end.
    further = min(last, stop + 2 * width // 3)
    if flank[further] <= flank[stop] + tolerance:
        return further
    # A climbing baseline hides the last of it too. With no neighbour near, the tangent will find the end.
    return further if last > stop + _ALONE * width else stop + int(np.argmin(flank[stop : further + 1]))


def _closed_up(spans: list[Span], found: Estimates) -> list[Span]:
    """The spans, with neighbours that have no baseline between them extended to meet at their valley."""
    starts, ends = [span.start for span in spans], [span.end for span in spans]
    for index, (first, second) in enumerate(pairwise(spans)):
        if first.sign == second.sign and second.start - first.end < min(first.width, second.width):
            ends[index] = starts[index + 1] = _valley(first.apex, second.apex, first.sign, found)
    return [
        Span(span.sign, span.apex, start, end, span.width, span.height)
        for span, start, end in zip(spans, starts, ends, strict=True)
    ]
