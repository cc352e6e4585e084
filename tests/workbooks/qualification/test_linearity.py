"""The line through standards: simulated ones, NIST's, and real ones with their vendors' figures."""

import json

import numpy as np
import pytest

from tests.support.jobs import named
from tests.support.needs import shared
from tests.support.norris import NORRIS, norris_book
from tests.support.qualification import FREE, amounts, blank, filled, found
from tests.support.signals import AREA_PER_HEIGHT_WIDTH
from xladdin.book import value_of, values_of

pytestmark = pytest.mark.xdist_group("test_linearity")

CHECKS = ("linearity_r2", "linearity_rsd", "linearity_deviation")
LIMITS = {"limit_linearity_r2": 0.999, "limit_linearity_rsd": 5, "limit_linearity_deviation": 10}
AMOUNTS = [1, 5, 20, 50, 100]


def procedure(sequence):
    return sequence.procedure('kind = "linearity"', *CHECKS)


def verify(sequence, **settings):
    return sequence.fill(procedure(sequence), **LIMITS | settings)


def test_the_figures_are_numpys_on_the_true_areas(sequence):
    x, heights = np.array([10, 20, 50, 100, 200]), np.array([21, 40, 102, 197, 380])
    sequence.runs("run{}", heights)
    done, areas = verify(sequence, **amounts(x), limit_linearity_deviation=5), heights * 5 * AREA_PER_HEIGHT_WIDTH
    slope, intercept = np.polyfit(x, areas, 1)
    assert value_of(sequence.open_book, "linearity_slope") == pytest.approx(slope, rel=0.001)
    assert 1 - done.values["linearity_r2"] == pytest.approx(1 - np.corrcoef(x, areas)[0, 1] ** 2, rel=0.01)
    assert done.values["linearity_rsd"] == pytest.approx(100 * np.std(areas / x, ddof=1) / np.mean(areas / x), rel=0.01)
    worst = 100 * max(abs(areas / (slope * x + intercept) - 1))
    assert done.values["linearity_deviation"] == pytest.approx(worst, rel=0.01)
    assert done.having("fail") == {"linearity_deviation"}


def test_a_standard_of_a_thousandth_of_the_top_one_keeps_its_peak(sequence):
    sequence.runs("cal{}", x := [1, 10, 100, 1000])
    assert verify(sequence, **amounts(x)).json["verdict"] == "pass"


def test_nists_certified_line(tmp_path):
    book = norris_book(tmp_path)
    assert {name: named(book, name) for name in NORRIS} == pytest.approx(NORRIS, rel=1e-10)


@pytest.mark.parametrize(
    ("typed", "ceiling", "rule", "words"),
    [
        ([100, 50, 20, 5, 1], np.inf, "linearity_order", "меньшая площадь"),
        ([1, 20, 5, 50, 100], np.inf, "linearity_order", "уровень № 3, уровень № 2"),
        (AMOUNTS, 90, "linearity_run", "срезан или оборван (уровень № 5)"),
        (AMOUNTS[:4], np.inf, "linearity_run", "не введено количество (уровень № 5)"),
        ([*AMOUNTS, 200], np.inf, "linearity_run", "нет файла (уровень № 6)"),
    ],
)
def test_a_slip_is_named_and_nothing_is_judged(sequence, typed, ceiling, rule, words):
    for number, height in enumerate(AMOUNTS):
        sequence.run(f"cal{number}", height, ceiling=ceiling)
    done = verify(sequence, **amounts(typed))
    assert words in found(done)[rule]
    assert done.json["verdict"] == "incomplete"
    assert set(CHECKS) & (done.having("pass") | done.having("fail")) == set()


@pytest.mark.parametrize("head", ["# Sample: кофеин {} мг/л\n", "# Concentration: {}\n"])
def test_amounts_from_the_files_count_once_they_are_confirmed(sequence, head):
    for number, amount in enumerate(AMOUNTS):
        sequence.run(f"cal{number}", amount, head=head.format(amount))
    assert verify(sequence).json["verdict"] == "incomplete"
    assert values_of(sequence.open_book, "linearity_amounts")[:5] == AMOUNTS
    assert filled(sequence.open_book, amounts_confirmed="да").json["verdict"] == "pass"


def test_typed_areas_are_used_and_told(sequence):
    book = blank(procedure(sequence))
    book.write(book.locate("linearity_areas").corner, [[7.0], [14.0], [21.0]])
    done = filled(book, **LIMITS, **amounts([1, 2, 3]))
    assert done.json["verdict"] == "pass"
    assert value_of(book, "linearity_slope") == pytest.approx(7)
    assert "linearity_typed" in found(done)


def real(name):
    folder = shared("faults/files-2")
    return folder, json.loads((folder / "expected.json").read_text(encoding="utf-8"))["sets"][name]


def test_lcsolutions_standards_give_their_own_amounts_and_the_vendors_slope(sequence):
    """Its slope is through the origin. Our areas lie up to 3.4 % under the vendor's, and the slope 0.9 %."""
    sequence.folder, expected = real("calibration-lcsolution")
    sequence.folder /= "calibration-lcsolution"
    verify(sequence, channel="Detector B", peaks=["x@643"], amounts_confirmed="да")
    x, areas = (np.array(values_of(sequence.open_book, f"linearity_{name}")[:5]) for name in ("amounts", "areas"))
    assert sorted(x) == sorted(expected["amounts"])
    assert x @ areas / (x @ x) == pytest.approx(expected["vendor_fit"]["area_mVs_per_amount"], rel=0.01)


def test_labsolutions_small_peak_beside_a_constant_one_gives_the_vendors_slope(sequence):
    folder, expected = real("series-labsolutions: calibration")
    x = expected["concentration_mM"]
    files = {"linearity": [folder / f"series-labsolutions/glcnac_{one}mM.txt" for one in x]}
    verify(sequence, files=files, peaks=["x@1199"], **amounts(x), limit_linearity_rsd=FREE)
    slope = np.polyfit(x, expected["vendor_areas"], 1)[0]
    assert value_of(sequence.open_book, "linearity_slope") == pytest.approx(slope, rel=0.03)


def test_openlabs_standards_give_the_levels_in_their_names(sequence):
    folder, expected = real("openlab: calibration")
    sequence.folder = folder / "openlab"
    verify(sequence, channel="DAD1D", peaks=["x@275"], amounts_confirmed="да")
    assert values_of(sequence.open_book, "linearity_amounts")[:4] == expected["levels"]
    slope = np.polyfit(expected["levels"], expected["vendor_areas"], 1)[0]
    assert value_of(sequence.open_book, "linearity_slope") == pytest.approx(slope, rel=0.015)
