"""Liquid chromatographs whose every figure is set at will, loaded without files."""

import math
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cache

import numpy as np

from pyfuncs import Trace, find_peaks
from pyfuncs.layers import Layer, Source
from pyfuncs.peaks.naming import PeakName
from tests.support.jobs import START
from tests.support.judged import filled
from tests.support.reference import plain_noise
from tests.support.signals import AREA_PER_HEIGHT_WIDTH, gaussian
from workbooks.procedures import find_procedure
from xladdin.commands.structure.plan import Role
from xladdin.file.templates import blank_book

WIDTH_S = 5.0
ROOM = {"air_temperature": 21, "air_pressure": 100, "humidity": 50}
MAINS = {"voltage": 220, "frequency": 50}


@dataclass(frozen=True)
class Method:
    """A procedure's facts, typed from its source."""

    minutes: float
    noise_type: int
    window_s: float
    runs: int
    hours: float
    steps: dict
    factor: float = 1.0
    times_s: tuple = (60.0,)
    dropped: int = 0


METHODS = {
    "dionex-ultimate-3000": Method(30, 1, 20, 6, 8, {"leak_test": "да", "warm_up": 360, **MAINS}),
    "dionex-ics": Method(60, 10, 20, 10, 8, {"leak_test": "да", "software": "да", **MAINS}),
    "shimadzu-i-series": Method(
        15, 1, 30, 6, 4, {"start_up": "да", "firmware": "3.00", "software_program": "LabSolutions", "software": "5.73"}
    ),
    "milichrom-a02": Method(
        30,
        11,
        20,
        10,
        8,
        {"start_up": "да", "leak_test": "да", "warm_up": 30, **MAINS},
        0.153,
        (148.4, 173.0, 196.6),
        2,
    ),
}


def layer(signal, dt_s, unit, injected=None):
    trace = Trace(signal, dt_s, unit=unit)
    return Layer(trace, unit, Source("made.csv", injected=injected), find_peaks(trace))


@cache
def unit_noise(minutes, kind, window_s):
    """One sample a second, with no drift and a noise of exactly 1."""
    signal = np.random.default_rng(7).uniform(size=round(60 * minutes) + 1)
    signal -= plain_noise(signal, 1, 6) * np.arange(signal.size) / 3600
    return signal / plain_noise(signal, 1, kind, window_s, window_s)


@cache
def baseline(minutes, kind, window_s, noise, drift, unit):
    wobble = unit_noise(minutes, kind, window_s)
    return layer(noise * wobble + drift * np.arange(wobble.size) / 3600, 1, unit)


@cache
def run(peaks, unit, injected, rms=0.0):
    """`peaks` are (time, height). The last 30 s have a noise of exactly `rms`."""
    times = np.arange(0, peaks[-1][0] + 70, 0.25)
    wobble = np.random.default_rng(int(injected.timestamp())).normal(size=times.size)
    wobble *= (rms or 1e-8 * peaks[0][1]) / plain_noise(wobble[-121:], 0.25, 2, 60)
    wobble[: -130 if rms else 0] *= 1e-3
    return layer(sum(gaussian(times, at, WIDTH_S, height) for at, height in peaks) + wobble, 0.25, unit, injected)


def series(method, unit, height, rsd_time, rsd_area, time=1.0, area=1.0, hours=0.0, count=0):
    """Runs that alternate about their means, with exactly these RSDs in percent."""
    count = count or method.runs
    swing = [(-1) ** n * math.sqrt((count - 1) / count) / 100 for n in range(-method.dropped, count)]
    return [
        run(
            tuple((at * time * (1 + rsd_time * one), height * area * (1 + rsd_area * one)) for at in method.times_s),
            unit,
            START + timedelta(hours=hours, minutes=5 * place),
        )
        for place, one in enumerate(swing)
    ]


@dataclass
class Rig:
    """`factors` take the files' `unit` to the printed one, for a baseline and for a peak."""

    procedure: str
    detector: str
    unit: str = "mAU"
    factors: tuple = (1e-3, 1e-3)
    grams: float = 2e-8
    flow: float = 1.0
    settings: dict = field(default_factory=dict)

    def __post_init__(self):
        self.method, self.book = METHODS[self.procedure], blank_book(find_procedure(self.procedure))

    def roles(self, figures):
        """`figures` are by check key, as the protocol should print them."""
        method, get = self.method, figures.get
        noise, drift = (get(key, 1e-5) / self.factors[0] / method.factor for key in ("noise", "drift"))
        height = 100.0
        if "detection_limit" in figures:
            size = 120 * figures["noise"] * self.grams / figures["detection_limit"] / self.flow / self.factors[1]
            height = size / WIDTH_S / (AREA_PER_HEIGHT_WIDTH if self.procedure == "shimadzu-i-series" else 1)
        scatter = (get("rsd_time", 0.1), get("rsd_area", 0.1))
        later = (1 + get("change_time", 0) / 100, 1 - get("change_area", 0) / 100, method.hours)
        rms = height / figures["signal_to_noise"] if self.detector == "LCMS-2020" else 0.0
        return {
            Role.TRIAL: [run(tuple((at, height) for at in method.times_s), self.unit, START - timedelta(hours=1), rms)],
            Role.NOISE: [baseline(method.minutes, method.noise_type, method.window_s, noise, drift, self.unit)],
            Role.SERIES: series(method, self.unit, height, *scatter),
            Role.REPEAT: series(method, self.unit, height, 0.1, 0.1, *later),
        }

    def verify(self, figures, roles=None, **changes):
        settings = {"detector": self.detector, "inspection": "да"} | ROOM | self.method.steps | self.settings
        if "signal_to_noise" in figures and self.detector != "LCMS-2020":
            settings["signal_to_noise"] = figures["signal_to_noise"]
        peaks = [PeakName(f"пик {n}", at) for n, at in enumerate(self.method.times_s)]
        return filled(self.book, self.roles(figures) | (roles or {}), peaks, settings | changes, afresh=True)
