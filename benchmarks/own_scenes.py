"""Simulated series with known areas, beyond those of ../shared/faults/scenes.py.

Their peaks are not all exponentially modified Gaussians, their noise is not all white, and their times scale as real
retention does.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import lfilter
from scipy.special import erfc

from pyfuncs.trace import Floats, Trace

Shape = Callable[[Floats], Floats]


def tailed(ratio: float) -> Shape:
    """A Gaussian of unit deviation and area, drawn out by an exponential this long; a negative one fronts."""

    def shape(x: Floats) -> Floats:
        x, rate = np.clip(x * math.copysign(1, ratio), -12, None), 1 / abs(ratio)
        density: Floats = rate / 2 * np.exp(rate * (rate / 2 - x)) * erfc((rate - x) / math.sqrt(2))
        return density

    return shape


def lopsided(ratio: float) -> Shape:
    """Two Gaussian halves, the second this many times wider."""
    return lambda x: np.exp(-0.5 * np.where(x < 0, x, x / ratio) ** 2) / (math.sqrt(math.pi / 2) * (1 + ratio))


def logistic(x: Floats) -> Floats:
    """A symmetric peak with exponential tails on both sides."""
    fall: Floats = np.exp(-1.7 * np.abs(x))
    return 1.7 * fall / (1 + fall) ** 2


@dataclass(frozen=True)
class Band:
    at_s: float
    area: float
    width_s: float
    shape: Shape = tailed(0.6)  # noqa: RUF009

    def __call__(self, times_s: Floats) -> Floats:
        return self.area / self.width_s * self.shape((times_s - self.at_s) / self.width_s)


@dataclass(frozen=True)
class Series:
    """`rsd_area` is the instrument's own scatter, and `rsd_floor` that with the noise under the peak added."""

    traces: list[Trace]
    areas: list[float]
    peak_s: float
    rsd_area: float
    rsd_floor: float


@dataclass(frozen=True)
class Scene:
    """A simulated series. `percent` is the allowed error of the mean area; `filter_s` is the noise's time constant.

    The scatters are relative standard deviations, as fractions.
    """

    control: Band
    others: tuple[Band, ...] = ()
    background: Shape = np.zeros_like
    percent: float = 1.0
    end_s: float = 240
    dt_s: float = 0.1
    noise: float = 0.01
    noise_share: float = 0.0
    filter_s: float = 0.0
    step: float = 0.0
    amount_scatter: float = 0.003
    time_scatter: float = 0.001
    width_scatter: float = 0.007

    def run(self, rng: np.random.Generator, amount: float = 1.0, widening: float = 1.0) -> tuple[Trace, float, float]:
        """A chromatogram, its control peak's area, and that area with the noise under it."""
        amount *= rng.normal(1, self.amount_scatter)
        times_s = np.arange(0, self.end_s, self.dt_s)
        pace, width_s = rng.normal(1, self.time_scatter), widening * rng.normal(1, self.width_scatter)
        own = replace(self.control, at_s=pace * self.control.at_s, width_s=width_s * self.control.width_s)
        control = amount * own(times_s)
        bands = control + amount * sum(replace(one, at_s=pace * one.at_s)(times_s) for one in self.others)
        clean, noise = 5 + bands + self.background(times_s), rng.normal(size=times_s.size)
        if self.filter_s:
            kept = math.exp(-self.dt_s / self.filter_s)
            noise = lfilter([math.sqrt(1 - kept**2)], [1, -kept], noise)
        signal = clean + np.hypot(self.noise, self.noise_share * bands) * noise
        signal = self.step * np.round(signal / self.step) if self.step else signal
        under = np.abs(control) > 1e-4 * np.abs(control).max()
        seen = float((signal - clean + control)[under].sum()) * self.dt_s
        return Trace(signal, self.dt_s, unit="pA"), amount * self.control.area, seen

    def series(self, seed: int, runs: int = 10) -> Series:
        rng, times_s = np.random.default_rng(seed), np.arange(0, self.end_s, self.dt_s)
        traces, areas, seen = zip(*(self.run(rng) for _run in range(runs)), strict=True)
        peak_s = float(times_s[np.abs(self.control(times_s)).argmax()])
        return Series(list(traces), list(areas), peak_s, rsd(list(areas)), rsd(list(seen)))


def rsd(values: list[float]) -> float:
    return float(100 * np.std(values, ddof=1) / abs(np.mean(values)))


def rsd_excess(found: float, own: float, floor: float) -> float:
    """How far an RSD lies outside the range of the two, over the 15 % and 0.15 points that are allowed."""
    low, high = sorted((own, floor))
    return max((found - high) / (0.15 * high + 0.15), (low - found) / (0.15 * low + 0.15), 0.0)


_PEAK = Band(140, 400, 1.8)
_SOLVENT = (Band(30, 2e5, 1.2, tailed(3)), Band(32, 1.5e4, 2, tailed(14)))
_TAILING, _FRONTING = replace(_PEAK, shape=tailed(2.2)), replace(_PEAK, shape=tailed(-2.2))
_ROW = tuple(Band(at_s, 150 + at_s * 53 % 700, 1.8, lopsided(1.2)) for at_s in range(9, 235, 19) if at_s != 123)

SCENES = {
    "fronting": Scene(_FRONTING),
    "negative": Scene(replace(_PEAK, area=-400, shape=lopsided(1.6))),
    "long feet": Scene(replace(_PEAK, shape=logistic)),
    "narrow, 50 Hz": Scene(Band(40, 60, 0.25), end_s=60, dt_s=0.02),
    "wide, 1 Hz": Scene(Band(400, 3000, 9, tailed(1.2)), end_s=700, dt_s=1),
    "four samples across": Scene(_PEAK, dt_s=1.1),
    "faint": Scene(_PEAK, noise=0.6),
    "noisy top, filtered": Scene(_PEAK, noise_share=0.02, filter_s=0.4),
    "noisy top, negative": Scene(replace(_TAILING, area=-400), noise_share=0.05, dt_s=0.05),
    # With no noise to dither it, a baseline may lie half a step from where it shows.
    "steps, no dither": Scene(_PEAK, step=1.5, noise=0.15, percent=3),
    "steps, tailing": Scene(_TAILING, step=1, noise=0.35, dt_s=0.05),
    "shoulder": Scene(_TAILING, (Band(147, 22, 0.9),), percent=3),
    "shoulder in front": Scene(_FRONTING, (Band(132, 30, 1, lopsided(1)),), percent=3),
    "two impurities": Scene(_TAILING, (Band(149, 20, 1), Band(158, 12, 1)), percent=3),
    "solvent, steep": Scene(Band(75, 500, 1.4), _SOLVENT, percent=3),
    "solvent, lopsided": Scene(Band(105, 120, 1.6, lopsided(1.5)), _SOLVENT, percent=3),
    "solvent, negative": Scene(Band(100, -150, 1.5), _SOLVENT, percent=3),
    "neighbour's tail": Scene(_PEAK, (Band(120, 700, 1.8, tailed(2.5)),), percent=3),
    "drop line": Scene(replace(_PEAK, shape=lopsided(1)), (Band(147.5, 450, 1.8, lopsided(1)),), percent=3),
    "between humps": Scene(Band(140, 400, 1), (Band(118, 700, 8), Band(162, 600, 7)), percent=3),
    "deep dip": Scene(Band(140, 5, 2.2), (Band(112, -40, 3, tailed(2.2)),), percent=3, noise=4e-4, dt_s=0.2),
    "column bleed": Scene(_PEAK, background=lambda times_s: np.exp(times_s / 45)),
    "crowded": Scene(Band(123, 400, 1.8, lopsided(1.2)), _ROW, background=lambda times_s: 0.05 * times_s),
    "poor, with a shoulder": Scene(
        _TAILING, (Band(148, 22, 0.9),), percent=3, amount_scatter=0.03, time_scatter=0.008, width_scatter=0.05
    ),
}
