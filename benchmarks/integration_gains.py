"""What each of the integrator's special steps gains: how many simulated scenes fail without it.

    python benchmarks/integration_gains.py [SEEDS]

A step that no scene needs should go. The ramps are single runs, which fail if their area is over 5 % off with no flag.
"""

import itertools
import statistics
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from unittest.mock import patch

import numpy as np
from own_scenes import SCENES, Band, rsd, rsd_excess, tailed

from pyfuncs import Trace, find_peaks
from pyfuncs.peaks import State
from pyfuncs.peaks.naming import peak_near
from pyfuncs.peaks.series import Replicate, integrate_series
from pyfuncs.trace import Floats

WITHOUT: dict[str, AbstractContextManager[object]] = {
    "nothing": nullcontext(),
    "curved baselines": patch("pyfuncs.peaks.baselines.curved", return_value=None),
    "longer stretches": patch("pyfuncs.peaks.straight._LINE_WIDTHS", ()),
    "shoulders": patch("pyfuncs.peaks.series.find_shoulders", return_value=[]),
    "notches": patch("pyfuncs.peaks.outlining.find_notches", return_value=[]),
    "the floor of a crowded record": patch("pyfuncs.peaks.estimates.floor_of", return_value=None),
    "shelves": patch("pyfuncs.peaks.steps._shelf", return_value=None),
    "the flag of a step": patch("pyfuncs.peaks.baselines.is_on_a_step", return_value=False),
}


def holds(name: str, seed: int) -> bool:
    series, runs = SCENES[name].series(seed), []
    for trace in series.traces:
        if (index := peak_near(peaks := find_peaks(trace), series.peak_s, 8)) is None:
            return False
        runs.append(Replicate(trace, peaks[index]))
    areas = [(one or run).peak.area for one, run in zip(integrate_series(runs)[0], runs, strict=True)]
    percent = 100 * abs(statistics.fmean(areas) / statistics.fmean(series.areas) - 1)
    return percent <= SCENES[name].percent and rsd_excess(rsd(areas), series.rsd_area, series.rsd_floor) <= 1


def ramps() -> Iterator[tuple[float, bool]]:
    """For a peak 100 tall on steps and ramps around it: the error of its area in percent, and whether it is flagged."""
    times_s, rng = np.arange(0, 300, 0.1), np.random.default_rng(0)
    places_s = (120, 135, 143, 150, 157, 170)
    shapes: list[Callable[[Floats], Floats]] = [np.tanh, lambda x: np.clip(x, -1, 1)]
    for width_s, size, at_s, rise_s, shape in itertools.product(
        (2, 5), (33, -33, 7), places_s, (0.3, 5, 12, 30), shapes
    ):
        band = Band(150, 250 * width_s, width_s, tailed(0.2))
        signal = band(times_s) + size / 2 * shape((times_s - at_s) / rise_s) + rng.normal(0, 0.02, times_s.size)
        peak = min(find_peaks(Trace(signal, 0.1)), key=lambda one: abs(one.time_s - 150))
        yield 100 * abs(peak.area / band.area - 1), State.STEP in peak.state


def main() -> None:
    seeds = range(int(sys.argv[1] if sys.argv[1:] else 3))
    for step, patched in WITHOUT.items():
        with patched:
            failing, every = [name for name in SCENES if not all(holds(name, seed) for seed in seeds)], list(ramps())
        wrong = [is_flagged for percent, is_flagged in every if percent > 5]
        print(f"Without {step}: scenes that fail: {', '.join(failing) or 'none'}.", end=" ")
        print(f"Of {len(every)} ramps {len(wrong)} are off, {wrong.count(False)} of them with no flag.")


if __name__ == "__main__":
    main()
