"""From a column of time stamps to an even sampling grid."""

import numpy as np

from pyfuncs import rolling
from pyfuncs.arrays import Floats
from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.limits import MAX_POINTS, MIN_POINTS
from pyfuncs.quantiles import median

_JITTER = 0.2  # of one interval: clocks wander this much in real files, and no result feels it
_WANDER = 5e-4  # of the rate: a free-running clock may be this much fast in one stretch and slow in another
_FLOAT32 = 2.0**-23


def check_limit(points: int) -> None:
    if points > MAX_POINTS:
        raise ReadError(
            _("a channel holds {points} points, over the limit of {limit}. Export a shorter record.").format(
                points=points, limit=MAX_POINTS
            )
        )


def check_length(points: int) -> None:
    check_limit(points)
    if points < MIN_POINTS:
        raise ReadError(_("it holds fewer than 3 points of signal. Export the chromatogram again."))


def gap_error(times_s: Floats, after: int) -> ReadError:
    message = _("the record has a gap from {begin:g} to {end:g} s. Export it whole, at one sampling rate.")
    return ReadError(message.format(begin=times_s[after], end=times_s[after + 1]))


def even_grid(times_s: Floats, points: int, rounding_s: float) -> tuple[float, float]:
    """The sampling interval and the first sample's time, in seconds, that fit the time stamps of `points` samples.

    `rounding_s` is the size of the stamps' last printed digit. A gap or a change of rate is refused, because noise
    windows and areas count samples.
    """
    check_length(points)
    if times_s.size != points or not np.isfinite(times_s).all():
        raise ReadError(_("its times do not match its signal. Export the chromatogram again."))
    steps = np.diff(times_s)
    dt_s = rolling.slope(times_s)
    if dt_s <= 0 or steps.min() < 0:
        raise ReadError(
            _("time does not go forward after {time:g} s. Export one run, with time in the first column.").format(
                time=times_s[int(steps.argmin())]
            )
        )
    index = np.arange(times_s.size)
    rounding_s = max(rounding_s, _FLOAT32 * float(np.abs(times_s).max()))
    offsets = times_s - dt_s * index
    widest = int(steps.argmax())
    usual_s = median(steps) or dt_s
    if steps[widest] > 1.5 * usual_s + _rounding_seen(steps, rounding_s):
        raise gap_error(times_s, widest)
    if np.ptp(offsets) > (slack_s := 2 * _JITTER * dt_s + _rounding_seen(steps, rounding_s)):
        mean_s = float(steps.mean())
        if _is_steady(times_s - mean_s * index, mean_s, slack_s):
            return mean_s, float(times_s[0])
        raise ReadError(
            _("the sampling is uneven, with steps from {least:g} to {most:g} s. Export it at one rate.").format(
                least=steps.min(), most=steps.max()
            )
        )
    dt_s = _roundest(dt_s, max(float(np.ptp(offsets)), 1e-9 * dt_s) / (2 * times_s.size))
    middle = float((times_s - dt_s * index).mean())
    t0_s = float(times_s[0]) if abs(times_s[0] - middle) < _JITTER * dt_s else middle
    return dt_s, t0_s


def rounding_of(times_s: Floats) -> float:
    """The last digit that the times were rounded to, in seconds or in minutes, as a file's print would show it."""
    steps = sorted((unit_s / 10**digits for digits in range(7) for unit_s in (1, 60)), reverse=True)
    return next((step for step in steps if np.allclose(times_s / step, np.rint(times_s / step), 0, 1e-5)), 0.0)


def _is_steady(offsets: Floats, dt_s: float, slack_s: float) -> bool:
    """Whether the grid measures every stretch of the record to within `_WANDER` of it, slack aside."""
    allowed = _WANDER * dt_s * np.arange(offsets.size)
    gains = (sign * offsets - allowed for sign in (1, -1))
    return all((gain - np.minimum.accumulate(gain)).max() <= slack_s for gain in gains)


def _rounding_seen(steps: Floats, rounding_s: float) -> float:
    """Rounding makes many steps differ from the usual one; a lone odd step is a missing row."""
    odd = np.count_nonzero(np.abs(steps - median(steps)) > rounding_s / 2)
    return rounding_s if odd > max(3, steps.size // 50) else 0.0


def _roundest(value: float, tolerance: float) -> float:
    """The number with the fewest digits within `tolerance` of `value`."""
    candidates = (float(f"{value:.{digits}e}") for digits in range(12))
    return next((rounded for rounded in candidates if abs(rounded - value) <= tolerance), value)
