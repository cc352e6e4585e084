"""A series integrated as a series, from the files to the protocol."""

import json
import re
import shutil
import statistics
import subprocess
import sys

import pytest

from benchmarks.own_scenes import SCENES, rsd, rsd_excess
from pyfuncs.peaks import State
from tests.support.books import column, formula_book, stored
from tests.support.jobs import named, xlchrom
from tests.support.needs import ROOT, chromatogram, shared
from tests.support.signals import write_table

pytestmark = [pytest.mark.usefixtures("no_pictures"), pytest.mark.xdist_group("commands_series")]


def verify(book, peak_s, *more):
    return xlchrom(
        "verify", "stb-1287-readiness", "--detector", "ПИД", "--peak", f"x@{peak_s}", "-o", book, "--json", *more
    )


def written(folder, traces):
    for number, trace in enumerate(traces):
        write_table(folder / f"{number}.csv", trace)
    return folder


def areas(book):
    layers = stored(book).layers
    return {n: next(peak.area for peak in one.peaks if peak.name) for n, one in layers.items() if not one.stand_in}


@pytest.fixture(scope="module")
def verified_shoulder(tmp_path_factory):
    folder, series = tmp_path_factory.mktemp("shoulder"), SCENES["shoulder"].series(seed=11, runs=12)
    folders = written(folder / "a", series.traces[:6]), written(folder / "b", series.traces[6:])
    verify(folder / "book.xlsx", series.peak_s, "--series", folders[0], "--repeat", folders[1])
    return folder / "book.xlsx", series, folders


@pytest.fixture
def shoulder(verified_shoulder, tmp_path):
    book, series, folders = verified_shoulder
    return shutil.copy(book, tmp_path / "book.xlsx"), series, folders


def test_the_shared_scenes(tmp_path):
    subprocess.run([sys.executable, "-B", shared("faults/scenes.py"), tmp_path, "21"], check=True)
    for name, truth in json.loads((tmp_path / "truth.json").read_text(encoding="utf-8")).items():
        done = verify(book := tmp_path / f"{name}.xlsx", truth["peak_s"], "--series", tmp_path / name)
        assert rsd_excess(done.values["rsd_area"], truth["rsd_area"], truth["rsd_floor"]) <= 1, name
        allowed = 0.03 if name in ("impurity", "solvent-tail", "water-dip") else 0.01
        assert named(book, "series_mean_area") == pytest.approx(1000 * truth["mean_area"], rel=allowed), name
        assert (done.json["checks"]["data"]["status"], done.values["runs"]) == ("pass", 10), name


def test_loading_in_another_order_gives_the_same_numbers(shoulder, tmp_path):
    book, series, (first, second) = shoulder
    verify(other := tmp_path / "other.xlsx", series.peak_s, "--series", second)
    xlchrom("calc", other, "--load", f"16={second}")
    xlchrom("calc", other, "--load", f"4={first}")
    assert areas(other) == areas(book)
    assert xlchrom("check", other).code == 0


def other_integration(book):
    """The RSD of area and the shift of its mean, in percent, as the sheet gives them."""
    found = re.search(r"было бы ([\d,]+) %, а среднее отличалось бы на ([\d,]+) %", named(book, "series_other_area"))
    return [float(text.replace(",", ".")) for text in found.groups()]


def test_the_protocol_names_the_method_and_how_much_it_decides(shoulder):
    book, series, _folders = shoulder
    assert "единая для всех вводов (базовая линия прямая, примесь на склоне срезана)" in named(book, "processing")
    with_impurity = 1000 * statistics.fmean(series.areas[:6]) * (400 + 22) / 400
    other_rsd, shift = other_integration(book)
    assert shift == pytest.approx(100 * (with_impurity / named(book, "series_mean_area") - 1), abs=0.3)
    assert other_rsd == pytest.approx(rsd(series.areas[:6]), abs=0.03)
    assert named(book, "series_drawn").split() == [*map(str, range(4, 10)), *map(str, range(-10, -16, -1))]


def test_formulas_can_read_the_figures_of_each_series(shoulder, tmp_path):
    _book, series, (first, _second) = shoulder
    names = ("IntegrationMeanShift", "IntegrationRsdShift")
    book = formula_book(tmp_path / "own.xlsx", [f'SpectrumProperty("{name}",5)' for name in names])
    xlchrom("calc", book, "--load", f"4={first}", "--peak", f"x@{series.peak_s}")
    assert column(book, 2) == [pytest.approx(5, abs=1), pytest.approx(0, abs=0.05)]


def test_a_peak_set_by_hand_stays_and_moves_no_other(shoulder):
    book, _series, (_first, second) = shoulder
    before = areas(book)
    xlchrom("peaks", book, "--limits", "5:x=136..170")
    by_hand = areas(book)
    assert by_hand[5] < before[5]
    assert by_hand | {5: 0} == before | {5: 0}
    xlchrom("calc", book, "--load", f"16={second}")
    (peak,) = (peak for peak in stored(book).layers[5].peaks if peak.name)
    assert peak.area == by_hand[5]
    assert peak.other_area == before[5]
    assert State.MANUAL in peak.state
    assert xlchrom("check", book).code == 0


def test_the_vendors_peaks_stay_and_ours_are_the_other_integration(tmp_path):
    series = ("--series", chromatogram("replicates-gc-fid-tcd") / "001F011*.D", "--channel", "FID")
    verify(ours := tmp_path / "ours.xlsx", 169.7, *series)
    verify(theirs := tmp_path / "theirs.xlsx", 169.7, *series, "--integration", "source=vendor")
    assert named(theirs, "series_rsd_area") == pytest.approx(1.4484, abs=1e-4)
    assert other_integration(theirs)[0] == pytest.approx(named(ours, "series_rsd_area"), abs=0.005)
    assert "единая" not in named(theirs, "processing")
    chemstation = {"time": 0.0413, "height": 0.8314, "area": 1.4484}
    assert {key: named(ours, f"series_rsd_{key}") for key in chemstation} == pytest.approx(chemstation, abs=0.015)


def test_too_few_samples_on_the_control_peak_are_a_fault(tmp_path):
    series = SCENES["four samples across"].series(seed=0, runs=4)
    thinned = [type(one)(one.signal[::2], 2 * one.dt_s, unit=one.unit) for one in series.traces]
    done = verify(tmp_path / "a.xlsx", series.peak_s, "--series", written(tmp_path / "a", thinned))
    assert done.json["checks"]["data"]["status"] == "missing"
    assert "too coarsely" in done.err


def test_an_old_workbook_keeps_its_peaks_until_its_series_changes(tmp_path):
    book = shutil.copy(ROOT / "tests/fixtures/format-1/verification.xlsx", tmp_path / "old.xlsx")
    before = {number: [(one.time_s, one.area) for one in layer.peaks] for number, layer in stored(book).layers.items()}
    xlchrom("calc", book, "--set", "serial=9", "--property", "Шприц=МШ-1")
    assert {n: [(one.time_s, one.area) for one in layer.peaks] for n, layer in stored(book).layers.items()} == before
    done = xlchrom("check", book)
    assert done.code == 0
    assert "earlier integrator" in done.err
    (name, *_others) = stored(book).names
    assert "integrated anew" in xlchrom("calc", book, "--peak", f"{name.name}@{name.time_s}").err
    assert any(State.SERIES in peak.state for peak in stored(book).layers[4].peaks)
    assert xlchrom("check", book).code == 0
