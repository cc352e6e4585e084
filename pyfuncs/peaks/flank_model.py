"""Extrapolating a peak's flank from its upper part, to find a foot that noise or a background hides."""

import math
from dataclasses import dataclass

from pyfuncs.peaks.extrema import crossing
from pyfuncs.trace import Floats

FOOT = 4e-4
"""The share of its height at which a flank has ended."""


@dataclass(frozen=True)
class Flank:
    """A model of one flank. It falls to e^−L of the height at `linear`·L + `root`·√L + `offset` samples from the apex.

    A Gaussian flank has only the root, an exponential tail only the linear part, and real ones lie between.
    """

    half: float
    linear: float
    root: float
    offset: float
    apex: int = 0
    way: int = 1

    @classmethod
    def of(cls, above: Floats, highest: float = 0.5, lowest: float = 0.12) -> "Flank":
        """Fit the model at two shares of the height.

        `above` is the signal over the baseline, from the apex outwards.
        """
        height = float(above[0])
        near, far = max(0.5, crossing(above, highest * height)), crossing(above, lowest * height)
        upper, lower = -math.log(highest), -math.log(lowest)
        far = max(far, near * math.sqrt(lower / upper))
        linear = (far / math.sqrt(lower) - near / math.sqrt(upper)) / (math.sqrt(lower) - math.sqrt(upper))
        root = near / math.sqrt(upper) - linear * math.sqrt(upper)
        half = near if highest == 0.5 else max(0.5, crossing(above, height / 2))
        if root >= 0:
            return cls(half, linear, root, 0.0)
        linear = (far - near) / (lower - upper)
        return cls(half, linear, 0.0, near - linear * upper)

    def at(self, apex: int, way: int) -> "Flank":
        """This flank with its apex at a sample of the record. `way` is 1 for a tail and −1 for a front."""
        return Flank(self.half, self.linear, self.root, self.offset, apex, way)

    def foot(self, share: float = FOOT) -> int:
        return self.apex + self.way * math.ceil(self.length(share))

    def share_at(self, position: int) -> float:
        distance = max(0.0, self.way * (position - self.apex) - self.offset)
        root_of_depth = 2 * distance / (self.root + math.sqrt(self.root**2 + 4 * self.linear * distance) + 1e-9)
        return math.exp(-(root_of_depth**2))

    def length(self, share: float = FOOT) -> float:
        depth = -math.log(share)
        return self.linear * depth + self.root * math.sqrt(depth) + self.offset
