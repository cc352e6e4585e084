"""A detector signal sampled at even intervals."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from pyfuncs.arrays import Floats
from pyfuncs.errors import ArgumentError, FragmentError, ReadError
from pyfuncs.i18n import _
from pyfuncs.limits import MIN_POINTS
from pyfuncs.sampling import even_grid, rounding_of

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Floats", "Trace"]

_EDGE_SAMPLES = 1e-6  # a limit this near a sample's time includes the sample: 0.1 * 3 is not 0.3 in floats


@dataclass(frozen=True, eq=False, init=False)
class Trace:
    """A detector signal. Sample `i` of `signal`, shape (n,), was taken at `t0_s + i * dt_s` seconds.

    `unit` is the signal's unit, and is empty if that is unknown.
    """

    signal: Floats
    dt_s: float
    t0_s: float
    unit: str

    def __init__(self, signal: ArrayLike, dt_s: float, t0_s: float = 0.0, unit: str = "") -> None:
        values = np.asarray(signal, dtype=np.float64).view()
        values.flags.writeable = False
        if values.ndim != 1 or values.size < MIN_POINTS:
            raise ArgumentError(_("A signal must be one row of at least 3 numbers."))
        if not np.isfinite(values).all():
            position = int(np.argmin(np.isfinite(values))) + 1
            raise ArgumentError(_("Sample {number} of the signal is not a number.").format(number=position))
        if not (dt_s > 0 and math.isfinite(t0_s + dt_s * values.size)):
            raise ArgumentError(_("The sampling interval must be above zero, not {value}.").format(value=dt_s))
        for name, value in (("signal", values), ("dt_s", float(dt_s)), ("t0_s", float(t0_s)), ("unit", unit)):
            object.__setattr__(self, name, value)

    @staticmethod
    def from_times(times_s: Floats, signal: Floats, unit: str, rounding_s: float = 0.0) -> "Trace":
        """A trace from samples with time stamps in seconds, which were rounded to `rounding_s`.

        Jitter in the stamps is evened out. A gap or a change of rate is a ReadError.
        """
        dt_s, t0_s = even_grid(times_s, signal.size, rounding_s)
        return Trace(signal, dt_s, t0_s, unit)

    def to_series(self) -> "pd.Series[float]":
        """A copy as a pandas Series, indexed by seconds, with the unit in `attrs["unit"]`."""
        import pandas as pd

        series = pd.Series(self.signal, pd.Index(self.times_s, name="time_s"), name="signal", copy=True)
        series.attrs["unit"] = self.unit
        return series

    @staticmethod
    def from_series(series: "pd.Series[float]", unit: str | None = None) -> "Trace":
        """A trace from a pandas Series that is indexed by seconds, timedeltas or timestamps.

        As in a file, jitter is evened out and a gap is refused.
        """
        import pandas as pd

        if not isinstance(series, pd.Series):
            raise ArgumentError(_("Give a pandas Series of numbers, indexed by seconds."))
        index = series.index - series.index.min() if isinstance(series.index, pd.DatetimeIndex) else series.index
        index = index / pd.Timedelta(seconds=1) if isinstance(index, pd.TimedeltaIndex) else index
        if not (pd.api.types.is_any_real_numeric_dtype(index) and pd.api.types.is_any_real_numeric_dtype(series)):
            raise ArgumentError(_("Give a pandas Series of numbers, indexed by seconds."))
        times_s, signal = (np.array(one.to_numpy(float, na_value=np.nan), np.float64) for one in (index, series))
        unit = str(series.attrs.get("unit", "") if unit is None else unit)
        try:
            return Trace.from_times(times_s, signal, unit, rounding_of(times_s))
        except ReadError as error:
            raise ReadError(_("The series: {text}").format(text=error)) from None

    def __len__(self) -> int:
        return self.signal.size

    @property
    def t_last_s(self) -> float:
        return self.time_at(len(self) - 1)

    @property
    def times_s(self) -> Floats:
        return self.t0_s + self.dt_s * np.arange(len(self), dtype=np.float64)

    def time_at(self, position: float) -> float:
        """The time of a sample position, which may lie between samples."""
        return self.t0_s + self.dt_s * position

    def position_of(self, time_s: float) -> float:
        return (time_s - self.t0_s) / self.dt_s

    def covers(self, begin_s: float, end_s: float) -> bool:
        """Whether a fragment lies in the record, give or take a second or two samples.

        A begin of 0 stands for the record's start, which is seldom exactly 0.
        """
        slack_s = max(1.0, 2 * self.dt_s)
        return (begin_s == 0 or begin_s >= self.t0_s - slack_s) and end_s <= self.t_last_s + slack_s

    def fragment(self, begin_s: float = 0.0, end_s: float = 0.0) -> Floats:
        """The samples with begin ≤ t ≤ end, in seconds. Both 0 means the whole record."""
        return self.signal[self._span(begin_s, end_s)]

    def part(self, begin_s: float = 0.0, end_s: float = 0.0) -> "Trace":
        """The samples of `fragment` as a trace of their own."""
        span = self._span(begin_s, end_s)
        return Trace(self.signal[span], self.dt_s, self.time_at(span.start), self.unit)

    def _span(self, begin_s: float, end_s: float) -> slice:
        if begin_s == 0 and end_s == 0:
            return slice(0, len(self))
        if not begin_s < end_s:
            raise ArgumentError(
                _("The fragment begins at {begin:g} s and ends at {end:g} s. Set its end after its start.").format(
                    begin=begin_s, end=end_s
                )
            )
        first = math.ceil(min(max(self.position_of(begin_s), 0), len(self)) - _EDGE_SAMPLES)
        last = math.floor(min(max(self.position_of(end_s), -1), len(self) - 1) + _EDGE_SAMPLES)
        if last - first + 1 < MIN_POINTS:
            raise self.outside(begin_s, end_s)
        return slice(first, last + 1)

    def outside(self, begin_s: float, end_s: float) -> FragmentError:
        """The error for a fragment that this record does not hold."""
        return FragmentError(
            _(
                "The fragment from {begin:g} to {end:g} s does not fit the record, which runs from {first:g} "
                "to {last:g} s. Choose a fragment of at least 3 samples inside it (noise_begin, noise_end)."
            ).format(begin=begin_s, end=end_s, first=round(self.t0_s, 3), last=round(self.t_last_s, 3))
        )
