"""Signals and peaks as pandas objects. pandas loads when one is first asked for."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from pyfuncs.errors import ArgumentError, ReadError
from pyfuncs.i18n import _
from pyfuncs.peaks import Peak
from pyfuncs.trace import Floats, Trace

if TYPE_CHECKING:
    import pandas as pd

_FIGURES = ("time_s", "height", "area", "half_width_s", "start_s", "end_s", "base_start", "base_end")


def peak_table(peaks: Iterable[Peak]) -> "pd.DataFrame":
    """A row for each peak, by its index. Height is in the signal's unit, and area in that unit × s."""
    import pandas as pd

    rows = [(*(getattr(peak, key) for key in _FIGURES), peak.name, int(peak.state)) for peak in peaks]
    table = pd.DataFrame(rows, columns=[*_FIGURES, "name", "state"]).rename_axis("peak")
    return table.astype(dict.fromkeys(_FIGURES, "float64") | {"state": "int64"})


def series_of(trace: Trace) -> "pd.Series[float]":
    import pandas as pd

    series = pd.Series(trace.signal, pd.Index(trace.times_s, name="time_s"), name="signal", copy=True)
    series.attrs["unit"] = trace.unit
    return series


def trace_of(series: "pd.Series[float]", unit: str | None) -> Trace:
    import pandas as pd

    from pyfuncs.readers.sampling import even_trace

    if not isinstance(series, pd.Series):
        raise ArgumentError(_("Give a pandas Series of numbers, indexed by seconds."))
    index = series.index - series.index.min() if isinstance(series.index, pd.DatetimeIndex) else series.index
    index = index / pd.Timedelta(seconds=1) if isinstance(index, pd.TimedeltaIndex) else index
    if not (pd.api.types.is_any_real_numeric_dtype(index) and pd.api.types.is_any_real_numeric_dtype(series)):
        raise ArgumentError(_("Give a pandas Series of numbers, indexed by seconds."))
    times_s, signal = (np.array(one.to_numpy(float, na_value=np.nan), np.float64) for one in (index, series))
    try:
        return even_trace(
            times_s, signal, str(series.attrs.get("unit", "") if unit is None else unit), _rounding(times_s)
        )
    except ReadError as error:
        raise ReadError(_("The series: {text}").format(text=error)) from None


def _rounding(times_s: Floats) -> float:
    """The last digit that the times were rounded to, in seconds or in minutes, as a file's print would show it."""
    steps = sorted((unit_s / 10**digits for digits in range(7) for unit_s in (1, 60)), reverse=True)
    return next((step for step in steps if np.allclose(times_s / step, np.rint(times_s / step), 0, 1e-5)), 0.0)
