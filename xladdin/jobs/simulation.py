"""A made-up chromatograph, for the demo. Its files say that they are simulated, and the sheets repeat it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from pyfuncs.trace import Floats
from xladdin.book.saving import write_atomically
from xladdin.commands.plan import Role

_SIGMAS_PER_HALF_WIDTH = 2 * math.sqrt(2 * math.log(2))
_TAIL_PER_HALF_WIDTH = 0.2


@dataclass(frozen=True)
class Instrument:
    """Each of `peaks` is (time in s, height, half-width in s). Scatter and change are shares of a value."""

    unit: str
    level: float
    noise: float
    drift_per_hour: float
    peaks: Sequence[tuple[float, float, float]]
    run_s: float
    baseline_s: float
    dt_s: float = 0.1
    time_scatter: float = 0.001
    size_scatter: float = 0.004
    size_change: float = 0.006


def _signal(instrument: Instrument, random: np.random.Generator, size: float) -> Floats:
    """`size` scales the peaks; 0 gives the baseline recording."""
    times = (
        np.arange(round((instrument.run_s if size else instrument.baseline_s) / instrument.dt_s) + 1) * instrument.dt_s
    )
    signal = (
        instrument.level + instrument.drift_per_hour * times / 3600 + random.normal(0, instrument.noise, times.size)
    )
    stretch, amount = random.normal(1, (instrument.time_scatter, instrument.size_scatter))
    for time_s, height, half_width_s in instrument.peaks if size else ():
        width_s = half_width_s * random.normal(1, instrument.size_scatter / 2)
        bell = np.exp(-0.5 * ((times - time_s * stretch) * _SIGMAS_PER_HALF_WIDTH / width_s) ** 2)
        tail = np.exp(-np.arange(0, 3 * width_s, instrument.dt_s) / (_TAIL_PER_HALF_WIDTH * width_s))
        signal += size * amount * height * np.convolve(bell, tail / tail.sum())[: times.size]
    return np.asarray(signal, dtype=np.float64)


def write_recordings(instrument: Instrument, folder: Path, runs: int, repeat_hours: float) -> dict[Role, list[Path]]:
    """Write a whole verification as CSV files, the same on every call."""
    random = np.random.default_rng(1287)
    start, pause = datetime(2026, 3, 2, 9), timedelta(seconds=instrument.run_s + 60)
    first_run = start + 2 * pause + timedelta(seconds=instrument.baseline_s + 60)
    schedule = {
        Role.REFERENCE: (start, 1, 1.0),
        Role.TRIAL: (start + pause, 1, 1.0),
        Role.NOISE: (start + 2 * pause, 1, 0.0),
        Role.SERIES: (first_run, runs, 1.0),
        Role.REPEAT: (first_run + timedelta(hours=repeat_hours, minutes=10), runs, 1 - instrument.size_change),
    }
    paths: dict[Role, list[Path]] = {}
    for role, (moment, count, size) in schedule.items():
        paths[role] = [folder / f"{role.name.lower()}{f'-{n + 1:02}' * (count > 1)}.csv" for n in range(count)]
        for number, path in enumerate(paths[role]):
            signal = _signal(instrument, random, size).tolist()
            head = f"# Simulated: yes\n# Injected: {moment + number * pause}\nTime (s),Signal ({instrument.unit})\n"
            rows = "".join(f"{place * instrument.dt_s:.2f},{value:.9g}\n" for place, value in enumerate(signal))
            write_atomically(path, (head + rows).encode())
    return paths
