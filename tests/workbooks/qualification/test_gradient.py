"""A staircase through the workbook."""

import numpy as np
import pytest

from pyfuncs import Trace
from tests.support.qualification import FREE, filled, found, staircase

pytestmark = pytest.mark.xdist_group("test_gradient")

STEPS = "0; 20; 40; 100"


def verify(sequence, trace, steps=STEPS, **settings):
    procedure = sequence.procedure('kind = "gradient"', "gradient_error", "gradient_ripple")
    limits = {"limit_gradient_error": 1, "limit_gradient_ripple": 2}
    path = sequence.write("stairs", trace)
    return sequence.fill(procedure, {"gradient": [path]}, peaks=(), gradient_steps=steps, **limits | settings)


@pytest.mark.parametrize(("second", "verdict"), [(20.7, "pass"), (18.5, "fail")])
def test_the_error_and_the_ripple_are_recovered(sequence, second, verdict):
    done = verify(sequence, staircase([0, second, 40.2, 100], ripple=1.0))
    assert done.values["gradient_error"] == pytest.approx(abs(second - 20), rel=0.01)
    assert done.values["gradient_ripple"] == pytest.approx(1.0, rel=0.015)  # the noise adds its own range
    assert done.json["verdict"] == verdict


@pytest.mark.parametrize(
    ("true", "steps", "words"),
    [
        ([0, 40, 100], STEPS, "в ней их 3, в списке 4"),
        ([0, 40, 100, 0], STEPS, "не отвечает"),
        ([0, 40, 100], "0; 40", "от 3 до"),
    ],
)
def test_a_missing_step_gives_no_number(sequence, true, steps, words):
    done = verify(sequence, staircase(true), steps)
    assert words in found(done)["gradient_steps"]
    assert done.values["gradient_error"] is None
    assert done.json["verdict"] == "incomplete"


def test_a_clipped_top_and_another_programme_are_not_judged(sequence):
    clipped = Trace(np.minimum(staircase([0, 20, 40, 100]).signal, 200), 0.5, unit="mAU")
    for trace, rule in ((clipped, "gradient_steps"), (staircase([0, 40, 60, 100]), "gradient_far")):
        done = verify(sequence, trace)
        assert done.blocking == {rule}
        assert done.json["verdict"] == "incomplete"


def test_short_steps_serve_only_while_the_ripple_is_not_limited(sequence):
    trace = staircase([0, 20, 40, 100], step_s=60, edge_s=2)
    assert "меньше минуты" in found(verify(sequence, trace))["gradient_steps"]
    assert filled(sequence.open_book, limit_gradient_ripple=FREE).json["verdict"] == "pass"


def test_a_slow_transition_is_not_failed_as_ripple(sequence):
    times = np.arange(0, 720, 0.5)
    rises = (rise * (1 - np.exp(-np.maximum(0, times - at) / 40)) for at, rise in ((180, 20), (360, 20), (540, 60)))
    trace = Trace(sum(rises) + np.random.default_rng(0).normal(0, 0.002, times.size), 0.5, unit="mAU")
    done = verify(sequence, trace, limit_gradient_ripple=0.5)
    assert done.json["verdict"] == "incomplete"
    assert done.blocking & {"gradient_far", "gradient_steps"}
