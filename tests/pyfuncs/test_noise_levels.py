"""Cases that only one of the integrator's noise estimators gets right."""

import numpy as np
import pytest

from pyfuncs import Trace, find_peaks
from tests.support.signals import gaussian

TIMES_S = np.arange(0, 200, 0.1)


@pytest.mark.parametrize("seed", range(5))
def test_noise_on_a_top_does_not_add_to_the_height(seed):
    clean = gaussian(TIMES_S, 100, 6, 100)
    peaks = find_peaks(Trace(clean + np.random.default_rng(seed).normal(0, 0.01 + 0.03 * clean), 0.1))
    assert max(peak.height for peak in peaks) == pytest.approx(100, rel=0.015)


def test_one_step_of_a_coarse_converter_is_not_a_peak():
    signal = np.round(gaussian(TIMES_S, 100, 6, 100) + gaussian(TIMES_S, 40, 6, 0.8))
    assert [round(peak.time_s) for peak in find_peaks(Trace(signal, 0.1))] == [100]
