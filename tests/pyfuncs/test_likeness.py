import numpy as np
import pytest

from pyfuncs import Trace
from pyfuncs.layers import Layer
from pyfuncs.similarity import floor_of, is_other_signal, is_same_recording
from tests.support.signals import gaussian

TIMES = np.arange(1200) / 10


def recorded(seed, noise=1e-3, level=12.0, height=80.0):
    return level + gaussian(TIMES, 60, 4, height) + np.random.default_rng(seed).normal(0, noise, TIMES.size)


def layer(signal, form="{!r}", dt_s=0.1, t0_s=0.0, unit="pA"):
    return Layer(Trace([float(form.format(float(y))) for y in signal], dt_s, t0_s, unit), unit).in_unit("pA")


@pytest.mark.parametrize("form", ["{:.1f}", "{:.4f}", "{:.5g}", "{:.3e}", "{:.9g}"])
def test_an_export_at_another_precision_is_the_same_recording_and_another_injection_is_not(form):
    first = layer(recorded(1), "{:.7f}")
    assert is_same_recording(first, layer(recorded(1), form))
    assert is_same_recording(layer(recorded(1)[105::5] / 1000, "{:.8g}", 0.5, 10.5, "nA"), first)
    assert is_same_recording(first, layer(recorded(1).astype(np.float32)))
    assert not is_same_recording(first, layer(recorded(2, height=80.2), form))
    assert not is_same_recording(first, layer(recorded(2), "{:.4f}"))


def test_whole_counts_that_differ_by_one_are_two_injections():
    assert not is_same_recording(*(layer(recorded(seed, 0.1), "{:.0f}") for seed in (1, 2)))


def test_the_floor_is_measured_between_the_peaks():
    floor = floor_of(layer(recorded(1)))
    assert (floor.quiet, floor.usual) == pytest.approx((1e-3, 1e-3), rel=0.2)
    assert (floor.low, floor.high) == pytest.approx((12, 12), abs=0.01)
    others = (recorded(2, 2e-3, 13, 40), recorded(2, 3e-2), recorded(2, level=0.5))
    assert [is_other_signal(floor, floor_of(layer(one))) for one in others] == [False, True, True]
