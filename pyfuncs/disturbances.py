"""What a baseline must not have besides its noise and its drift: a step, a peak, or a cut-off side.

The signal is taken as the medians of blocks, so that a spike is left to count as noise. The change from each block to
the next is compared with the changes around it: drift and wander alter that smoothly, and a step or a peak does not.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pyfuncs.quantiles import quantile
from pyfuncs.trace import Floats, Trace

_FEWEST_BLOCKS, _FEWEST_POINTS = 24, 3
_LONGEST_S = 70
"""The longest block. A change that takes several minutes is drift."""
_AROUND = 6
"""Blocks on either side that give the usual change."""
_SIGNIFICANT = 8
"""A change of this many standard deviations is beyond white, filtered or wandering noise."""
_QUARTILE = 1.15
"""The upper quartile of the magnitude of a normal variable, in standard deviations."""


@dataclass(frozen=True)
class Disturbance:
    """A step or a peak in a baseline.

    `size` is the signal's greatest excursion, and `step` is the change of level that remains after it. Both are in the
    trace's unit.
    """

    time_s: float
    size: float
    step: float

    @property
    def is_step(self) -> bool:
        return abs(self.step) > self.size / 2


def disturbances(trace: Trace, shortest_s: float, deviation: float) -> list[Disturbance]:
    """The largest step or peak at each block length from `shortest_s` up, and any jump at the record's ends.

    `deviation` is the standard deviation of the noise, in the trace's unit.
    """
    found, width = list[Disturbance | None](), max(_FEWEST_POINTS, round(shortest_s / trace.dt_s))
    found += [_at_the_edge(trace, width, deviation, is_start) for is_start in (True, False)]
    smallest = width
    while len(trace) // width >= _FEWEST_BLOCKS and (width * trace.dt_s <= _LONGEST_S or width == smallest):
        found.append(_greatest(trace, width, deviation))
        width *= 2
    return list(filter(None, found))


def _at_the_edge(trace: Trace, width: int, deviation: float, is_start: bool) -> Disturbance | None:
    """Zeroing in the first or last moments is shorter than a block, and leaves the outermost sample far off."""
    signal = trace.signal if is_start else trace.signal[::-1]
    rest = signal[width : (1 + _AROUND) * width]
    if rest.size < _AROUND * width:
        return None
    beyond = float(max(signal[0] - rest.max(), rest.min() - signal[0]))
    if beyond <= max(2 * float(np.ptp(rest)), _SIGNIFICANT * deviation):
        return None
    return Disturbance(trace.t0_s if is_start else trace.t_last_s, abs(float(signal[0] - rest.mean())), 0.0)


def _medians(rows: Floats) -> Floats:
    ordered, count = np.sort(rows, axis=1), rows.shape[1]
    return np.asarray((ordered[:, count // 2] + ordered[:, (count - 1) // 2]) / 2)


def _local_scatter(signal: Floats, at: int, width: int) -> float:
    """The scatter of the blocks' medians that the noise near block `at` explains. It is high in a burst of noise."""
    middle, reach = (at + 1) * width, _AROUND * width
    sides = (np.diff(side, n=2) for side in (signal[max(0, middle - reach) : middle], signal[middle : middle + reach]))
    return max(quantile(np.abs(kinks), 0.75) for kinks in sides) / _QUARTILE * math.sqrt(math.pi / width / 6)


def _greatest(trace: Trace, width: int, deviation: float) -> Disturbance | None:
    changes = np.diff(_medians(trace.signal[: len(trace) // width * width].reshape(-1, width)))
    usual = _medians(sliding_window_view(np.pad(changes, _AROUND, mode="reflect"), 2 * _AROUND + 1))
    moves = changes - usual
    scatter = max(quantile(np.abs(moves), 0.75) / _QUARTILE, deviation * math.sqrt(math.pi / width))
    is_sudden = np.abs(moves) > 2 * np.abs(usual)  # a warm-up's curve is steep, but not sudden
    candidates = np.flatnonzero(is_sudden & (np.abs(moves) > _SIGNIFICANT * scatter))
    ranked = sorted(candidates.tolist(), key=lambda at: -abs(moves[at]))
    at = next((at for at in ranked if abs(moves[at]) > _SIGNIFICANT * _local_scatter(trace.signal, at, width)), None)
    if at is None or not scatter:
        return None
    first = max(0, at - _AROUND)
    path = np.cumsum([0, *moves[first : at + _AROUND + 1]])
    size, step = float(np.ptp(path)), float(path[-1])
    place = at + 1 if abs(step) > size / 2 else first + int(np.abs(path).argmax()) + 0.5
    return Disturbance(trace.time_at(width * place), size, step)


def clipped_share(signal: Floats) -> float:
    """The share of the samples that are piled up at the least or the greatest value, as beyond a converter's range.

    A coarse converter also gives few values, but its outer ones are the rarest.
    """
    counts = np.unique(signal, return_counts=True)[1]
    if counts.size < 4:
        return 0.0
    piles = [side[0] for side in (counts, counts[::-1]) if side[0] >= 10 and side[0] > 3 * side[1:4].max()]
    return float(sum(piles) / signal.size)
