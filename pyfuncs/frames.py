"""Signals and peaks as pandas objects. pandas loads when one is first asked for."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from pyfuncs.peaks.model import Peak
from pyfuncs.trace import Trace

if TYPE_CHECKING:
    import pandas as pd

_FIGURES = ("time_s", "height", "area", "half_width_s", "start_s", "end_s", "base_start", "base_end")


def peak_table(peaks: Iterable[Peak]) -> "pd.DataFrame":
    """A table with a row for each peak. It copies the figures of `Peak` and computes nothing.

    Times and widths are in seconds. Height and the baseline's levels are in the signal's unit, and area in that unit ×
    s. `state` is the sum of the flags of `State`.
    """
    import pandas as pd

    rows = [(*(getattr(peak, key) for key in _FIGURES), peak.name, int(peak.state)) for peak in peaks]
    table = pd.DataFrame(rows, columns=[*_FIGURES, "name", "state"]).rename_axis("peak")
    return table.astype(dict.fromkeys(_FIGURES, "float64") | {"state": "int64"})


def series_of(trace: Trace) -> "pd.Series[float]":
    """`Trace.to_series` as a function."""
    return trace.to_series()


def trace_of(series: "pd.Series[float]", unit: str | None) -> Trace:
    """`Trace.from_series` as a function."""
    return Trace.from_series(series, unit)
