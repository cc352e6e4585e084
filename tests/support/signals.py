"""Signals whose true figures are known in closed form."""

import math

import numpy as np

from pyfuncs import Trace, find_peaks
from pyfuncs.layers import Layer, Source

FWHM_PER_SIGMA = 2 * math.sqrt(2 * math.log(2))
AREA_PER_HEIGHT_WIDTH = math.sqrt(2 * math.pi) / FWHM_PER_SIGMA


def gaussian(times, centre, half_width, height=1.0):
    return height * np.exp(-0.5 * ((times - centre) * FWHM_PER_SIGMA / half_width) ** 2)


def sampled(shape, length_s=300.0, dt_s=0.1, noise=1e-3, seed=0, unit="nA"):
    times = np.arange(0, length_s, dt_s)
    return Trace(shape(times) + noise * np.random.default_rng(seed).normal(size=times.size), dt_s, unit=unit)


def layer_of(trace, file="run.csv"):
    return Layer(trace, trace.unit, Source(file=file), find_peaks(trace))


def table_text(trace, preamble=""):
    rows = "".join(f"{t:.4f},{y!r}\n" for t, y in zip(trace.times_s.tolist(), trace.signal.tolist(), strict=True))
    heading = f"Signal ({trace.unit})" if trace.unit else "Signal"
    return f"{preamble}Time (s),{heading}\n{rows}"


def write_text(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def write_table(path, trace, preamble=""):
    return write_text(path, table_text(trace, preamble))
