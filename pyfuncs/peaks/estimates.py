"""Estimates from the chromatogram itself: its noise, usual peak width, trend and rough baseline.

They replace the threshold and width that other integrators ask the user for. Positions and widths are in samples, and
levels in the signal's unit.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from pyfuncs import rolling
from pyfuncs.peaks.crowded import floor_of
from pyfuncs.peaks.extrema import largest_swings, turning_points
from pyfuncs.peaks.noise_levels import (
    SIGNIFICANT,
    local_deviation,
    moving_mean,
    noise_floor,
    quiet_deviation,
    smoothed,
)
from pyfuncs.quantiles import quantile
from pyfuncs.trace import Floats

_LARGEST_SWINGS = 12  # enough to outvote one odd peak, and few enough to leave out noise
_TREND_WIDTHS = 24  # the trend's window, which one peak fills less than half of
_QUIET_WIDTHS = 48  # a stretch this long has some bare baseline even among peaks
_DEEPEST_RIPPLE = 0.6  # of its height over the baseline


@dataclass(frozen=True)
class Estimates:
    """What is estimated before peaks are sought. All arrays except `anchors` have the signal's shape.

    `width` is the usual half-width, `smooth` the smoothed signal, and `trend` its drift up to a constant.
    `sample_noise` is the deviation of the raw samples, and `floor` the least noise that the converter's step allows.
    """

    width: float
    sample_noise: float
    noise: float
    """The deviation of `smooth` over two peak widths, so slow wander counts too."""
    smooth: Floats
    trend: Floats
    baseline: Floats
    anchors: NDArray[np.int_]
    """The quiet samples, in order, through which `baseline` is drawn."""
    unrest: Floats
    """How far the signal moves within a peak width even where it counts as quiet."""
    floor: float
    local_noise: Floats
    """The deviation of the samples at each place. Many detectors are noisier on a peak than beside it."""

    @property
    def ripple(self) -> Floats:
        """The swing that the noise at each height can make in `smooth`."""
        times = max(SIGNIFICANT / 2, SIGNIFICANT / math.sqrt(2 * int(self.width / 10) + 1))
        return np.minimum(times * self.local_noise, _DEEPEST_RIPPLE * np.abs(self.smooth - self.baseline))


def _usual_width(signal: Floats, floor: float, least: float) -> float:
    """The usual half-width of a peak, in samples. It is taken from the narrower of the largest swings."""
    lag = max(1, signal.size // 16)
    level = signal - quantile(signal[lag:] - signal[:-lag], 0.5) / lag * np.arange(signal.size)
    for radius in (0, 2, 8, 32, 128):
        if signal.size < max(9, 30 * radius):
            break
        smooth = moving_mean(level, radius)
        swing = 1.5 * SIGNIFICANT * max(quiet_deviation(smooth, 32 * max(1, radius)), floor)
        if (extent := float(np.ptp(smooth))) < swing:
            continue
        local = local_deviation(smooth, 12 * radius)
        for width, _size in largest_swings(smooth, turning_points(smooth, max(swing, 0.4 * extent)), 1):
            local = np.maximum(local, local_deviation(smooth, width))
        ripple = np.minimum(SIGNIFICANT * local, 2 * _DEEPEST_RIPPLE * np.abs(smooth - quantile(smooth, 0.5)))
        found = [
            (width, math.sqrt(size))
            for width, size in largest_swings(
                smooth, turning_points(smooth, np.maximum(swing, ripple)), _LARGEST_SWINGS
            )
            if width > max(least, 2 * radius + 1.5)  # else a spike, or no wider than the smoothing
        ]
        if found:
            widths, weights = np.array(sorted(found)).T
            return float(widths[np.searchsorted(np.cumsum(weights), 0.3 * weights.sum())])
    return 0.0


def _running_quantile(values: Floats, length: int, share: float) -> Floats:
    if length >= values.size:
        return np.full(values.size, quantile(values, share))
    step = max(1, length // 8)
    rank = round(share * (length - 1))
    levels = np.partition(sliding_window_view(values, length)[::step], rank, axis=1)[:, rank]
    return np.interp(np.arange(values.size), np.arange(levels.size) * step + (length - 1) / 2, levels)


def _rough_baseline(smooth: Floats, width: float, floor: float) -> tuple[Floats, Floats, NDArray[np.int_], Floats]:
    """The trend, the baseline, its anchors and their unrest."""
    stride = max(1, int(width / 4))
    per_width = max(2, round(width / stride))
    knots = np.arange(0, smooth.size, stride)
    coarse = smooth[::stride]
    slopes = np.gradient(moving_mean(coarse, 1))
    # A peak adds as much rise as fall, so the running median of the slope passes under it.
    drift = _running_quantile(slopes, _TREND_WIDTHS * per_width, 0.5)
    moves = np.abs(slopes - drift)
    padded = np.concatenate((np.full(per_width, moves[0]), moves, np.full(per_width, moves[-1])))
    activity = rolling.maxima(padded, 2 * per_width + 1)
    usual = np.minimum(_running_quantile(activity, _QUIET_WIDTHS * per_width, 0.2), 10 * quantile(activity, 0.2))
    anchors = knots[activity <= 2 * usual + floor / per_width]
    everywhere, first, last = np.arange(smooth.size), anchors[0], anchors[-1]
    trend = np.interp(everywhere, knots, np.cumsum(drift))
    baseline = np.interp(everywhere, anchors, smooth[anchors])
    baseline[:first] += trend[:first] - trend[first]
    baseline[last:] += trend[last:] - trend[last]
    return trend, baseline, anchors, np.repeat(usual * per_width, stride)[: smooth.size]


def survey(signal: Floats, least_width: float = 0.0, width: float = 0.0, floor: float = 0.0) -> Estimates | None:
    """The estimates for a signal, or None if no peak wider than `least_width` samples stands out of the noise.

    A `width` or a noise `floor` that is given is used instead of being estimated.
    """
    if signal.size < 9 or not 0 < np.ptp(signal) < 1e100:
        return None
    floor = floor or noise_floor(signal)
    sample_noise, stride = quiet_deviation(signal), max(1, int(least_width / 12))
    thinned = signal[: signal.size // stride * stride].reshape(-1, stride).sum(axis=1) / stride
    width = width or stride * _usual_width(thinned, floor, least_width / stride)
    smooth = smoothed(signal, width)
    noise = quiet_deviation(smooth, max(16, round(2 * width))) if width else math.inf
    crowd = None if least_width else floor_of(signal, floor, max(noise, sample_noise))
    if not width and crowd:
        width, smooth = crowd.width, smoothed(signal, crowd.width)
    if not width:
        return None
    if crowd:
        trend, baseline, anchors, unrest = crowd.level, crowd.level, crowd.anchors, np.zeros(signal.size)
        noise = sample_noise = min(sample_noise, crowd.noise)
    else:
        trend, baseline, anchors, unrest = _rough_baseline(smooth, width, floor)
    # A short record has too few stretches to judge by; smoothing cannot do better than on white noise.
    white = sample_noise / math.sqrt(1.5 * (2 * int(width / 10) + 1))
    local = local_deviation(signal, width) if width >= 6 else np.zeros(signal.size)
    noise, sample_noise = max(noise, white, floor), max(sample_noise, floor)
    return Estimates(width, sample_noise, noise, smooth, trend, baseline, anchors, unrest, floor, local)
