"""Runs laid over one another at one peak, and how far each is shifted and widened against their mean.

Positions are sample numbers of the common grid.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pyfuncs.peaks.noise_levels import smoothed, without_spikes
from pyfuncs.quantiles import median
from pyfuncs.trace import Floats, Trace

_REACH = 40  # half-widths on each side of the peak
_SHORT = 0.7  # a run that ends this much sooner than the others does not shorten the grid
_WINDOW = 1.3  # half-widths on each side are matched
_MOST_POINTS = 80  # more would only slow the match


@dataclass(frozen=True)
class Match:
    """Where a run has a feature of the mean: `shift` samples later, and `scale` times as wide.

    `misfit` is how unlike the two are, as a share of the feature's height.
    """

    shift: float = 0.0
    scale: float = 1.0
    misfit: float = 0.0


@dataclass(frozen=True)
class Overlay:
    """`rows`, shape (runs, samples), holds the runs that cover the grid. Its sample `centre` is at their peaks."""

    dt_s: float
    centre: int
    width: float
    rows: Floats

    @property
    def mean(self) -> Floats:
        mean: Floats = self.rows.mean(axis=0)
        return mean

    def row(self, trace: Trace, apex_s: float) -> Floats:
        return _on_grid(trace, apex_s, self.dt_s, self.centre, self.rows.shape[1])


def _on_grid(trace: Trace, apex_s: float, dt_s: float, centre: int, points: int) -> Floats:
    positions = trace.position_of(apex_s) + (np.arange(points) - centre) * (dt_s / trace.dt_s)
    return np.interp(positions, np.arange(len(trace)), trace.signal)


def cleaned(trace: Trace) -> Trace:
    return Trace(without_spikes(trace.signal), trace.dt_s, trace.t0_s)


def overlay(traces: Sequence[Trace], apexes_s: Sequence[float], width_s: float) -> tuple[Overlay, list[float]]:
    """The runs aligned, and the time in each that lies at the grid's centre."""
    dt_s = median([trace.dt_s for trace in traces])
    width, times_s = width_s / dt_s, np.array(apexes_s)
    for attempt in range(3):
        reaches = np.array([(at - one.t0_s, one.t_last_s - at) for one, at in zip(traces, times_s, strict=True)]) / dt_s
        reaches = np.minimum(reaches, _REACH * width)
        whole = (reaches >= _SHORT * np.apply_along_axis(median, 0, reaches)).all(axis=1)
        whole |= not whole.any()
        centre, after = (max(2, int(one)) for one in reaches[whole].min(axis=0))
        rows = np.array(
            [_on_grid(one, at, dt_s, centre, centre + after + 1) for one, at in zip(traces, times_s, strict=True)]
        )
        found = Overlay(dt_s, centre, width, rows[whole])
        if attempt < 2:
            model = smoothed(found.mean, width)
            shifts = np.array([match(smoothed(row, width), model, centre, width).shift for row in rows])
            times_s = times_s + dt_s * (shifts - median(shifts))
    return found, times_s.tolist()


def match(run: Floats, model: Floats, at: float, width: float, expected: Match | None = None) -> Match:
    """A run's shift and widening against the `model`, for the peak at `at`, whatever its size and slope.

    Least squares change smoothly from run to run, whereas a half-width jumps when a shoulder crosses half height. The
    result for a faint peak stays near what is `expected`.
    """
    first, last = max(0, math.floor(at - _WINDOW * width)), min(run.size - 1, math.ceil(at + _WINDOW * width))
    places = np.arange(first, last + 1, max(1, (last - first) // _MOST_POINTS))
    grid, slopes = np.arange(model.size), np.gradient(model)
    start = np.array((expected.shift / width, math.log(expected.scale)) if expected else (0.0, 0.0))
    now, spread = start, np.array((0.1, 0.05) if expected else (0.5, 0.5))
    levels, size, scatter = run[places] - run[places].mean(), 1.0, 0.0
    extent = float(np.ptp(model[places])) or 1.0
    basis = np.zeros((places.size + 2, 5))
    basis[:-2, 3], basis[:-2, 4] = 1.0, (places - at) / width
    for attempt in range(12):
        offsets = (places - at - now[0] * width) / math.exp(now[1])
        slope = np.interp(at + offsets, grid, slopes) / extent
        basis[:-2, 0], basis[:-2, 1] = -size * slope * width / math.exp(now[1]), -size * slope * offsets
        basis[:-2, 2] = (np.interp(at + offsets, grid, model) - model[places].mean()) / extent
        pull = 3 * scatter / spread  # smoothed samples are not independent
        basis[-2, 0], basis[-1, 1] = pull
        wanted = np.concatenate((levels / extent, pull * (start - now)))
        solution = np.linalg.lstsq(basis, wanted, rcond=None)[0]
        rest = (wanted - basis @ solution)[:-2]
        step = np.clip(solution[:2] * (size / solution[2] if solution[2] > 0 else 0), -0.25, 0.25)
        size, scatter = max(float(solution[2]), 1e-9), math.sqrt(rest @ rest / rest.size)
        if attempt > 0 or not expected:
            now = now + step
        if attempt > 0 and np.abs(step).max() < 1e-3:
            break
    return Match(float(now[0] * width), math.exp(now[1]), scatter / size)
