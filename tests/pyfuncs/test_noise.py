import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyfuncs import NoiseType, Trace, measure_noise
from pyfuncs.errors import ArgumentError, FragmentError
from pyfuncs.rolling import maxima, residual_ranges, residual_squares
from tests.support.reference import plain_noise, residuals
from tests.support.signals import gaussian

BASELINES = {
    "plain": lambda i, noise: noise,
    "offset": lambda i, noise: 1 + 1e-7 * noise,
    "offset and drift": lambda i, noise: 1 + 1e-7 * noise + 1e-5 * i,
    "tall peak": lambda i, noise: 1 + 1e-7 * noise + gaussian(i, i.size * 0.4, 6),
    "tall spike": lambda i, noise: 1 + 1e-7 * noise + 1000 * (i == i.size // 3),
    "wandering": lambda i, noise: np.cumsum(noise),
    "filtered": lambda i, noise: np.convolve(noise, np.hanning(20), "same"),
    "coarse converter": lambda i, noise: 0.966 + 1e-5 * np.round(noise / 2),
}


@pytest.mark.parametrize("baseline", BASELINES)
@settings(max_examples=12)
@given(
    seed=st.integers(0, 2**32 - 1),
    points=st.integers(20, 700),
    width=st.one_of(st.integers(1, 30), st.integers(30, 800)),
    step=st.integers(0, 40),
    dt=st.sampled_from([0.01, 0.2, 0.64]),
)
def test_each_type_equals_the_plain_reference(baseline, seed, points, width, step, dt):
    y = BASELINES[baseline](np.arange(points), np.random.default_rng(seed).normal(size=points))
    for kind in NoiseType:
        expected = plain_noise(y, dt, kind, width * dt, step * dt)
        rounding = 1e-18 * np.ptp(y) * (3600 / dt if kind == NoiseType.DRIFT else 1)
        found = measure_noise(Trace(y, dt), kind, width * dt, step * dt)
        assert found == pytest.approx(expected, rel=1e-9, abs=rounding), kind


@pytest.mark.parametrize("width", [5, 40, 500, 3000])
def test_a_tall_peak_does_not_spoil_the_windows_beside_it(width):
    index = np.arange(70_000)
    y = 1 + 1e-7 * np.random.default_rng(width).normal(size=index.size) + gaussian(index, 33_000, 10)
    squares = residual_squares(y, width)
    starts = [*range(33_100, 33_100 + 2 * width, max(1, width // 20)), 0, squares.size - 1]
    expected = [float((residuals(y[start : start + width]) ** 2).sum()) for start in starts]
    assert squares[starts] == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("baseline", BASELINES)
@pytest.mark.parametrize(("width", "step"), [(64, 1), (200, 7), (1000, 1), (2000, 100), (2001, 333), (19_000, 50)])
def test_long_records_equal_the_reference_window_by_window(baseline, width, step):
    random = np.random.default_rng(width)
    y = BASELINES[baseline](np.arange(20_011), random.normal(size=20_011))
    windows = np.lib.stride_tricks.sliding_window_view(y, width)[::step]
    ranges, squares = residual_ranges(y, width, step), residual_squares(y, width)[::step]
    assert np.array_equal(maxima(y, width, step), windows.max(axis=1))
    assert len(ranges) == len(squares) == len(windows)
    for place in {0, len(windows) - 1, *random.integers(len(windows), size=150)}:
        plain = residuals(windows[place])
        assert (ranges[place], squares[place]) == pytest.approx((np.ptp(plain), (plain**2).sum()), rel=1e-9, abs=0)


def test_the_noise_band_is_to_the_noise_as_in_figure_30b():
    trace = Trace(np.random.default_rng(1).normal(size=500), 0.1)
    assert measure_noise(trace, 5, 4.2) / measure_noise(trace, 4, 4.2) == pytest.approx(7.293e-5 / 2.105e-5, rel=5e-4)


def test_the_fragment_includes_samples_on_its_limits():
    trace = Trace(np.arange(100.0), dt_s=0.1)
    assert measure_noise(trace, NoiseType.AVERAGE, begin_s=0.3, end_s=0.7) == 5
    assert measure_noise(trace, NoiseType.MIDDLE, begin_s=0.25, end_s=0.95) == 6


def test_zero_limits_mean_the_whole_record_even_before_time_zero():
    assert measure_noise(Trace(np.arange(5.0), 1.0, t0_s=-2), NoiseType.AVERAGE) == 2


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"kind": 12}, ArgumentError),
        ({"window_s": 0}, ArgumentError),
        ({"window_s": float("nan")}, ArgumentError),
        ({"window_s": 1, "step_s": -1}, ArgumentError),
        ({"window_s": 1, "begin_s": 5, "end_s": 2}, ArgumentError),
        ({"window_s": 1, "begin_s": 5}, ArgumentError),
        ({"window_s": 1, "begin_s": 50, "end_s": 60}, FragmentError),
        ({"window_s": 1, "begin_s": 1.01, "end_s": 1.15}, FragmentError),
    ],
)
def test_wrong_arguments_are_refused(arguments, error):
    with pytest.raises(error):
        measure_noise(Trace(np.arange(100.0), 0.1), **arguments)


@pytest.mark.parametrize(("signal", "dt"), [([1, 2], 1), ([1, np.nan, 3], 1), ([1, 2, 3], 0), ([[1, 2, 3]], 1)])
def test_a_trace_refuses_what_is_no_signal(signal, dt):
    with pytest.raises(ArgumentError):
        Trace(signal, dt)
