"""A peak and what is known about it."""

import math
from dataclasses import dataclass, replace
from enum import IntFlag
from typing import Any

import numpy as np

from pyfuncs.trace import Floats

THOUSANDTHS = 1000.0
"""Heights and areas go to a sheet in thousandths of the layer's unit; old templates rely on it."""

BEND_KNOTS = 31
_SIZES = ("height", "area", "base_start", "base_end", "other_area")


class State(IntFlag):
    """Flags that a verifier should know about a peak. PeakProperty's mState gives their sum."""

    NONE = 0
    FUSED = 1
    """The peak is cut from a neighbour by a drop line, or skimmed from a neighbour's flank."""
    CLIPPED = 2
    """The peak's top is flat: the detector was over its range."""
    CUT = 4
    """The record begins or ends on the peak's flank."""
    MANUAL = 8
    """The verifier set its limits."""
    RENAMED = 16
    """The verifier gave or took away its name, so automatic naming leaves it alone."""
    FICTIVE = 32
    """The peak is only a name with concentrations; the signal has no such peak."""
    VENDOR = 64
    """Its figures are from the instrument program's own table."""
    COARSE = 128
    """Too few samples lie across it for its figures to be trusted."""
    SERIES = 256
    """Its limits and baseline follow those that were chosen for the whole series."""
    STEP = 512
    """The baseline changes its level under it, so its area depends on where that happens."""


def bent(start: float, end: float, bend: tuple[float, ...], shares: Floats) -> Floats:
    """A baseline's levels at these shares of the way from its start to its end."""
    line = start + (end - start) * shares
    return line + np.interp(shares * (len(bend) + 1), np.arange(len(bend) + 2), (0.0, *bend, 0.0)) if bend else line


@dataclass(frozen=True)
class Peak:
    """A chromatographic peak. Times are in seconds, and `half_width_s` is the full width at half height.

    Height is in the trace's unit and area in that unit × s; both are negative for a negative peak. NaN is unknown.

    The baseline runs from `base_start` at `start_s` to `base_end` at `end_s`. A curved one lies `bend` above that line
    at evenly spaced times between them. `other_area` is what another reasonable integration gives.
    """

    time_s: float
    height: float
    area: float
    half_width_s: float = math.nan
    start_s: float = math.nan
    end_s: float = math.nan
    base_start: float = math.nan
    base_end: float = math.nan
    name: str = ""
    state: State = State.NONE
    bend: tuple[float, ...] = ()
    other_area: float = math.nan

    def baseline_at(self, times_s: Floats) -> Floats:
        """The baseline's levels, in the trace's unit, at these times in seconds."""
        shares = (times_s - self.start_s) / (self.end_s - self.start_s)
        return bent(self.base_start, self.base_end, self.bend, shares)

    def scaled(self, factor: float) -> "Peak":
        """The peak with its height, areas and baseline multiplied by `factor`, for another unit of the signal."""
        sizes: dict[str, Any] = {key: factor * getattr(self, key) for key in _SIZES}
        return replace(self, **sizes, bend=tuple(factor * level for level in self.bend))
