"""The background under a peak, fitted to the stretches on both sides where it shows.

It is straight, or a line plus one exponential. That one curve serves for a solvent's or a neighbour's tail and for
a dip's recovery; a slow exponential is a parabola, for a bend. Positions are sample numbers.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pyfuncs.trace import Floats

Places = NDArray[np.int_]

_RATES = np.geomspace(0.02, 14, 20)  # of decay, per half-width
_FINER = (_RATES[1] / _RATES[0]) ** np.linspace(-0.6, 0.6, 13)
_LIFT = 0.003  # keeps a logarithm finite where a flank has ended
_SHARED = 0.3  # a misfit that all runs share moves their mean and not their scatter, so it weighs this little
_BEYOND_CHANCE = 25  # noise variances that the curve must explain
_BLOCKS = 12  # a side's samples are averaged into at most this many for the search


@dataclass(frozen=True, eq=False)
class Footing:
    """The stretches before and after a peak that its baseline is fitted to, and that baseline's shape.

    `rate` is the exponential's rate per sample, and 0 for a straight line. The baseline of a `shoulder` is its host's
    flank, whose logarithm is fitted by a cubic; that suits both a Gaussian and a tail.
    """

    before: Places
    after: Places
    rate: float = 0.0
    shoulder: bool = False

    @classmethod
    def around(cls, start: int, end: int, radii: tuple[int, int], points: int) -> "Footing":
        """The footing of a straight baseline: the samples within `radii` of the peak's two limits."""
        first, second = (min(radius, at, points - 1 - at) for radius, at in zip(radii, (start, end), strict=True))
        return cls(np.arange(start - first, start + first + 1), np.arange(end - second, end + second + 1))

    @property
    def is_curved(self) -> bool:
        return self.shoulder or self.rate != 0

    def under(self, signal: Floats, at: Floats, datum: float = 0.0) -> Floats:
        return self.fitted((self.before, self.after), (signal[self.before], signal[self.after]), at, datum)

    def fitted(self, places: Sequence[Floats | Places], levels: Sequence[Floats], at: Floats, datum: float) -> Floats:
        """A baseline of this shape at `at`, from a signal's `levels` at `places` before and after the peak.

        For a shoulder, `datum` is the level of its host's baseline.
        """
        (first, second), (low, high) = ([float(side.sum()) / side.size for side in both] for both in (places, levels))
        if not self.is_curved:
            return low + (high - low) / (second - first) * (at - first)
        x, y = np.concatenate((*places, at)) - (first if self.rate < 0 else second), np.concatenate(levels)
        if self.shoulder:
            basis = np.vander(x / (second - first), 4)
            top = max(low - datum, high - datum, key=abs) or 1.0
            heights = np.maximum((y - datum) / top, 0) + _LIFT
            logarithm = np.linalg.lstsq(basis[: y.size], np.log(heights), rcond=None)[0]
            return datum + top * (np.exp(np.minimum(basis[y.size :] @ logarithm, 5)) - _LIFT)
        # With the line taken out of both the signal and the exponential, what is left is a fit of one factor.
        both = np.array((np.exp(np.minimum(self.rate * x, 30)), np.zeros(x.size)))
        both[1, : y.size] = y - low
        x = x - x[: y.size].sum() / y.size
        seen, ramp = both[:, : y.size], x[: y.size]
        lines = seen.sum(axis=1)[:, None] / y.size + (seen @ ramp / (ramp @ ramp))[:, None] * x
        shape, rest = both[0] - lines[0], (seen[1] - lines[1, : y.size])
        factor = shape[: y.size] @ rest / (shape[: y.size] @ shape[: y.size] or 1.0)
        curve: Floats = low + lines[1, y.size :] + factor * shape[y.size :]
        return curve


@dataclass(frozen=True)
class BackgroundFit:
    """A curved baseline and the quality of its fit.

    `misfit` is the stretches' deviation about the curve beyond their noise, and `straight` is the same about a line.
    `doubt` is the uncertainty of the area under the curve, in the signal's unit × samples.
    """

    footing: Footing
    misfit: float
    straight: float
    doubt: float


def _blocks(signal: Floats, first: int, count: int, way: int) -> tuple[Floats, Floats, int]:
    size = -(-count // _BLOCKS)
    count //= size
    low = first if way > 0 else first + 1 - count * size
    means = signal[low : low + count * size].reshape(count, size).sum(axis=1) / size
    return low + (size - 1) / 2 + size * np.arange(count, dtype=np.float64), means, size


def best_curve(
    signal: Floats, limits: tuple[int, int], lengths: tuple[int, int], way: int, width: float, noise: float, runs: int
) -> BackgroundFit:
    """The line plus exponential that best fits stretches of these `lengths` outside the peak's limits.

    The exponential decays towards later samples if `way` is 1, and earlier ones if it is −1. `signal` is the mean of a
    number of `runs`, each of which will be fitted on its own; `noise` is the deviation of its samples.
    """
    start, end = limits
    (left, low, size), (right, high, other) = (
        _blocks(signal, start, lengths[0], -1),
        _blocks(signal, end, lengths[1], 1),
    )
    origin, span = (start if way > 0 else end), end - start
    x = way * (np.concatenate((left, right)) - origin)
    weights = np.sqrt(np.repeat((size, other), (left.size, right.size)))
    ones = weights / math.sqrt(weights @ weights)
    middle = float((ones * ones) @ x)
    ramp = weights * (x - middle)
    norm = math.sqrt(ramp @ ramp)
    line = np.array((ones, ramp / norm))
    y = weights * (np.concatenate((low, high)) - low[0])
    y -= line @ y @ line
    rates = _RATES / width
    for _grid in range(2):
        shapes = weights * np.exp(np.minimum(-rates[:, None] * x, 30))
        parts = shapes @ line.T
        shapes -= parts @ line
        squares = (shapes * shapes).sum(axis=1)
        gains = (shapes @ y) ** 2 / squares
        best = int(gains.argmax())
        rate, rates = float(rates[best]), rates[best] * _FINER
    # How much of each block goes into the area under the curve.
    of_line = np.array((span * ones[0] / weights[0], span * (span / 2 - middle) / norm))
    shares = of_line @ line + shapes[best] / squares[best] * (-math.expm1(-rate * span) / rate - parts[best] @ of_line)
    freedom, total = max(1, x.size - 4), float(y @ y)
    chance = noise**2 * (1 + 2 * math.sqrt(2 / freedom))
    misfit, straight = (math.sqrt(max(0.0, one / freedom - chance)) for one in (total - float(gains[best]), total))
    straight = straight if gains[best] > _BEYOND_CHANCE * noise**2 else 0.0
    doubt = math.hypot(
        noise * math.sqrt(runs * (shares @ shares)),
        (2 if runs == 1 else _SHARED) * misfit * float(np.abs(shares).sum()),
    )
    footing = Footing(np.arange(start + 1 - lengths[0], start + 1), np.arange(end, end + lengths[1]), -way * rate)
    scale = math.sqrt(x.size / (weights @ weights))
    return BackgroundFit(footing, scale * misfit, scale * straight, doubt)
