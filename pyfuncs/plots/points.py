"""A sheet's own numbers as points, with the line that was fitted to them."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from pyfuncs.plots.chart import BASELINE, SIGNAL, Chart

Point = tuple[float, float, float]
"""x, y, and the line's y."""


@lru_cache(maxsize=16)
def draw_points(points: Sequence[Point], titles: tuple[str, str], size_pt: tuple[float, float]) -> bytes:
    """`titles` are those of the x axis and the y axis."""
    x, y, line = np.array(sorted(points)).T
    margin = 0.06 * (float(np.ptp(x)) or abs(x[0]) or 1.0)
    levels = min(y.min(), line.min()), max(y.max(), line.max())
    chart = Chart(size_pt, (x[0] - margin, x[-1] + margin), levels, 1.0, "")
    chart.plot(x, line, BASELINE)
    chart.dots(x, y, SIGNAL)
    return chart.titled_png(*titles)
