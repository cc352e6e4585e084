"""Any shipped procedure, carried out at the settings that its source prescribes, on an instrument with real noise."""

import math
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np
from scipy.signal import lfilter

from pyfuncs import Trace, find_peaks
from pyfuncs.header import Header
from pyfuncs.layers import Layer, Source
from pyfuncs.roles import Role
from tests.support.judged import filled
from tests.support.signals import gaussian
from xladdin.file.templates import blank_book
from xladdin.jobs.demo import simulated

START = datetime(2026, 3, 2, 9)
TRIAL, NOISE, SERIES, REPEAT = Role.TRIAL, Role.NOISE, Role.SERIES, Role.REPEAT

PRESCRIBED = {
    "LC-2030 Plus": ((0.5, 2), (0.1, 0.5), 1),
    "SPD-M20A": ((2, 2), (0.24, 0.24), 1),
    "RID-20A": ((0.5, 3), (0.1, 0.5), 0.1),
    "ELSD-LT II": ((0.5, 3), (0.5, 3), 0.1),
    "LCMS-2020": ((0.5, 0), (0.5, 0), 1),
    "MWD-3000": ((0.2, 2), (0.2, 1), 1),
    "ECD-3000RS": ((0.2, 5), (0.2, 5), 0.03),
    "Спектрофотометрический": ((0.34, 0.34), (0.18, 0.18), 6.5),
}
"""From the sources: the step and the time constant in seconds, of the baseline and of the runs. Last, how many times
the baseline's noise is the runs', where it is recorded on a cell simulator or with no flow.
"""


@dataclass(frozen=True)
class Take:
    """One recording. `size`, `time` and `width` scale its peaks, and `noise` its noise. `extra` is added."""

    seed: int
    injected: datetime
    length_s: float
    dt_s: float
    constant_s: float
    size: float = 1.0
    time: float = 1.0
    width: float = 1.0
    noise: float = 1.0
    drift: float = 1.0
    level: float = 0.0
    channel: str = "Detector A"
    sample: str = ""
    header: Header = field(default_factory=Header)
    extra: object = None


@lru_cache(maxsize=256)
def _layer(take, deviation, drift_per_hour, peaks, unit):
    random = np.random.default_rng(take.seed)
    times = take.dt_s * np.arange(math.ceil(take.length_s / take.dt_s) + 1)
    kept = math.exp(-take.dt_s / take.constant_s) if take.constant_s else 0.0
    white = random.normal(0, take.noise * deviation / math.sqrt(take.dt_s), times.size + 200)
    signal = lfilter([1 - kept], [1, -kept], white)[200:] + take.level + take.drift * drift_per_hour * times / 3600
    for time_s, height, half_width_s in peaks if take.size else ():
        signal += gaussian(times, time_s * take.time, half_width_s * take.width, height * take.size)
    trace = Trace(signal + (take.extra(times) if take.extra else 0), take.dt_s, unit=unit)
    source = Source("made.txt", "", "shimadzu-ascii", take.channel, take.sample, take.injected, header=take.header)
    return Layer(trace, unit, source, find_peaks(trace))


class Work:
    """An honest verification of a good instrument, varied by the `seed` as labs vary. `takes` may then be spoilt."""

    def __init__(self, procedure, detector="", seed=0):
        self.demo = demo = simulated(procedure, detector)
        self.random = random = np.random.default_rng(seed)
        own, usual = demo.instrument, ((0.2, 0.4), (0.2, 0.4), 1)
        slow, fast, quieter = PRESCRIBED.get(demo.detector.name, usual)
        self.deviation = own.noise / max(1, quieter) * math.sqrt(max(slow[1], slow[0]))
        conditions, self.settings = demo.detector.conditions, dict(demo.settings)
        volume_ul = conditions[0].volume if conditions else random.choice([0.0, 1.0]) or None
        header, is_zeroed = Header(volume_ul, 254, "System 1"), random.random() < 0.5
        names = [("", "", ""), ("std", "std {}", "std rep {}"), ("Опробование", "Контроль {}", "Через сутки {}")]
        names = dict(zip((TRIAL, SERIES, REPEAT), names[random.integers(3)], strict=True))
        moment, self.takes, level = START, {}, 3000 * own.noise
        for role in (NOISE, TRIAL, SERIES, REPEAT):
            planned = demo.recordings[role]
            if planned.after:
                moment = self.takes[SERIES][0].injected + timedelta(hours=planned.after[1] + random.uniform(0, 2))
                level += random.uniform(-1, 1) * 1e4 * own.noise
            self.takes[role] = []
            for number, size in enumerate(planned.sizes, 1):
                take = Take(random.integers(1 << 40), moment, planned.length_s or own.run_s, *fast, header=header)
                if role is NOISE:
                    take = replace(take, dt_s=slow[0], constant_s=slow[1], size=0, noise=quieter, level=level)
                    take = replace(
                        take, sample=random.choice(["", "вода", "baseline"]), header=replace(header, volume_ul=1)
                    )
                else:
                    spread = 0.08 if role is TRIAL else 0.002
                    take = replace(
                        take,
                        size=size * random.uniform(1 - spread, 1 + spread),
                        time=random.normal(1, 0.0005),
                        level=0 if is_zeroed else level,
                        noise=random.uniform(0.8, 1.3),
                        sample=names[role].format(number),
                    )
                self.takes[role].append(take)
                moment += timedelta(seconds=take.length_s + random.integers(30, 200).item())

    def change(self, role, part=slice(None), **changes):
        """A number multiplies what the take has."""

        def changed(take):
            factors = {key: getattr(take, key) * one for key, one in changes.items() if isinstance(one, int | float)}
            return replace(take, **(changes | factors))

        self.takes[role][part] = map(changed, self.takes[role][part])
        return self

    def judged(self, **settings):
        own = self.demo.instrument
        facts = (self.deviation, own.drift_per_hour, tuple(own.peaks), own.unit)
        roles = {role: [_layer(take, *facts) for take in takes] for role, takes in self.takes.items()}
        settings = self.settings | {"detector": self.demo.detector.name, "verified_on": "06.03.2026"} | settings
        return filled(blank_book(self.demo.procedure), roles, self.demo.peaks, settings)
