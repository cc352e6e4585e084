"""The Кристалл 5000 template, against the manual's figures 30б and 37."""

import pytest

from pyfuncs.readers import read_run
from tests.support.jobs import named, scattered, texts, write_series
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
    assert (done.code, done.values["noise"], done.values["drift"]) == (
        0,
        pytest.approx(wanted[1]),
        pytest.approx(wanted[7]),
    )
    assert (
        named(job.book, "series_count"),
        "Шум: средний размах; дрейф: размах за час" in texts(job.book, "Свидетельство"),
    ) == (
        12,
        True,
    )


def test_the_coefficient_divides_noise_and_drift_but_not_the_detection_limit(job):
    plain = job.verify(procedure="chromatec-5000").values
    done = job.verify(procedure="chromatec-5000", conversion=1000)
    for key, divisor in (("noise", 1000), ("drift", 1000), ("detection_limit", 1)):
        assert done.values[key] == pytest.approx(plain[key] / divisor, rel=1e-12, abs=0)
    assert done.json["checks"]["noise"]["unit"] == "нА/K"
    assert job.verify(procedure="chromatec-5000", conversion="", limit_noise=1).code == 3


def test_type_3_gives_figure_37s_detection_limit(job):
    write_series(job.series, scattered(height=9485, area=53467.3))
    trace = read_run(job.noise).channels[0].trace
    scaled = type(trace)(trace.signal * 2.559e-5 / plain_noise(trace.signal, 0.5, 3, 0), 0.5, unit="nA")
    write_table(job.noise, scaled)
    done = job.verify(procedure="chromatec-5000", noise_type=3, concentration=1, volume=0.001)
    assert done.values["detection_limit"] == pytest.approx(9.572e-13, rel=1e-3, abs=0)
    assert "noise_type" not in done.blocking
