"""One run on its own: noisy tops, coarse converters, crowded records, curved backgrounds and too few samples."""

import json

import numpy as np
import pytest

from benchmarks.own_scenes import SCENES
from pyfuncs import Trace, find_peaks
from pyfuncs.peaks import State
from pyfuncs.peaks.by_hand import with_limits
from pyfuncs.peaks.naming import peak_near
from pyfuncs.peaks.undersampling import sampling_warning
from pyfuncs.readers import read_run
from tests.support.needs import shared
from tests.support.signals import AREA_PER_HEIGHT_WIDTH, FWHM_PER_SIGMA, gaussian, sampled


def control(name, seed=0):
    series = SCENES[name].series(seed, runs=2)
    peaks = find_peaks(series.traces[0])
    return series.traces[0], peaks[peak_near(peaks, series.peak_s)], series.areas[0]


@pytest.mark.parametrize("name", [name for name in SCENES if "shoulder" not in name])
def test_the_control_peak_of_a_single_run(name):
    for seed in range(3):
        _trace, peak, area = control(name, seed)
        assert peak.area == pytest.approx(area, rel=0.03)
        assert not peak.state & ~State.FUSED


def test_a_curved_baseline_lies_on_the_background():
    trace, peak, _area = control("column bleed")
    times = np.linspace(peak.start_s, peak.end_s, 50)
    assert np.abs(peak.baseline_at(times) - 5 - np.exp(times / 45)).max() < 0.15 * np.abs(peak.bend).max()
    assert peak.scaled(1000).baseline_at(times) == pytest.approx(1000 * peak.baseline_at(times))
    assert with_limits(trace, peak.start_s - 3, peak.end_s, peak, []).area == pytest.approx(peak.area, rel=0.003)


@pytest.mark.parametrize("period", [1.3, 4, 11])
def test_pump_strokes_alone_are_no_crowded_record(period):
    assert find_peaks(sampled(lambda t: np.sin(2 * np.pi * t / period), noise=0.01)) == ()


@pytest.mark.parametrize("width", [0.7, 1.2, 1.7, 2.2, 3, 4])
@pytest.mark.parametrize("count", [1, 6, 18])
def test_coarsely_sampled_peaks_get_their_area_or_a_warning(width, count):
    centres = 7.3 + 5.87 * max(1, width / 1.2) * np.arange(count)
    trace = sampled(lambda t: sum(gaussian(t, at, width) for at in centres), centres[-1] + 9, 1.0, noise=2e-3)
    peaks = find_peaks(trace)
    is_right = [peak.area for peak in peaks] == pytest.approx([width * AREA_PER_HEIGHT_WIDTH] * count, rel=0.03)
    assert is_right or "too coarsely" in sampling_warning(trace, peaks)
    assert width < 3 or (is_right and not sampling_warning(trace, peaks))


@pytest.mark.parametrize("points", [30, 300, 30_000])
def test_noise_is_not_called_coarse(points):
    for seed in range(10):
        assert sampling_warning(Trace(np.random.default_rng(seed).normal(size=points), 1), ()) == ""


def test_the_real_files_that_were_integrated_wrongly():
    folder = shared("faults/files")
    errors = []
    for file, facts in json.loads((folder / "expected.json").read_text(encoding="utf-8"))["files"].items():
        for number, channel in enumerate(facts["channels"] if file.startswith("integration/") else ()):
            ours = find_peaks(read_run(folder / file).channels[number].trace)
            errors += [ours[peak_near(ours, one["rt_s"])].area / one["area"] - 1 for one in channel["isolated_peaks"]]
    assert errors == pytest.approx([0] * 8, abs=0.02)


def test_twenty_peaks_in_73_points():
    peaks = find_peaks(read_run(shared("faults/files/made/73_points_20_peaks.csv")).channels[0].trace)
    assert [peak.time_s for peak in peaks] == pytest.approx(20 + 35 * np.arange(20), abs=1)
    assert [peak.area for peak in peaks] == pytest.approx([1504] * 20, rel=0.05)


def on_a_step(size, at_s, rise_s, seed=0):
    """A Gaussian with σ = 2 s, 100 tall, and a step in its baseline."""

    def shape(t):
        return gaussian(t, 150, 2 * FWHM_PER_SIGMA, 100) + size / 2 * np.tanh((t - at_s) / rise_s)

    return sampled(shape, noise=0.02, seed=seed)


STEP_AREA = 200 * np.sqrt(2 * np.pi)


@pytest.mark.parametrize("size", [7, -7, 30])
@pytest.mark.parametrize("at_s", [125, 135, 141, 159, 165])
@pytest.mark.parametrize("rise_s", [0.01, 0.5])
def test_a_valves_step_beside_a_peak_stays_out_of_its_area(size, at_s, rise_s):
    (peak,) = find_peaks(on_a_step(size, at_s, rise_s))
    assert peak.area == pytest.approx(STEP_AREA, rel=0.01)
    assert peak.state == State.NONE


@pytest.mark.parametrize("size", [33, -33, 100])
@pytest.mark.parametrize("at_s", [135, 145, 150, 170])
@pytest.mark.parametrize("rise_s", [5, 10, 20, 40])
def test_a_peak_on_a_gradients_ramp_is_near_its_area_or_flagged(size, at_s, rise_s):
    peak = min(find_peaks(on_a_step(size, at_s, rise_s)), key=lambda peak: abs(peak.time_s - 150))
    assert State.STEP in peak.state or peak.area == pytest.approx(STEP_AREA, rel=0.05)
    assert not peak.state & (State.CUT | State.CLIPPED)


def test_a_step_under_a_peaks_flank_is_flagged():
    (peak,) = find_peaks(on_a_step(7, 145, 0.5))
    assert State.STEP in peak.state


@pytest.mark.parametrize("repeats", [3, 5, 10])
@pytest.mark.parametrize(("ceiling", "state"), [(200, State.NONE), (70, State.CLIPPED)])
def test_repeated_values_are_no_clipped_top_and_hide_none(repeats, ceiling, state):
    trace = on_a_step(0, 0, 1)
    (peak,) = find_peaks(Trace(np.repeat(np.minimum(trace.signal, ceiling)[::repeats], repeats), trace.dt_s))
    assert peak.state == state
