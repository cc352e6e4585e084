"""The plateaus of staircases whose steps are known."""

import numpy as np
import pytest

from pyfuncs import Trace
from pyfuncs.errors import ArgumentError, MissingDataError
from pyfuncs.staircase import is_staircase, parse_steps, plateaus_of, ripple_of
from tests.support.qualification import staircase
from tests.support.signals import gaussian


@pytest.mark.parametrize(
    ("steps", "true", "shape"),
    [
        ([0, 20, 40, 100], [0, 20.7, 39.2, 100], {}),
        ([100, 50, 10, 0], [100, 50.4, 9.5, 0], {}),
        ([0, 10, 11, 50, 100, 0], [0, 10.1, 11.2, 50, 100, 0], {}),
        ([0, 1, 50, 99, 100], [0, 1.1, 50, 98.9, 100], {"step_s": 300}),
        ([0, 50, 100], [0, 51, 100, 0], {}),
        ([0, 25, 50, 100], [0, 25, 49, 100], {"step_s": [600, 180, 180, 120]}),
        ([0, 25, 50, 100], [0, 25, 49, 100], {"edge_s": 20, "step_s": 300}),
        ([0, 25, 50, 100], [0, 25, 49, 100], {"ripple": 1.0, "dt_s": 0.05}),
        ([0, 25, 50, 100], [0, 25, 49, 100], {"height": -40}),
    ],
)
def test_each_level_is_found(steps, true, shape):
    trace = staircase(true, **shape)
    levels = np.array([one.level for one in plateaus_of(trace, steps)])
    zero, full = (levels[steps.index(one)] for one in (0, 100))
    assert 100 * (levels - zero) / (full - zero) == pytest.approx(true[: len(steps)], abs=0.02)
    assert is_staircase(trace)


def test_the_ripple_is_the_sines_range_and_needs_a_steady_minute():
    trace = staircase([0, 50, 100], ripple=2.0)
    assert ripple_of(trace, plateaus_of(trace, [0, 50, 100])[1]) == pytest.approx(2.0, rel=0.01)
    short = staircase([0, 50, 100], step_s=70)
    with pytest.raises(MissingDataError, match="minute"):
        ripple_of(short, plateaus_of(short, [0, 50, 100])[1])


@pytest.mark.parametrize(
    "true", [[0, 40, 100], [0, 40, 100, 0], [0, 20, 40, 60, 100], [0, 40, 20, 100], [0, 20, 20, 100]]
)
def test_another_staircase_than_the_listed_one_has_no_plateaus(true):
    with pytest.raises(MissingDataError):
        plateaus_of(staircase(true), [0, 20, 40, 100])


@pytest.mark.parametrize("text", ["", "0; 100", "0; 20; 40", "0; 20; 20; 100", "0; x; 100", "0; 50; 120; 100"])
def test_a_wrong_list_is_refused(text):
    with pytest.raises(ArgumentError):
        parse_steps(text)


def test_a_run_a_drift_and_a_warming_up_are_no_staircase():
    times = np.arange(0, 900, 0.5)
    noise = np.random.default_rng(0).normal(0, 0.01, times.size)
    shapes = (0, gaussian(times, 200, 8, 50) + gaussian(times, 500, 20, 30), times / 50, 20 * np.exp(-times / 200))
    assert [is_staircase(Trace(shape + noise, 0.5)) for shape in shapes] == [False] * 4
