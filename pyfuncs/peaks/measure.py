"""A peak's figures from its outline. The area is the trapezoid sum of the signal as recorded."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pyfuncs.peaks.extrema import reach
from pyfuncs.peaks.model import Peak, State
from pyfuncs.peaks.noise_levels import fine_deviation, moving_mean, without_spikes
from pyfuncs.peaks.outline import Outline
from pyfuncs.quantiles import quantile
from pyfuncs.trace import Floats, Trace

_TOP_SHARE = 0.2  # the most of a peak's height that the apex fit may use
_FAINT = 15  # a peak lower than this many noise deviations is smoothed to find its shape
_BLUNT = 0.36  # width at 98 % of the height over the half-width; a Gaussian's is 0.17
_FEWEST_SAMPLES = 8  # across a half-width: with fewer, a top's shape does not show
_COARSE_WIDTH, _COARSE_FLANK = 2.5, 1.0  # samples, at half height
_ROUGH = 0.004  # of the height
_TOUCH = 0.01  # a valley or a rider under this share of a peak does not make it fused
_TOP_DEVIATIONS = 200  # the fit takes in the top this many noise deviations deep
_CLEAN = 300  # noise deviations: on a taller peak, the fine shape of the top can be trusted
_NEARLY_ALL = 0.9  # of a plateau's samples are equal, and of an ordinary signal's differ from the next
_SHEER = 25, 0.02  # a clipped top is left by this many converter steps, and this share of the height, in its length


def measure_all(trace: Trace, outlines: list[Outline], noise: float) -> list[Peak | None]:
    """Measure each outline, or give None for it. Riders must come first: a host is measured with them taken out."""
    rest = trace.signal.copy()
    trace, peaks = Trace(rest, trace.dt_s, trace.t0_s), []  # a view, which sees each skim
    riders: list[tuple[Outline, float]] = []
    for outline in outlines:
        peak = measure(trace, outline, noise)
        carried = sum(area for rider, area in riders if outline.start < (rider.start + rider.end) / 2 < outline.end)
        if peak and carried > _TOUCH * abs(peak.area):
            peak = replace(peak, state=peak.state | State.FUSED)
        if peak and outline.rider:
            riders.append((outline, abs(peak.area)))
            rest[outline.start + 1 : outline.end] = outline.levels()[1:-1]
        peaks.append(peak)
    return peaks


def measure(trace: Trace, outline: Outline, noise: float = 0.0) -> Peak | None:
    """The peak within an outline, or None if it holds no apex. `noise` is a deviation in the trace's unit.

    Times are in seconds, the height in the trace's unit, and the area in that unit × s. The method is step 6 of
    "Integration" in docs/methods.md.
    """
    above = outline.above(trace.signal)
    area = (float(above.sum()) - float(above[0] + above[-1]) / 2) * trace.dt_s
    above, at_foot = without_spikes(above), noise
    noise = max(noise, _top_noise(above))
    if above.max() < _FAINT * noise:
        above = moving_mean(above, above.size // 40)
    top = int(above.argmax())
    if not (0 < top < above.size - 1 and above[top] > 0 and area > 0):
        return None
    recorded = outline.sign * trace.signal[outline.start : outline.end + 1]
    hold = _hold(recorded, above)
    plateau = _plateau(recorded, float(above[top]), hold)
    apex, height = (plateau, float(above[top])) if plateau is not None else _apex(above, top, noise)
    before, after = flank_widths(above, apex, height / 2, noise)
    # A fused peak may never fall to half height on one side; the free side then stands for both.
    half_width = before + after if math.isfinite(before + after) else 2 * (after if math.isnan(before) else before)
    overlaps = outline.rider or max(above[0], above[-1]) > _TOUCH * height
    state = State.FUSED if outline.fused and overlaps else State.NONE
    if outline.on_step:
        state |= State.STEP
    if plateau is not None or _is_blunt(above, apex, height, before + after, noise, hold):
        state |= State.CLIPPED
    if math.isfinite(half_width) and _is_cut(outline, above, len(trace), height, half_width, at_foot):
        state |= State.CUT
    if half_width < _COARSE_WIDTH * hold or before < _COARSE_FLANK or after < _COARSE_FLANK:
        state |= State.COARSE
    return Peak(
        time_s=trace.time_at(outline.start + apex),
        height=outline.sign * height,
        area=outline.sign * area,
        half_width_s=half_width * trace.dt_s,
        start_s=trace.time_at(outline.start),
        end_s=trace.time_at(outline.end),
        base_start=outline.base_start,
        base_end=outline.base_end,
        state=state,
        bend=outline.bend,
    )


def _top_noise(above: Floats) -> float:
    """The noise on the upper half of a peak, or 0 if it is so small that the peak's own shape could explain it."""
    highest = float(above.max())
    upper = (above > highest / 2).nonzero()[0]
    noise = fine_deviation(above[upper[0] : upper[-1] + 1]) if upper.size >= 2 * _FEWEST_SAMPLES else 0.0
    return noise if noise > _ROUGH * highest else 0.0


def _is_blunt(above: Floats, apex: float, height: float, half_width: float, noise: float, hold: int) -> bool:
    """Whether the top is saturated, though noise or a soft limit keeps it from being exactly flat."""
    if not (half_width >= _FEWEST_SAMPLES * hold and height > _CLEAN * noise):
        return False
    return sum(flank_widths(above, apex, 0.98 * height, noise)) > _BLUNT * half_width


def _is_cut(outline: Outline, above: Floats, points: int, height: float, half_width: float, noise: float) -> bool:
    """Whether the record cuts the peak off: a limit is at its edge, above the other limit, on a flank still falling."""
    near = min(max(1, round(half_width / 2)), above.size - 1)
    rise = outline.sign * (outline.base_end - outline.base_start)
    least = 0.01 * height + 4 * noise
    at_end = outline.end >= points - 1 - near and rise > least and above[-1 - near] > least / 2
    return bool(at_end or (outline.start <= near and -rise > least and above[near] > least / 2))


def _hold(recorded: Floats, above: Floats) -> int:
    """For how many samples each value is repeated, as when a detector is polled faster than it measures.

    It shows on the flanks, where the signal is too steep to stand still.
    """
    changes = np.flatnonzero(recorded[1:] != recorded[:-1])
    if changes.size > _NEARLY_ALL * recorded.size or changes.size < 3:
        return 1
    shares = above[changes[1:]] / above.max()
    lengths = np.diff(changes)[(shares > 0.1) & (shares < 0.9)]
    return int(quantile(lengths.astype(np.float64), 0.5)) if lengths.size else 1


def _plateau(signal: Floats, height: float, hold: int) -> float | None:
    """The middle of a flat top, if the signal runs into it too steeply for mere rounding."""
    level = np.flatnonzero(signal >= signal.max() - 1e-7 * height)
    first, last = int(level[0]), int(level[-1])
    length = last - first + 1
    if level.size < 3 * hold or level.size < _NEARLY_ALL * length:
        return None
    # One plateau's length beyond it, a rounded parabola is some 9 steps of the converter lower.
    steps = np.abs(np.diff(signal))
    step = float(steps[steps > 0].min(initial=height))
    fall = signal.max() - max(signal[max(0, first - length)], signal[min(signal.size - 1, last + length)])
    return (first + last) / 2 if fall > min(_SHEER[0] * step, 0.5 * height) and fall > _SHEER[1] * height else None


def _apex(above: Floats, top: int, noise: float) -> tuple[float, float]:
    """Position and height from a polynomial through the logarithm of the top, exact for a Gaussian.

    The noisier the peak, the more of its top is used.
    """
    highest = float(above[top])
    level = highest - min(_TOP_SHARE * highest + 3 * noise, _TOP_DEVIATIONS * noise, 0.5 * highest)
    first = top - max(1, reach(above[top::-1], level) - 1)
    last = top + max(1, reach(above[top:], level) - 1)
    values = above[first : last + 1]
    if values.min() <= 0:
        return float(top), highest
    terms = 5 if values.size > 8 and highest > _CLEAN * noise else 3
    coefficients = (_polynomial_fit(values.size, terms) @ np.log(values / highest)).tolist()
    slope = _derivative(coefficients)
    bend = _derivative(slope)
    at = 0.0
    for _step in range(6):
        if _value(bend, at) >= 0 or abs(at) > 1:
            return float(top), highest
        at -= _value(slope, at) / _value(bend, at)
    if abs(at) > 1:
        return float(top), highest
    return first + (at + 1) / 2 * (values.size - 1), highest * math.exp(_value(coefficients, at))


@lru_cache(maxsize=128)
def _polynomial_fit(points: int, terms: int) -> Floats:
    """The matrix that fits a polynomial, highest power first, to values at even steps from −1 to 1."""
    basis = np.vander(np.linspace(-1, 1, points), terms)
    return np.linalg.solve(basis.T @ basis, basis.T).astype(np.float64)


def _derivative(coefficients: list[float]) -> list[float]:
    """A polynomial's derivative. This and `_value` are ten times faster than numpy's on five coefficients."""
    return [power * one for power, one in zip(range(len(coefficients) - 1, 0, -1), coefficients, strict=False)]


def _value(coefficients: list[float], at: float) -> float:
    value = 0.0
    for coefficient in coefficients:
        value = value * at + coefficient
    return value


def flank_widths(above: Floats, apex: float, level: float, noise: float = 0.0) -> tuple[float, float]:
    """Distances in samples from the apex to where each flank falls to `level`; NaN if it does not."""
    top = round(apex)
    return _crossing(above[top::-1], level, noise) + apex - top, _crossing(above[top:], level, noise) + top - apex


def _crossing(flank: Floats, level: float, noise: float) -> float:
    below = reach(flank, level)
    if below == 0 or flank[below] > level:
        return math.nan
    # Noise makes the first crossing early. Counting the samples over the level near it does not.
    near = flank[below : below + reach(flank[below:], level - 4 * noise)]
    fraction = float((flank[below - 1] - level) / (flank[below - 1] - flank[below]))
    return below - 1 + fraction + int(np.count_nonzero(near > level))
