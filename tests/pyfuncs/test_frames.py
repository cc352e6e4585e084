"""Signals and peaks to pandas and back."""

import numpy as np
import pandas as pd
import pytest

from pyfuncs import Trace, XlchromError, find_peaks, peak_table
from tests.support.signals import AREA_PER_HEIGHT_WIDTH, gaussian

TIMES = -0.2 + np.arange(600) / 3
TRACE = Trace(gaussian(TIMES, 60, 5, 2), 1 / 3, -0.2, "pA")


def test_a_trace_comes_back_with_its_unit_and_shares_no_memory():
    series = TRACE.to_series()
    back = Trace.from_series(series)
    series.iloc[0] = 9
    assert (back.unit, back.t0_s, back.dt_s) == ("pA", -0.2, pytest.approx(1 / 3, rel=1e-9))
    assert (back.signal == TRACE.signal).all()
    assert TRACE.signal[0] != 9


@pytest.mark.parametrize(
    "index",
    [
        TIMES.round(1),
        60 * (TIMES / 60).round(3),
        pd.to_timedelta(TIMES, "s"),
        pd.Timestamp("2026-01-01") + pd.to_timedelta(TIMES, "s"),
    ],
)
def test_a_rounded_or_timed_index_gives_the_true_step(index):
    assert Trace.from_series(pd.Series(TRACE.signal, index), "mV").dt_s == pytest.approx(1 / 3, rel=1e-4)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda series: series.drop(series.index[100:103]), "gap"),
        (lambda series: series[::-1], "forward"),
        (lambda series: series.where(series < 1), "not a number"),
        (lambda series: series.astype(str), "Series of numbers"),
        (lambda series: series.to_frame(), "Series of numbers"),
        (lambda series: series.iloc[:0], "fewer than 3"),
    ],
)
def test_what_a_file_would_be_refused_for_is_refused(spoil, words):
    with pytest.raises(XlchromError, match=words):
        Trace.from_series(spoil(TRACE.to_series()))


def test_a_table_of_peaks_has_its_columns_even_when_empty():
    table = peak_table(find_peaks(TRACE))
    assert table.loc[0, ["time_s", "height", "area"]].tolist() == pytest.approx(
        [60, 2, 10 * AREA_PER_HEIGHT_WIDTH], rel=1e-3
    )
    assert list(peak_table([]).columns) == list(table.columns)
