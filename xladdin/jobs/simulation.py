"""A made-up chromatograph, for the demo. Its files say that they are simulated, and the sheets repeat it."""

import math
from collections.abc import Mapping
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from pyfuncs.roles import Role
from pyfuncs.trace import Floats
from workbooks.form.simulated import Injections, SimulatedInstrument
from xladdin.book.saving import write_atomically

_SIGMAS_PER_HALF_WIDTH = 2 * math.sqrt(2 * math.log(2))
_TAIL_PER_HALF_WIDTH = 0.2


def _signal(instrument: SimulatedInstrument, random: np.random.Generator, size: float, length_s: float) -> Floats:
    """One simulated signal. `size` scales the peaks; 0 gives the baseline recording."""
    times = np.arange(round(length_s / instrument.dt_s) + 1) * instrument.dt_s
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


def write_recordings(
    instrument: SimulatedInstrument, folder: Path, recordings: Mapping[Role, Injections], seed: int = 0
) -> dict[Role, list[Path]]:
    """Write a whole verification as CSV files, the same on every call with one `seed`."""
    random, moment = np.random.default_rng(1287 + seed), datetime(2026, 3, 2, 9)
    starts: dict[Role, datetime] = {}
    paths: dict[Role, list[Path]] = {}
    for role, injections in recordings.items():
        if injections.after:
            moment = starts[injections.after[0]] + timedelta(seconds=round(3600 * injections.after[1]))
        starts[role], length_s = moment, injections.length_s or instrument.run_s
        paths[role] = [
            folder / (f"{role.key}-{n + 1:02}.csv" if role.is_series else f"{role.key}.csv")
            for n in range(len(injections.sizes))
        ]
        for path, size in zip(paths[role], injections.sizes, strict=True):
            signal = _signal(instrument, random, size, length_s)
            if injections.signal:
                signal += injections.signal(instrument.dt_s * np.arange(signal.size, dtype=np.float64))
            head = f"# Simulated: yes\n# Injected: {moment}\nTime (s),Signal ({instrument.unit})\n"
            rows = "".join(
                f"{place * instrument.dt_s:.2f},{value:.9g}\n" for place, value in enumerate(signal.tolist())
            )
            write_atomically(path, (head + rows).encode())
            moment += timedelta(seconds=length_s + 60)
    return paths
