"""A peak's limits and baseline, in samples."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyfuncs.peaks.background import Footing
from pyfuncs.peaks.model import BEND_KNOTS, bent
from pyfuncs.trace import Floats

_SHARES = np.linspace(0, 1, BEND_KNOTS + 2)


@dataclass(frozen=True, eq=False)
class Outline:
    """A peak's limits in samples, and its baseline. `bend` is as in Peak.

    `footing` is what the baseline was fitted to; peaks parted by drop lines share one.
    """

    sign: int
    start: int
    end: int
    base_start: float
    base_end: float
    fused: bool = False
    rider: bool = False
    bend: tuple[float, ...] = ()
    footing: Footing | None = None
    on_step: bool = False

    @classmethod
    def on(cls, footing: Footing, signal: Floats, sign: int, start: int, end: int, datum: float = 0.0) -> "Outline":
        levels = footing.under(signal, knots(start, end, footing), datum)
        return cls(sign, start, end, float(levels[0]), float(levels[-1]), bend=bend_of(levels), footing=footing)

    def level(self, at: float) -> float:
        return float(self.levels(np.array([at]))[0])

    def levels(self, at: Floats | None = None) -> Floats:
        """The baseline at these positions; by default at each sample between the limits."""
        if at is None:
            return self._every_level
        return bent(self.base_start, self.base_end, self.bend, (at - self.start) / (self.end - self.start))

    @cached_property
    def _every_level(self) -> Floats:
        span = self.end - self.start
        return bent(self.base_start, self.base_end, self.bend, np.arange(span + 1.0) / span)

    def above(self, signal: Floats) -> Floats:
        """The signal between the limits over the baseline, positive towards the apex."""
        above = signal[self.start : self.end + 1] - self.levels()
        return above if self.sign > 0 else -above


def knots(start: float, end: float, footing: Footing) -> Floats:
    """The positions at which a baseline is stored: its ends, and for a curved one evenly spaced points between."""
    return start + (end - start) * _SHARES if footing.is_curved else np.array((start, end), dtype=np.float64)


def bend_of(levels: Floats) -> tuple[float, ...]:
    return tuple((levels - levels[0] - (levels[-1] - levels[0]) * _SHARES)[1:-1].tolist()) if levels.size > 2 else ()
