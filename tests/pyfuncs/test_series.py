"""A peak integrated in all runs alike, on simulated series whose true areas are known."""

import statistics
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.own_scenes import SCENES, Band, rsd, rsd_excess, tailed
from pyfuncs import Trace, find_peaks
from pyfuncs.peaks import Integration, State
from pyfuncs.peaks.naming import peak_near
from pyfuncs.peaks.series import Replicate, integrate_series


def runs_of(traces, peak_s):
    return [Replicate(trace, (peaks := find_peaks(trace))[peak_near(peaks, peak_s, 8)]) for trace in traces]


def together(traces, peak_s, settings=None):
    return integrated(runs_of(traces, peak_s), settings)


def integrated(runs, settings=None):
    done, _method = integrate_series(runs, settings=settings)
    return [(one or run).peak for one, run in zip(done, runs, strict=True)]


@pytest.mark.parametrize("name", SCENES)
def test_the_rsd_is_the_instruments_own_and_the_mean_is_true(name):
    series = SCENES[name].series(seed=7)
    peaks = together(series.traces, series.peak_s)
    areas = [peak.area for peak in peaks]
    assert rsd_excess(rsd(areas), series.rsd_area, series.rsd_floor) <= 1
    assert statistics.fmean(areas) == pytest.approx(statistics.fmean(series.areas), rel=SCENES[name].percent / 100)
    assert {peak.state & ~State.FUSED for peak in peaks} == {State.SERIES}


@pytest.mark.parametrize("name", ["shoulder", "solvent, steep", "drop line"])
def test_another_order_gives_the_same_peaks(name):
    series = SCENES[name].series(seed=1)
    assert together(series.traces[::-1], series.peak_s)[::-1] == together(series.traces, series.peak_s)


@cache
def nine_good_runs(name):
    series = SCENES[name].series(seed=2, runs=9)
    return series, runs_of(series.traces, series.peak_s)


@pytest.mark.parametrize("name", ["fronting", "shoulder", "solvent, lopsided", "deep dip"])
@pytest.mark.parametrize(("amount", "widening"), [(0.9, 1), (1.3, 1), (0.95, 1.25), (1, 0.8)])
def test_one_bad_run_is_reported_in_full(name, amount, widening):
    series, runs = nine_good_runs(name)
    bad, area, _seen = SCENES[name].run(np.random.default_rng(5), amount, widening)
    *good, found = (peak.area for peak in integrated([*runs, *runs_of([bad], series.peak_s)]))
    assert found / statistics.fmean(good) == pytest.approx(area / statistics.fmean(series.areas), rel=0.015)


def test_what_only_one_run_has_on_its_peak_stays_in_its_area():
    series = SCENES["fronting"].series(seed=3)
    odd = series.traces[0]
    series.traces[0] = Trace(odd.signal + Band(134, 20, 0.8)(odd.times_s), odd.dt_s)
    areas = [peak.area for peak in together(series.traces, series.peak_s)]
    assert areas == pytest.approx([series.areas[0] + 20, *series.areas[1:]], rel=0.003)


def test_a_run_of_quite_another_shape_keeps_its_own_integration():
    scene = SCENES["long feet"]
    series = scene.series(seed=4, runs=9)
    odd, area, _seen = replace(scene, control=Band(140, 400, 0.5, tailed(30))).run(np.random.default_rng(0))
    *good, found = together([*series.traces, odd], series.peak_s)
    assert State.SERIES not in found.state
    assert all(State.SERIES in peak.state for peak in good)
    assert found.area == pytest.approx(area, rel=0.01)


def test_runs_may_differ_in_rate_start_and_length():
    scene = SCENES["shoulder"]
    series = scene.series(seed=5)
    traces = [
        Trace(one.signal[7 * n :: 1 + n % 2], one.dt_s * (1 + n % 2), 0.7 * n) for n, one in enumerate(series.traces)
    ]
    traces[3] = traces[3].part(1, 190)
    shares = [peak.area / true for peak, true in zip(together(traces, series.peak_s), series.areas, strict=True)]
    assert rsd(shares) < 0.1


def test_the_separation_setting_holds_for_a_series():
    series = SCENES["shoulder"].series(seed=6)
    mean = statistics.fmean(
        peak.area for peak in together(series.traces, series.peak_s, Integration(separation="drop"))
    )
    assert abs(mean / statistics.fmean(series.areas) - 1) > 0.04


@pytest.mark.parametrize(
    ("name", "least", "most"), [("negative", 0, 0.002), ("shoulder", 0.03, 0.07), ("solvent, steep", 0.05, 0.4)]
)
def test_the_other_area_shows_how_much_the_integration_decides(name, least, most):
    series = SCENES[name].series(seed=8)
    assert all(least <= abs(peak.other_area / peak.area - 1) < most for peak in together(series.traces, series.peak_s))
