"""The Кристалл 5000 template, against the manual's figures 30б and 37."""

import pytest

from pyfuncs.readers import read_run
from tests.support.jobs import named, scattered, texts, write_series
from tests.support.judged import judged
from tests.support.reference import plain_noise
from tests.support.signals import write_table

pytestmark = pytest.mark.usefixtures("no_pictures")


def test_all_ten_figures_and_the_procedures_own_noise_and_drift(job):
    done = job.verify(
        procedure="chromatec-5000", noise_window=10, noise_begin=10, noise_end=190, limit_detection_limit=1e-10
    )
    fragment = read_run(job.noise).channels[0].trace.fragment(10, 190)
    wanted = [plain_noise(fragment, 0.5, kind, 10, 1) for kind in range(10)]
    assert [named(job.book, f"noise_figure_{kind}") for kind in range(10)] == pytest.approx(wanted, rel=1e-9, abs=0)
    assert done.code == 0
    assert done.values["noise"] == pytest.approx(wanted[1])
    assert done.values["drift"] == pytest.approx(wanted[7])
    assert named(job.book, "series_count") == 12
    assert "Шум: средний размах; дрейф: размах за час" in texts(job.book, "Свидетельство")


def test_the_coefficient_divides_noise_and_drift_but_not_the_detection_limit(job):
    plain = judged(job, "chromatec-5000")
    results = plain.then(conversion=1000)
    for key, divisor in (("noise", 1000), ("drift", 1000), ("detection_limit", 1)):
        assert results.value(key) == pytest.approx(plain.value(key) / divisor, rel=1e-12, abs=0)
    assert results.checks["noise"].unit == "нА/K"
    assert results.then(conversion="", limit_noise=1).verdict == "incomplete"


def test_type_3_gives_figure_37s_detection_limit(job):
    write_series(job.series, scattered(height=9485, area=53467.3))
    trace = read_run(job.noise).channels[0].trace
    scaled = type(trace)(trace.signal * 2.559e-5 / plain_noise(trace.signal, 0.5, 3, 0), 0.5, unit="nA")
    write_table(job.noise, scaled)
    results = judged(job, "chromatec-5000", noise_type=3, concentration=1, volume=0.001)
    assert results.value("detection_limit") == pytest.approx(9.572e-13, rel=1e-3, abs=0)
    assert "noise_type" not in results.blocking
