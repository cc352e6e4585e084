import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import exponnorm

from pyfuncs import Trace, find_peaks
from pyfuncs.peaks import State
from pyfuncs.peaks.naming import peak_near
from tests.support.signals import AREA_PER_HEIGHT_WIDTH, gaussian, sampled


def nearest(trace, time_s):
    return min(find_peaks(trace), key=lambda peak: abs(peak.time_s - time_s))


@given(
    centre=st.floats(80, 220),
    width=st.floats(1.5, 20),
    height=st.sampled_from([1e-6, 1.0, 3e5, -2.0]),
    offset=st.floats(-100, 100),
    slope=st.floats(-0.05, 0.05),
    seed=st.integers(0, 1000),
)
def test_a_gaussian_on_a_sloping_baseline_matches_its_closed_form(centre, width, height, offset, slope, seed):
    def shape(t):
        return height * (gaussian(t, centre, width) + offset + slope * t)

    (peak,) = find_peaks(sampled(shape, noise=3e-4 * abs(height), seed=seed))
    assert peak.time_s == pytest.approx(centre, abs=0.02)
    assert peak.height == pytest.approx(height, rel=1e-3)
    assert peak.half_width_s == pytest.approx(width, rel=3e-3)
    assert peak.area == pytest.approx(height * width * AREA_PER_HEIGHT_WIDTH, rel=2e-3)
    assert peak.state == State.NONE


@pytest.mark.parametrize("centre", [100.0, 100.3, 100.5, 100.8])
def test_the_apex_is_found_between_coarse_samples(centre):
    peak = nearest(sampled(lambda t: gaussian(t, centre, 4), dt_s=1.0, noise=1e-5), 100)
    assert peak.time_s == pytest.approx(centre, abs=0.005)
    assert peak.height == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("tail", [1, 2, 4, 8])
def test_a_tailing_peak_keeps_its_tail(tail):
    fine = np.arange(90, 200, 0.0005)
    true = 10 * exponnorm.pdf(fine, tail, 100, 2)
    (peak,) = find_peaks(sampled(lambda t: 10 * exponnorm.pdf(t, tail, 100, 2), noise=1e-4))
    assert peak.area == pytest.approx(10, rel=3e-3)
    assert peak.time_s == pytest.approx(fine[true.argmax()], abs=0.03)
    assert peak.half_width_s == pytest.approx(np.ptp(fine[true > true.max() / 2]), rel=3e-3)


@pytest.mark.parametrize("gap", [6, 8, 10])
def test_fused_peaks_are_parted_by_a_drop_line(gap):
    first, second = find_peaks(sampled(lambda t: gaussian(t, 100, 5) + gaussian(t, 100 + gap, 5) + 0.002 * t))
    assert first.end_s == second.start_s == pytest.approx(100 + gap / 2, abs=0.2)
    assert first.area + second.area == pytest.approx(10 * AREA_PER_HEIGHT_WIDTH, rel=3e-3)
    assert first.area == pytest.approx(second.area, rel=0.03)
    assert first.state == second.state == State.FUSED


def test_a_rider_is_skimmed_from_a_solvent_tail_and_the_solvent_keeps_the_rest():
    solvent, rider = find_peaks(sampled(lambda t: 2000 * exponnorm.pdf(t, 12, 30, 1) + gaussian(t, 100, 4, 5)))
    assert rider.area == pytest.approx(20 * AREA_PER_HEIGHT_WIDTH, rel=0.005)
    assert solvent.area + rider.area == pytest.approx(2000 + 20 * AREA_PER_HEIGHT_WIDTH, rel=3e-3)
    assert State.FUSED in rider.state


def test_a_dip_between_peaks_is_found_and_the_baseline_between_peaks_is_not_a_dip():
    def shape(t):
        return gaussian(t, 40, 5, 2) + gaussian(t, 85, 5, 3) - gaussian(t, 100, 5) + gaussian(t, 150, 5, 2)

    heights = [peak.height for peak in find_peaks(sampled(shape))]
    assert heights == pytest.approx([2, 3, -1, 2], rel=3e-3)


def test_a_broad_peak_is_found_beside_far_narrower_ones():
    trace = sampled(lambda t: gaussian(t, 30, 1, 50) + gaussian(t, 40, 1, 20) + gaussian(t, 200, 30), length_s=400)
    assert nearest(trace, 200).area == pytest.approx(30 * AREA_PER_HEIGHT_WIDTH, rel=3e-3)


def test_a_spike_is_no_peak_and_no_apex():
    (peak,) = find_peaks(sampled(lambda t: gaussian(t, 100, 5) + 1.5 * np.isin(np.round(t, 3), [50, 97])))
    assert (peak.time_s, peak.height) == pytest.approx((100, 1), rel=2e-3)


def test_a_faint_peak_is_measured_without_bias():
    peaks = [nearest(sampled(lambda t: gaussian(t, 100, 5), noise=0.05, seed=seed), 100) for seed in range(20)]
    assert np.mean([peak.height for peak in peaks]) == pytest.approx(1, rel=0.015)
    assert np.mean([peak.area for peak in peaks]) == pytest.approx(5 * AREA_PER_HEIGHT_WIDTH, rel=0.015)


def test_a_flat_top_is_flagged_and_a_rounded_one_is_not():
    assert State.CLIPPED in nearest(sampled(lambda t: np.minimum(gaussian(t, 100, 5), 0.9), noise=0), 100).state
    assert nearest(sampled(lambda t: np.round(200 * gaussian(t, 100, 20)), noise=0), 100).state == State.NONE


@pytest.mark.parametrize("points", [3, 10, 100, 10_000, 200_000])
def test_noise_alone_has_no_peaks(points):
    assert find_peaks(Trace(np.random.default_rng(points).normal(size=points), 0.1)) == ()


@given(st.lists(st.floats(-1e6, 1e6), min_size=3, max_size=60), st.integers(1, 30))
def test_any_signal_gives_peaks_inside_their_limits(levels, stretch):
    signal = np.interp(np.arange(len(levels) * stretch) / stretch, np.arange(len(levels)), levels)
    for peak in find_peaks(Trace(signal, 0.5)):
        assert peak.start_s <= peak.time_s <= peak.end_s
        assert peak.area * peak.height > 0


def pointed_at(shape, time_s):
    peaks = find_peaks(sampled(shape, dt_s=0.05, noise=2e-4))
    return peaks[peak_near(peaks, time_s)]


@pytest.mark.parametrize(
    "baseline",
    [
        lambda t: 0.02 * np.maximum(t - 160, 0),
        lambda t: 0.02 * np.maximum(t - 130, 0),
        lambda t: 0.5 / (1 + np.exp((170 - t) / 10)),
    ],
)
def test_a_bend_in_the_baseline_is_no_peak(baseline):
    peak = pointed_at(lambda t: gaussian(t, 150, 3) + baseline(t), 150)
    assert peak.area == pytest.approx(3 * AREA_PER_HEIGHT_WIDTH, rel=0.02)


@pytest.mark.parametrize("centre", [75, 85, 90, 100])
def test_a_tall_peak_on_a_solvent_tail_does_not_take_the_tail(centre):
    peak = pointed_at(lambda t: 64 * exponnorm.pdf(t, 8, 60, 1.25) + gaussian(t, centre, 3), centre)
    assert peak.area == pytest.approx(3 * AREA_PER_HEIGHT_WIDTH, rel=0.02)
    assert State.FUSED in peak.state


@pytest.mark.parametrize("centre", [120, 140, 160])
def test_a_dip_in_a_solvent_tail_is_negative(centre):
    peak = pointed_at(lambda t: 64 * exponnorm.pdf(t, 16, 60, 1.25) - gaussian(t, centre, 3), centre)
    assert peak.area == pytest.approx(-3 * AREA_PER_HEIGHT_WIDTH, rel=0.02)


def test_a_spike_of_two_samples_does_not_split_a_peak():
    peak = pointed_at(lambda t: gaussian(t, 150, 3) + 1.5 * (abs(t - 151.025) < 0.05), 150)
    assert (peak.height, peak.area) == pytest.approx((1, 3 * AREA_PER_HEIGHT_WIDTH + 0.15), rel=0.005)


@pytest.mark.parametrize(
    ("shape", "time_s", "state"),
    [
        (lambda t: np.minimum(gaussian(t, 150, 3, 3), 1), 150, State.CLIPPED),
        (lambda t: np.tanh(gaussian(t, 150, 3, 5)), 150, State.CLIPPED),
        (lambda t: gaussian(t, 298, 3), 298, State.CUT),
        (lambda t: gaussian(t, 2, 3), 2, State.CUT),
        (lambda t: 10 * exponnorm.pdf(t, 8, 275, 1.25), 277, State.CUT),
        (lambda t: gaussian(t, 292, 3), 292, State.NONE),
    ],
)
def test_a_peak_that_was_not_recorded_whole_is_flagged(shape, time_s, state):
    assert pointed_at(shape, time_s).state == state
