"""The baseline of a record that is nearly all peaks, so that its quieter stretches are not baseline either.

Peaks are told from noise and from pump strokes by standing on a floor: their valleys come down to one smooth
level, and the signal spends more time near it than near the tops. Positions are sample numbers.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pyfuncs.peaks.extrema import reach, turning_points
from pyfuncs.peaks.noise_levels import local_deviation, moving_mean, valley_deviation
from pyfuncs.quantiles import quantile
from pyfuncs.trace import Floats

_PEAK_WIDTHS = 6  # a peak spoils this many half-widths of baseline,
_FULL = 0.7  # and a record with this share spoilt is crowded
_HARMLESS = 0.002  # of the peaks' size: seeming noise under this hides nothing
_UNSEEN = 0.015  # of the usual height: valleys that scatter more do so by where the samples fall
_CLEAR = 20  # noise deviations
_ON_FLOOR = 0.12  # of the usual height
_ONE_SIDED = 0.48  # a wave fills half of the box around it
_MOSTLY = 0.6  # of the valleys must lie on the floor
_ALL_NOISE = 0.7  # a signal that turns at this share of its samples has no peaks to speak of
_STROKES = 10, 1.5  # swings 10 times lower than the tallest, and alike within 1.5 times, are a pump's
_RESOLVED = 6  # samples across a half-width, from which on noise can be measured on the peaks


@dataclass(frozen=True)
class CrowdedBaseline:
    """A crowded record's usual half-width in samples, its noise and its baseline.

    `level` is the baseline, with the signal's shape, and `anchors` are the samples that lie on it.
    """

    width: float
    noise: float
    level: Floats
    anchors: NDArray[np.int_]


def floor_of(signal: Floats, least_noise: float, seeming_noise: float) -> CrowdedBaseline | None:
    """The baseline through the valleys of a crowded record.

    None if the valleys come down to no common level, or if the record has enough bare baseline for the usual estimate
    of noise, `seeming_noise`, to be right.
    """
    stride = max(1, signal.size // 1000)
    coarse = moving_mean(signal, stride // 2)[::stride]
    sign = 1 if coarse.mean() - coarse.min() <= coarse.max() - coarse.mean() else -1
    coarse = sign * coarse
    extent = quantile(coarse, 0.85) - quantile(coarse, 0.05)
    if seeming_noise < _HARMLESS * extent:
        return None
    points = turning_points(coarse, max(extent / 8, _CLEAR * least_noise))
    if not 3 <= len(points) < _ALL_NOISE * coarse.size:
        return None
    points = points[int(coarse[points[0]] > coarse[points[1]]) :]
    lows, tops = np.array(points[::2]), np.array(points[1::2][: (len(points) - 1) // 2])
    if not tops.size:
        return None
    usual = quantile(coarse[tops] - np.maximum(coarse[lows[:-1]], coarse[lows[1:]]), 0.5)
    level = _under(coarse, lows, _ON_FLOOR * usual)
    above = coarse - level
    heights = above[tops]
    if np.mean(np.abs(above[lows]) < _ON_FLOOR * usual) < _MOSTLY or above.min() < -2 * _ON_FLOOR * usual:
        return None
    filled = np.add.reduceat(above, lows)[:-1] / np.diff(lows) / heights
    halves = [
        reach(above[top::way], float(above[top]) / 2) for top in tops[np.argsort(-heights)[:12]] for way in (1, -1)
    ]
    width = 2 * quantile(np.array(halves, dtype=float), 0.4) - 1
    strokes = heights.max() > _STROKES[0] * usual and quantile(heights, 0.8) < _STROKES[1] * quantile(heights, 0.2)
    if quantile(filled, 0.5) > _ONE_SIDED or strokes or tops.size * _PEAK_WIDTHS * width < _FULL * coarse.size:
        return None
    if width * stride >= _RESOLVED:
        noise = quantile(local_deviation(signal, width * stride), 0.1)
    else:
        noise = valley_deviation(above[lows])
    if usual < _CLEAR * noise or seeming_noise < 2 * noise:
        return None
    if width * stride < _RESOLVED:  # lowest points scatter less than the samples do
        noise = max(noise, min(3 * noise, _UNSEEN * usual), _HARMLESS * usual)
    level = np.interp(np.arange(signal.size) / stride, np.arange(level.size), level)
    above = moving_mean(sign * signal, int(width * stride / 6)) - level
    drop = _lowest_line(above)
    return CrowdedBaseline(
        width * stride, noise, sign * (level + drop), np.flatnonzero(above - drop <= 3 * max(noise, least_noise))
    )


def _under(signal: Floats, lows: NDArray[np.int_], slack: float) -> Floats:
    """A line through the valleys, or a parabola through many, with those that stay well above it left out."""
    everywhere = np.linspace(-1, 1, signal.size)
    basis = np.vander(everywhere, 3 if lows.size > 5 else 2)
    for _attempt in range(4):
        level: Floats = basis @ np.linalg.lstsq(basis[lows], signal[lows], rcond=None)[0]
        kept = lows[signal[lows] - level[lows] < slack / 2]
        if kept.size == lows.size or kept.size <= basis.shape[1]:
            break
        lows = kept
    return level


def _lowest_line(above: Floats) -> Floats:
    """The line through the lowest point of each half of the record. Higher valleys are where flanks overlap."""
    half = above.size // 2
    places = [int(above[:half].argmin()), half + int(above[half:].argmin())]
    return np.interp(np.arange(above.size), places, above[places])
