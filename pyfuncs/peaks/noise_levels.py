"""The integrator's noise estimators, and the smoothing and spike removal that go with them.

Each estimator gives a standard deviation in the signal's unit, and each covers a case in which the others fail:

    quiet_deviation    the bare baseline; this is the usual estimate
    noise_floor        a converter whose step is larger than the noise
    local_deviation    every place of the record, for detectors that are noisier on a peak than beside it
    fine_deviation     one short curved stretch, such as a peak's top
    valley_deviation   a crowded record whose peaks are only a few samples wide

They set the integrator's thresholds. The noise that a verification reports is measured in pyfuncs/noise.py.
Lengths and widths are in samples.
"""

import math

import numpy as np

from pyfuncs import rolling
from pyfuncs.quantiles import quantile
from pyfuncs.trace import Floats

SIGNIFICANT = 8.0
"""A swing of this many noise deviations is no longer noise."""

_LONGEST_SPIKE = 3  # samples; anything longer may be a peak
_ORDER = 6  # of the difference: so high a one leaves next to nothing of a smooth peak
_MEDIAN_DIFFERENCE = 0.6745 * math.sqrt(math.comb(2 * _ORDER, _ORDER))  # of that order, in noise of unit deviation
_SUDDEN = 4  # times the movement around it must a spike leap; no flank of a peak does
_LEAST_SPIKE = 0.002  # of the signal's range: a smaller one harms nothing
_STANDS_STILL = 0.9  # a signal that moves at fewer of its samples than this share shows its converter's step


def moving_mean(signal: Floats, radius: int) -> Floats:
    """The mean of 2·radius + 1 samples. The ends are mirrored through their points, keeping a slope."""
    radius = min(radius, signal.size - 1)
    if radius < 1:
        return signal
    own = signal - signal[0]
    sums = np.concatenate(([0.0], -own[radius:0:-1], own, 2 * own[-1] - own[-2 : -radius - 2 : -1])).cumsum()
    means: Floats = float(signal[0]) + (sums[2 * radius + 1 :] - sums[: -2 * radius - 1]) / (2 * radius + 1)
    return means


def smoothed(signal: Floats, width: float) -> Floats:
    """The signal smoothed as much as a peak of this half-width allows: two moving means of a fifth of it."""
    radius = int(width / 10)
    return moving_mean(moving_mean(signal, radius), radius)


def without_spikes(signal: Floats) -> Floats:
    """The signal with each spike replaced by a line. A spike is up to three samples that leap far from the rest."""
    if signal.size < 9:
        return signal
    steps = np.abs(signal[1:] - signal[:-1])
    sudden = steps[1 : -1 - _LONGEST_SPIKE] - _SUDDEN * steps[: -2 - _LONGEST_SPIKE]
    least = _LEAST_SPIKE * float(signal.max() - signal.min())
    if sudden.max() <= least:
        return signal
    least += SIGNIFICANT * (quantile(steps, 0.5) or noise_floor(signal))
    leaps = 1 + (sudden > least).nonzero()[0]
    if not leaps.size:
        return signal
    mended = signal.copy()
    for length in range(1, _LONGEST_SPIKE + 1):
        around = steps[leaps - 1] + steps[leaps + length + 1] + np.abs(signal[leaps + length + 1] - signal[leaps])
        before = leaps[np.minimum(steps[leaps], steps[leaps + length]) > _SUDDEN * around + least]
        for place in range(1, length + 1):
            share = place / (length + 1)
            mended[before + place] = (1 - share) * signal[before] + share * signal[before + length + 1]
    return mended


def quiet_deviation(signal: Floats, length: int = 16) -> float:
    """The baseline's noise: the deviation about a straight line in the quieter stretches of `length` samples.

    The threshold of peak detection rests on it. It is the only estimator that sees slow wander, given a long stretch.
    """
    length = max(3, min(length, signal.size // 8))
    blocks = signal[: signal.size // length * length].reshape(-1, length)
    ramp = rolling.centred_ramp(length)
    blocks = blocks - blocks.mean(axis=1, keepdims=True)
    blocks = blocks - np.outer(blocks @ ramp / rolling.ramp_squares(length), ramp)
    return 1.2 * quantile(np.sqrt((blocks**2).sum(axis=1) / (length - 2)), 0.25)


def noise_floor(signal: Floats) -> float:
    """The least noise to assume: a third of the converter's step, or of the last digit that the file printed.

    On such a signal the baseline stands still, so the other estimators give zero and one step would count as a peak.
    """
    steps, extent = np.abs(np.diff(signal)), float(np.ptp(signal))
    moved = steps[steps > 0]
    step = float(moved.min()) if 0 < moved.size < _STANDS_STILL * steps.size else 0.0
    return max(step / 3 if step < 0.2 * extent else 0.0, 1e-9 * extent)


def fine_deviation(*stretches: Floats) -> float:
    """The noise within short curved stretches, from their fourth differences. It is 0 if none has five samples.

    It serves a peak's top and the slopes beside a curved baseline, where `quiet_deviation` would count the curvature
    and `local_deviation` has too few samples. Without it a noisy top's highest sample is taken for the peak's height.
    """
    parts = [np.convolve(one, (1.0, -4.0, 6.0, -4.0, 1.0), "valid") for one in stretches if one.size > 4]
    return math.sqrt(sum(one @ one for one in parts) / sum(one.size for one in parts) / 70) if parts else 0.0


def local_deviation(signal: Floats, width: float) -> Floats:
    """The noise around each sample, shape (n,), on the peaks as well as between them.

    Without it the noise on a tall peak splits that peak into several. A sixth difference at a lag of `width`/12
    cancels a peak of that half-width, but keeps the noise, even if the detector has filtered it.
    """
    lag = max(1, int(width / 12))
    length = max(11, int(width / 2) | 1)
    count = (signal.size - _ORDER * lag) // length
    if count < 1:
        return np.zeros(signal.size)
    for _order in range(_ORDER):
        signal = signal[lag:] - signal[:-lag]
    blocks = np.abs(signal[: count * length]).reshape(count, length)
    medians = np.partition(blocks, length // 2, axis=1)[:, length // 2] / _MEDIAN_DIFFERENCE
    beside = np.concatenate((medians[:1], medians, medians[-1:]))
    medians = np.maximum(medians, np.maximum(beside[:-2], beside[2:]))  # a block's median is unsure, so err high
    counts = np.full(count, length)
    counts[0] += _ORDER // 2 * lag
    counts[-1] += signal.size - count * length + _ORDER // 2 * lag
    return np.repeat(medians, counts)


def valley_deviation(valley_levels: Floats) -> float:
    """The noise of a crowded record, from the scatter of the levels of its successive valleys.

    Such a record has no bare baseline for `quiet_deviation`. If its peaks are also under six samples wide, the
    estimators that take differences measure the peaks themselves.
    """
    return quantile(np.abs(np.diff(valley_levels)), 0.5) / 2
