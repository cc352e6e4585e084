"""A gas chromatograph with believable noise, and the things that a tired verifier does with its files."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cache

import numpy as np

from pyfuncs import Trace, find_peaks
from pyfuncs.layers import Layer, Source
from pyfuncs.peaks.naming import PeakName
from tests.support.judged import changed, filled
from tests.support.signals import gaussian
from workbooks.procedures import find_procedure
from xladdin.commands.structure.plan import Role
from xladdin.file.templates import blank_book

START = datetime(2026, 5, 4, 9)
NOISE_PA, LEVEL_PA, DT_S = 0.005, 12.0, 0.2
GOOD_INPUTS = {
    "detector": "FID", "inspection": "да", "concentration": 0.002, "volume": 0.325, "selection": "marked",
    "verified_on": "06.05.2026", "air_temperature": 21, "air_pressure": 100, "humidity": 45,
    "air_temperature_min": 15, "air_temperature_max": 25, "limit_noise": 0.02, "limit_drift": 0.5,
    "limit_detection_limit": 5e-11, **{f"limit_rsd_{q}": 1 for q in ("time", "height", "area")},
    **{f"limit_change_{q}": 3 for q in ("time", "height", "area")},
}  # fmt: skip


def made(signal, dt_s=DT_S, unit="pA", injected=None, channel="FID1A"):
    trace = Trace(signal, dt_s, unit=unit)
    return Layer(
        trace, unit, Source("made.ch", format="agilent-ch", channel=channel, injected=injected), find_peaks(trace)
    )


@cache
def run(seed, hours, size=1.0, noise=NOISE_PA, level=LEVEL_PA, top=np.inf):
    random, times = np.random.default_rng(seed), np.arange(0, 100, DT_S)
    peak = gaussian(times, 60 * random.normal(1, 0.001), 4, 100 * size * random.normal(1, 0.003))
    signal = np.minimum(level + peak + random.normal(0, noise, times.size), top)
    return made(signal, injected=START + timedelta(hours=hours))


def series(seed, hours, sizes=(1.0,) * 11, **more):
    return [run(100 * seed + n, hours + n / 10, size, **more) for n, size in enumerate(sizes)]


@cache
def baseline(seed, noise=NOISE_PA, level=LEVEL_PA, length_s=900):
    return made(level + np.random.default_rng(seed).normal(0, noise, round(length_s / DT_S)))


@dataclass
class Case:
    """`typed` is put into cells afterwards, by name or by (name, rows down, columns right)."""

    noise: Layer
    series: list
    repeat: list
    inputs: dict = field(default_factory=GOOD_INPUTS.copy)
    typed: dict = field(default_factory=dict)
    procedure: str = "stb-1287"

    @classmethod
    def good(cls, seed=1):
        return cls(baseline(seed), series(seed, 0), series(seed + 50, 48.5))

    def but(self, **inputs):
        return replace(self, inputs=self.inputs | inputs)

    def judged(self):
        self.book = blank_book(find_procedure(self.procedure))
        roles = {Role.NOISE: [self.noise], Role.SERIES: self.series, Role.REPEAT: self.repeat}
        results = filled(self.book, roles, [PeakName("пропан", 60)], self.inputs)
        return self.then(self.typed) if self.typed else results

    def then(self, typed=(), roles=(), **settings):
        return changed(self.book, typed, roles, **settings)


def failing(kind, seed=1):
    """An instrument that fails by one characteristic."""
    good, noisy = Case.good(seed), 3 * NOISE_PA
    return {
        "noise": lambda: Case(
            baseline(seed, noisy), series(seed, 0, noise=noisy), series(seed + 50, 48.5, noise=noisy)
        ),
        "rsd": lambda: replace(good, series=series(seed, 0, (1, 1, 1.06, *[1] * 8))),
        "change": lambda: replace(good, repeat=series(seed + 50, 48.5, (0.95,) * 11)),
    }[kind]()
