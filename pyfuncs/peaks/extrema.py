"""The maxima and minima of a signal, and distances along a flank. Positions are sample numbers."""

import numpy as np

from pyfuncs.trace import Floats


def turning_points(signal: Floats, swing: float | Floats) -> list[int]:
    """Alternating maxima and minima that differ by at least `swing`, with the two outer extremes.

    If `swing` has a value for each sample, two points must differ by the lesser of their values.
    """
    rises = np.sign(signal[1:] - signal[:-1])
    moving = rises.nonzero()[0]
    rises = rises[moving]
    bends = (rises[1:] != rises[:-1]).nonzero()[0]
    turns = np.concatenate(([0], (moving[bends] + 1 + moving[bends + 1]) // 2, [signal.size - 1]))
    least = float(swing.min()) if isinstance(swing, np.ndarray) else swing
    while turns.size > 100:  # a small zigzag inside a larger one decides nothing, and most turns are such
        sizes = np.abs(np.diff(signal[turns]))
        inner = 1 + (sizes[1:-1] < np.minimum(np.minimum(sizes[:-2], sizes[2:]), least)).nonzero()[0]
        kept = np.ones(turns.size, dtype=bool)
        kept[inner] = kept[inner + 1] = False
        turns = turns[kept]
        if inner.size < 0.1 * turns.size:
            break
    swings = swing[turns].tolist() if isinstance(swing, np.ndarray) else [swing] * turns.size
    points: list[int] = []
    direction = low_at = high_at = 0
    low = high = float(signal[0])
    from_low = from_high = swings[0]
    for at, value, own in zip(turns.tolist(), signal[turns].tolist(), swings, strict=True):
        if value > high:
            high, high_at, from_high = value, at, own
        if value < low:
            low, low_at, from_low = value, at, own
        if direction <= 0 and (value - low >= own or value - low >= from_low):
            points.append(low_at)
            direction, high, high_at, from_high = 1, value, at, own
        elif direction >= 0 and (high - value >= own or high - value >= from_high):
            points.append(high_at)
            direction, low, low_at, from_low = -1, value, at, own
    return [*points, high_at if direction > 0 else low_at] if points else []


def reach(flank: Floats, level: float) -> int:
    """How many samples `flank`, which starts at an apex, takes to fall to `level`; all if it never does."""
    below = flank <= level
    first = int(below.argmax())
    return first if below[first] else flank.size - 1


def crossing(flank: Floats, level: float) -> float:
    """The distance from the apex at which `flank` falls to `level`, interpolated between samples."""
    below = reach(flank, level)
    if below == 0 or flank[below] > level:
        return float(below)
    return below - float((level - flank[below]) / (flank[below - 1] - flank[below]))


def largest_swings(signal: Floats, points: list[int], most: int) -> list[tuple[int, float]]:
    """The half-width and the size of the largest swings between these turning points, largest first."""
    swings = np.abs(np.diff(signal[points]))
    sizes = np.minimum(swings[:-1], swings[1:])
    found = []
    for order in np.argsort(-sizes)[:most].tolist():
        before, apex, after = points[order : order + 3]
        depth, half = -np.abs(signal[before : after + 1] - signal[apex]), -sizes[order] / 2
        width = reach(depth[apex - before :], half) + reach(depth[apex - before :: -1], half) - 1
        found.append((width, float(sizes[order])))
    return found
