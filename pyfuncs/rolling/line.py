"""The least-squares line through evenly spaced samples."""

import math

import numpy as np

from pyfuncs.arrays import Floats

CHUNK = 1 << 14
"""Elements worked on at once, so that temporaries stay in the processor's cache."""


def centred_ramp(width: int) -> Floats:
    """Sample numbers counted from the middle of a window."""
    return np.arange(width, dtype=np.float64) - (width - 1) / 2


def ramp_squares(width: float) -> float:
    """The sum of squares of `centred_ramp(width)`."""
    return width * (width * width - 1.0) / 12


def slope(signal: Floats) -> float:
    """Slope of the least-squares line, per sample."""
    ramp, middle = np.arange(min(signal.size, CHUNK), dtype=np.float64), (signal.size - 1) / 2
    parts = ((start, signal[start : start + CHUNK] - signal[0]) for start in range(0, signal.size, CHUNK))
    moments = (float((part * (ramp[: part.size] + (start - middle))).sum()) for start, part in parts)
    return math.fsum(moments) / ramp_squares(signal.size)
